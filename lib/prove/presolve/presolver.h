/* The state of presolve: which spins of a graph are fixed, relative to vertex 0, and why. */
#ifndef PRESOLVE_PRESOLVER_H
#define PRESOLVE_PRESOLVER_H

#include "prove/presolve/network.h"

typedef enum {
    RULE_DOMINANCE,
    RULE_ONE_SIDED, /* dominance, with no pair that pulls the other way */
    RULE_ROOF,
    RULE_PART, /* a small independent part, enumerated */
    RULE_SYMMETRY,
    RULE_PROBING,
    /* These hold at every feasible point. */
    RULE_PROPAGATION,
    RULE_ROW_PROBING,
    RULE_GROUP,
} fixing_rule;

enum { NOT_BY_ROW = -1 };

typedef struct {
    int32_t vertex;
    fixing_rule rule;
    int32_t round;
    bool in_every_optimum;
    int64_t margin; /* of a dominance rule: the least by which the other spin is worse */
    int32_t row;    /* the constraint that forces it, or whose group does; or NOT_BY_ROW */
} fixing;

/* The graph of vertex 0 and the free vertices. */
typedef struct {
    spin_graph graph;
    literal *image;    /* of each vertex of the whole graph */
    int32_t *original; /* of each of this one */
} remainder_graph;

/* What roof duality or probing has at hand while it makes a fixing. */
typedef struct {
    const remainder_graph *rest;
    const network *network; /* of that graph, with the flow that shows the fixing */
    int32_t probe;          /* the vertex whose values have been tried */
    const spin *witness;    /* a point of that graph that beats all with the other value, or NULL */
} fixing_evidence;

typedef struct {
    const spin_graph *graph;
    const monitor *watch;
    spin *state;       /* 0 while free */
    bool *pinned;      /* vertices in constraints, which only the rules that know those may fix */
    int64_t *field;    /* the pull of the fixed vertices on each free one */
    int64_t *spread;   /* the sizes of its edges to free ones */
    int32_t *suspects; /* vertices whose margin has changed */
    bool *is_suspect;
    int32_t suspect_count;
    fixing *fixings; /* in the order in which they were made */
    int32_t fixing_count, free_count, round;
    bool all_optima_remain;
    int64_t bound;
    int64_t least_margin; /* that a fixing by dominance must exceed; 0 at first */
    /* May be NULL. It sees each fixing just before that is made, and may fail. */
    bool (*observe)(void *context, const fixing *f, spin value, error *err);
    void *context;
    fixing_evidence evidence; /* for that observer */
} presolver;

/* Free it even after a failure. */
bool presolver_init(presolver *ps, const spin_graph *g, const monitor *watch, error *err);
void presolver_free(presolver *ps);

/* Takes a spin as given, with no fixing listed. */
void presolver_assume(presolver *ps, int32_t vertex, spin value);

typedef enum { KEEPS_ALL_OPTIMA, KEEPS_AN_OPTIMUM } persistency;

/* Does nothing if the vertex is fixed already. It is a cancellation point. */
bool presolver_fix(presolver *ps, int32_t vertex, spin value, fixing_rule rule, persistency kind,
                   error *err);

/* The same for a fixing that is spelled out, of a vertex that is free. */
bool presolver_add_fixing(presolver *ps, fixing f, spin value, error *err);

/* Positive if dominance fixes the free vertex. Otherwise, minus what it lacks. */
static inline int64_t presolver_margin(const presolver *ps, int32_t vertex)
{
    return 2 * (abs64(ps->field[vertex]) - ps->spread[vertex]);
}

/* Free it even after a failure. */
bool presolver_remainder(const presolver *ps, remainder_graph *rest, error *err);
void remainder_free(remainder_graph *rest);

/* Fixes the remainder's vertex so that the literal is +1. */
static inline bool presolver_fix_literal(presolver *ps, const remainder_graph *rest, literal l,
                                         fixing_rule rule, persistency kind, error *err)
{
    return presolver_fix(ps, rest->original[literal_vertex(l)], literal_sign(l), rule, kind, err);
}

#endif
