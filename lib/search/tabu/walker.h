/* A point that moves over a landscape by single flips, and knows what each flip would gain. */
#ifndef TABU_WALKER_H
#define TABU_WALKER_H

#include "core/base/bits.h"
#include "search/tabu/landscape.h"

/* Aligned so that the walkers of two threads never share a cache line. */
typedef struct __attribute__((aligned(64))) {
    const landscape *land;
    const walk_kernels *kernels;
    lane type; /* of the arrays; it widens if the fields outgrow 16 bits */
    walk_arrays arrays;
    int32_t until_check; /* flips left before the fields are checked; 0 if they never are */
    uint64_t *x;
    int64_t score;
    int32_t *scratch; /* room for n variables */
} walker;

/* Starts at the zero point. Free it even after a failure. */
bool walker_init(walker *w, const landscape *land, error *err);
void walker_free(walker *w);

/* The exact change of the score if variable i is flipped. */
static inline int64_t walker_gain(const walker *w, int32_t i)
{
    int64_t field = lane_get(w->arrays.field, w->type, (size_t)i);
    if (w->land->shift != 0) {
        const int64_t step = INT64_C(1) << w->land->shift;
        field = field * step + (w->land->linear[i] & (step - 1));
    }
    return bits_get(w->x, i) ? -field : field;
}

/* Picks pass over a variable that is tabu. */
static inline void walker_set_tabu(walker *w, int32_t i, bool tabu)
{
    lane_set(w->arrays.tabu_mask, w->type, (size_t)i,
             tabu ? ~lane_max(w->type) : lane_max(w->type));
    bits_put(w->arrays.tabu_bits, i, tabu);
}

static inline bool walker_is_tabu(const walker *w, int32_t i)
{
    return bits_get(w->arrays.tabu_bits, i);
}

void walker_flip(walker *w, int32_t i);

/* Returns the number of flips. Overwrites the scratch space. */
int32_t walker_move_to(walker *w, const uint64_t *x);

/* The blocks for the next pick. With a generator, ties break at random, and a large sparse model
 * offers a random part of itself so that a move stays cheap. With NULL, all blocks are offered
 * and the lowest index wins a tie. */
window walker_window(const walker *w, rng *r);

int32_t walker_pick_best(const walker *w, window view);
int32_t walker_flip_and_pick_best(walker *w, int32_t i, window view);

/* The flip that leaves the score nearest to the band. Needs FIDELITY_EXACT. */
int32_t walker_pick_nearest(const walker *w, window view, band scores);

/* Takes improving flips, at most `most`, until there are none or it is cancelled. Returns their
 * number. */
int64_t walker_descend(walker *w, int64_t most);

#endif
