/* The lifted relaxation's warm start: its point, its dual matrix and its inequalities. */
#ifndef BNB_LIFTED_START_H
#define BNB_LIFTED_START_H

#include "prove/bnb/subproblem.h"
#include "prove/sdp/lifted.h"

/* Gives the subproblem a warm start from a relaxation that has just had a round. */
bool lifted_start_keep(subproblem *s, const lifted *l, error *err);

double lifted_start_centre(const warm_start *parent);

/* Loads the node's warm start into a new relaxation around that centre. */
bool lifted_start_load(const subproblem *s, lifted *l, error *err);

#endif
