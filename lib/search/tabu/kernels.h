/* The inner loops of the searches, in a table for each instruction set. All tables give the same
 * results, bit for bit. */
#ifndef TABU_KERNELS_H
#define TABU_KERNELS_H

#include "core/base/cancel.h"
#include "core/base/simd.h"
#include "search/tabu/lanes.h"

enum {
    BLOCK = 64,    /* variables; arrays are padded to whole blocks */
    ROW_GROUP = 4, /* rows that are added in one pass */
    REPLICAS = 32,
    /* The most variables between two cancellation points of a replica kernel. */
    REPLICA_RUN = 4096,
    NOISE_BITS = 12,
    NOISE_SIZE = 1 << NOISE_BITS,
    /* Flips between two checks of 16-bit fields, and the size that is safe until the next check. */
    GUARD_PERIOD = 32,
    GUARDED_FIELD_LIMIT = INT16_MAX - (GUARD_PERIOD + 1) * INT8_MAX,
};

typedef enum {
    ROWS_8_FIELDS_16,
    ROWS_8_FIELDS_32,
    ROWS_16_FIELDS_32,
    ROWS_64_FIELDS_64,
    WALK_WIDTHS,
} walk_widths;

static inline lane row_lane(walk_widths widths)
{
    return widths == ROWS_64_FIELDS_64 ? LANE_64 : widths == ROWS_16_FIELDS_32 ? LANE_16 : LANE_8;
}

static inline lane field_lane(walk_widths widths)
{
    return widths == ROWS_64_FIELDS_64 ? LANE_64 : widths == ROWS_8_FIELDS_16 ? LANE_16 : LANE_32;
}

/* A point, as the kernels see it. Flipping variable j gains (field[j] ^ on[j]) - on[j]. */
typedef struct {
    void *field; /* linear term, plus the pairs with the variables that are on */
    void *on;    /* -1 or 0 */
    void
        *tabu_mask; /* the type's greatest value, or its least if the variable is tabu or padding */
    void *peaks;    /* scratch: a vector for each block */
    int32_t blocks;
    /* `on` and `tabu_mask` as bits. Where lanes can be masked, these save most of the cache. */
    const uint64_t *on_bits;
    uint64_t *tabu_bits;
} walk_arrays;

/* The gains that a goal asks for. */
typedef struct {
    int64_t low, high;
} band;

/* The variables that a pick may take. The value of the last two is that of `on` for the others. */
typedef enum { SIDE_ANY = 1, SIDE_ON = 0, SIDE_OFF = -1 } pick_side;

/* The blocks that a pick looks at. Among equals it takes the first in cyclic order from block
 * `first + turn / BLOCK`, and in a block from position `turn % BLOCK`. */
typedef struct {
    int32_t first, count, turn;
    pick_side side; /* only picks of the best gain heed it */
} window;

/* Random limits for annealing: a flip is accepted if its gain exceeds limit * 2^shift. Each block
 * or variable reads from a place in the table that depends on the salt. */
typedef struct {
    const void *limits; /* NOISE_SIZE + BLOCK of them */
    int32_t shift;
    uint32_t salt;
} metropolis_view;

/* Discrete simulated bifurcation: each variable is a particle between walls at -1 and 1. */
typedef struct {
    float *position, *velocity; /* one for each variable, padding included */
    float drive;                /* what a unit of field adds to the velocity in a step */
    float spring;               /* what a unit of position takes from it */
} particles;

/* Picks return a variable that is not tabu, or -1 if there is none. */
typedef struct {
    void (*add_row)(const walk_arrays *a, const void *row, bool subtract);
    /* add_row() for each. Several rows share a pass, so their waits for memory overlap. */
    void (*add_rows)(const walk_arrays *a, const void *const *rows, int32_t count, bool subtract);
    /* add_row() and pick_best() on all blocks, in one pass. */
    int32_t (*add_row_and_pick)(const walk_arrays *a, const void *row, bool subtract, window w);
    int32_t (*pick_best)(const walk_arrays *a, window w);
    /* The gain nearest to the band. Not for 16-bit fields, whose differences could overflow. */
    int32_t (*pick_nearest)(const walk_arrays *a, window w, band wanted);
    /* The first variable from `from` on whose flip 16-bit noise accepts, or one past the padding.
     */
    int32_t (*next_accepted)(const walk_arrays *a, int32_t from, const metropolis_view *noise);
    bool (*fields_within)(const walk_arrays *a, int64_t limit);
    /* Moves the particles by one step, and sets the bits of those that are then above 0. */
    void (*advance)(const walk_arrays *a, const particles *p, uint64_t *signs);
} walk_kernels;

/* A sparse form for annealing REPLICAS points side by side, one in each lane. A row is words of 32
 * bits. A coefficient is repeated to fill its word, and a neighbour is given times REPLICAS. */
typedef enum {
    ARCS_WEIGHTED, /* the linear term, and then each neighbour with its weight */
    ARCS_UNIT, /* 8-bit lanes: the linear term, and the neighbours with positive weights first */
    ARCS_HUB,  /* the same for a field that overflows them; the linear term is not repeated */
} arc_format;

/* Consecutive rows of one shape, so that a kernel's loops are unrolled or at least predicted. */
typedef struct {
    int32_t count;
    uint32_t degree, positive;
    arc_format format;
} replica_run;

static inline size_t replica_row_words(replica_run run)
{
    return 1 + (size_t)run.degree * (run.format == ARCS_WEIGHTED ? 2 : 1);
}

typedef struct {
    int32_t n;
    lane type;
    replica_run *runs; /* none is longer than REPLICA_RUN */
    int32_t run_count;
    uint32_t *words;     /* row after row */
    int32_t unit_weight; /* the size of the weights that are not stored: 1 or 2 */
} replica_graph;

/* `state` has REPLICAS lanes for each variable, each -1 for on or 0 for off. If they are
 * cancelled, both leave out the last variables. */
typedef struct {
    void (*sweep)(const replica_graph *g, void *state, const metropolis_view *noise);
    void (*score)(const replica_graph *g, const void *state, int64_t scores[REPLICAS]);
} replica_kernels;

typedef struct {
    walk_kernels walk[WALK_WIDTHS];
    replica_kernels replica[LANE_32 + 1];
    /* Adds a row to a table or subtracts it, and is true if an entry is then above the limit. For
     * 32 and for 64 bits. */
    bool (*add_and_exceed[2])(void *table, const void *row, size_t count, bool subtract,
                              int64_t limit);
} kernel_table;

extern const kernel_table kernels_portable, kernels_avx2, kernels_avx512;

static inline const kernel_table *kernels_for(simd_level level)
{
#if SIMD_X86
    if (level != SIMD_PORTABLE)
        return level == SIMD_AVX512 ? &kernels_avx512 : &kernels_avx2;
#endif
    (void)level;
    return &kernels_portable;
}

#endif
