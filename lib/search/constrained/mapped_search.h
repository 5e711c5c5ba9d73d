/* A search of a model that stands for another, with the starts and results in the other's terms. */
#ifndef CONSTRAINED_MAPPED_SEARCH_H
#define CONSTRAINED_MAPPED_SEARCH_H

#include "search/constrained/task.h"
#include "search/tabu/budget.h"

typedef struct {
    const void *context;
    int32_t outer_n; /* the variables of the model that is stood for */
    /* Each appends the images of the points to a list. */
    bool (*to_inner)(const void *context, const point_list *outer, point_list *inner, error *err);
    bool (*to_outer)(const void *context, const point_list *inner, point_list *outer, error *err);
} point_map;

typedef bool task_search(const constrained_task *task, search_budget *budget,
                         constrained_outcome *outcome, error *err);

/* The task's model is the inner one. Its starts, the outcome and the budget's trace are outer
 * points. Free the outcome even after a failure. */
bool mapped_search(task_search *search, const point_map *map, const constrained_task *task,
                   search_budget *budget, constrained_outcome *outcome, error *err);

#endif
