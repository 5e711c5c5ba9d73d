/* Dantzig's greedy point of a knapsack, which misses the optimum by less than one item. */
#ifndef GOAL_GREEDY_H
#define GOAL_GREEDY_H

#include "core/model/constrained.h"

/* Whether the model has a linear objective and one row. */
bool is_linear_knapsack(const constrained_model *m);

/* Appends the point. It may break a row that has two limits. */
bool add_greedy_point(const constrained_model *m, point_list *points, error *err);

#endif
