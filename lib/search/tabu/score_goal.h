/* A goal in the searches' terms: a band of scores on each of one or more landscapes. */
#ifndef TABU_SCORE_GOAL_H
#define TABU_SCORE_GOAL_H

#include "search/tabu/walker.h"

enum { MAX_CRITERIA = 16 };

typedef struct {
    const form *function;
    const landscape *land; /* of +function, with FIDELITY_EXACT */
    band scores;           /* empty, with low = high + 1, if no score meets the goal */
    double weight;
} criterion;

typedef struct {
    criterion criteria[MAX_CRITERIA];
    int32_t count;
    bool lexicographic; /* otherwise the weighted sum of squared distances is minimised */
} score_goal;

/* How far a point is from the goal. A smaller one, compared part by part, is closer. */
typedef struct {
    double parts[MAX_CRITERIA];
} deviation;

/* These take one walker for each criterion, all at the same point. */
bool score_goal_is_met(const score_goal *a, const walker *walkers);
void score_goal_measure(const score_goal *a, const walker *walkers, deviation *d);

bool score_goal_prefers(const score_goal *a, const deviation *d, const deviation *other);

/* The cost that guides one walk towards a goal on several objectives. */
typedef struct {
    double weights[MAX_CRITERIA]; /* for distances in scores */
    bool squared;
} scalarisation;

scalarisation score_goal_scalarise(const score_goal *a, rng *r);

double score_goal_cost(const score_goal *a, const scalarisation *guide, const walker *walkers);

/* Adds the cost of the point that each flip in a block leads to. */
void score_goal_add_costs(const score_goal *a, const scalarisation *guide, const walker *walkers,
                          int32_t first, double costs[BLOCK]);

/* The best flip that is not tabu for the first walker, or -1. */
int32_t score_goal_pick(const score_goal *a, const scalarisation *guide, const walker *walkers,
                        window view);

#endif
