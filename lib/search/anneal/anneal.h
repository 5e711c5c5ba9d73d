/* Simulated annealing of one walker. Only accepted flips cost a row, and only they are moves. */
#ifndef ANNEAL_ANNEAL_H
#define ANNEAL_ANNEAL_H

#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

/* The temperature falls linearly. Both ends are in row norms, so they scale with the data. */
typedef struct {
    double hot, cold;
    int32_t sweeps;
} schedule;

/* Makes at most `most` moves. */
void anneal(walker *w, schedule plan, int64_t most, job_budget *job);

#endif
