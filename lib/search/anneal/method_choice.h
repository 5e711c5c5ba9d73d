/* How a trial of the memetic search gets from its start to its tabu walk. Simulated bifurcation is
 * far better than annealing on pairs of random signs, and of no use on most structured ones, so the
 * two compete on the trials from random points. */
#ifndef ANNEAL_METHOD_CHOICE_H
#define ANNEAL_METHOD_CHOICE_H

#include "search/tabu/bifurcation.h"

typedef enum {
    BY_ANNEALING,
    BY_BIFURCATION,
    BY_ANNEALING_INSTEAD, /* after a bifurcation that did not settle */
    BY_TABU_ALONE,
} trial_method;

typedef struct {
    bool contested; /* bifurcation may suit the model */
    int64_t planned;
    double total[BY_BIFURCATION + 1], trials[BY_BIFURCATION + 1];
} method_choice;

method_choice method_choice_start(const landscape *land);

/* For a trial from a random point, and for one from an elite point. */
trial_method method_for_fresh(method_choice *c);
trial_method method_for_reheating(const method_choice *c, rng *r);

/* Takes the outcome of a trial from a random point. */
void method_book(method_choice *c, trial_method method, int64_t score);

spring_schedule springs_for(const landscape *land, bool fresh, rng *r);

#endif
