/* Tabu search: take the best flip, and forbid its undoing for a while. */
#ifndef TABU_TABU_H
#define TABU_TABU_H

#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

enum { MAX_TENURE = 4000, TABU_RING = 4096 };

/* A flipped variable stays tabu for `least` to `least + spread` moves. */
typedef struct {
    int32_t least, spread;
} tenure_range;

typedef struct {
    tenure_range tenure;
    uint32_t clock, mask;
    int32_t release[TABU_RING]; /* the variable that each coming move sets free, or -1 */
} tabu_list;

/* The job's tenure if the user fixed one, or else the suggestion, cut to fit n free variables. */
void tabu_start(tabu_list *list, const job_budget *job, tenure_range suggested, int32_t n);

/* Books a move that flips variable i, or none if i is -1. Call it before the next pick. */
void tabu_note(tabu_list *list, walker *w, int32_t i, rng *r);

void tabu_release_all(tabu_list *list, walker *w);

/* A point with its score, in memory that someone else owns. */
typedef struct {
    uint64_t *x;
    int64_t score;
} scored_point;

/* Sees every point of a walk whose score is above `threshold`, which it may raise. */
typedef struct tabu_observer {
    int64_t threshold;
    void (*see)(struct tabu_observer *self, const walker *w);
} tabu_observer;

typedef struct {
    int64_t patience;        /* give up after so many moves without a new best */
    int64_t stop_at;         /* or at this score */
    int32_t locked;          /* the number of variables that the caller has made tabu */
    bool textbook;           /* look at every variable, and let the lowest index win a tie */
    tabu_observer *observer; /* may be NULL */
} tabu_plan;

/* Searches from where the walker stands, and leaves the best point of this walk in `best`. */
void tabu_improve(walker *w, const tabu_plan *plan, job_budget *job, scored_point *best);

#endif
