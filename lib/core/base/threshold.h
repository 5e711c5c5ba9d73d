/* The sizes at which a solver changes its method. They are tuned for speed, and any value in range
 * gives true results. Tests lower them, so that models small enough to enumerate take every path.
 */
#ifndef BASE_THRESHOLD_H
#define BASE_THRESHOLD_H

#include "core/base/error.h"

typedef enum {
    /* Time limits and signals. */
    CANCEL_PERIOD,     /* units of work between two looks at the clock; less is never cancelled */
    UNCANCELLED_FLOPS, /* a larger dense factorisation runs on a thread that can be abandoned */
    /* Evaluation and search. */
    THREADED_TERMS,      /* a smaller form is evaluated before a thread has started */
    SEARCH_ENUMERATION,  /* up to so many variables, a search visits every point */
    GRAY_ENUMERATION,    /* up to so many, it does so if its restarts disagree */
    SPARSE_LAYOUT_SHARE, /* rows of at most 1 / this of the variables are kept sparse */
    ROUNDED_SEARCH,      /* in a smaller model, narrow rows save too little to round them */
    BIFURCATED_SEARCH,   /* in a smaller model, annealing does as well as simulated bifurcation */
    WHOLE_PICK_BLOCKS,   /* a sparse model of more blocks shows each pick half so many */
    CONTINUOUS_START,    /* from here on, a sparse model with rows gets starts from DCA */
    LONG_ROW,            /* a row of so many terms may be stored as a dense vector */
    REPAIRABLE_ROWS,     /* with more broken rows, a walk looks for no repair in one flip */
    DENSE_CONFLICTS,     /* up to so many variables, the weights of conflicts may be dense rows */
    /* Presolve and bounds. */
    PRESOLVE_ENUMERATION,  /* presolve enumerates parts of up to so many variables */
    DENSE_FACTOR,          /* up to so many vertices, a sparse ordering gains nothing */
    WELL_CONNECTED_FACTOR, /* the same for graphs of high degree */
    SPARSE_FACTOR,         /* beyond so many vertices, the ordering alone can take minutes */
    PENALISED_TERMS,       /* a bound leaves out rows whose penalties have more terms */
    TILE_SIDE,             /* a dense factorisation of a higher order goes tile by tile */
    TEAM_WORK,             /* loops of less work are not shared among threads */
    /* Branch and bound. */
    LARGE_PART,        /* a part of more vertices gets the plain bound, and a tree on demand */
    TREE_PART,         /* a part of more vertices never gets a tree, as its nodes are dense */
    LIFTED_PART,       /* the most vertices for the relaxation with the rows in it */
    PRICED_ROWS,       /* up to so many rows without conflicts, prices do nearly as well as that */
    CONSTRAINED_GUESS, /* up to so many vertices, a proof with rows is quicker than a search */
    PACKING_PART,      /* the most vertices for the search over small sets */
    PACKING_CROWDING,  /* how many times over its pairs must wipe out a profit for that */
    /* Elimination, and the bound by regions. */
    ELIMINATION_ENTRIES, /* a part or node whose tables have no more is solved by elimination */
    SWEEP_BYTES,         /* or by a sweep, if its one table has no more */
    REGION_ENTRIES,      /* of each region at first */
    COVER_ENTRIES,       /* regions are widened while all together have no more */
    REGIONS_PART,        /* a part of fewer vertices keeps the semidefinite bound */
    THRESHOLD_COUNT,
} threshold_id;

typedef struct {
    const char *name;
    int64_t least, usual;
} threshold_range;

extern const threshold_range threshold_ranges[THRESHOLD_COUNT];
extern int64_t threshold_reductions[THRESHOLD_COUNT];

static inline int64_t threshold(threshold_id id)
{
    return threshold_ranges[id].usual - threshold_reductions[id];
}

/* The value must be from `least` to `usual`. Call it only while no solver is at work. */
void threshold_set(threshold_id id, int64_t value);

/* Sets those in a list such as "large-part=8,tree-part=12", which may be NULL. */
bool thresholds_parse(const char *list, error *err);

#endif
