/* The search for the best point of a form, by the method that suits its shape. */
#ifndef ANNEAL_OPTIMISE_H
#define ANNEAL_OPTIMISE_H

#include "core/model/form.h"
#include "core/model/points.h"
#include "search/tabu/agreement.h"
#include "search/tabu/budget.h"

typedef struct {
    const form *function; /* normalised */
    int32_t n;
    double sign;    /* 1 to maximise, -1 to minimise */
    double stop_at; /* a value that is good enough, or NaN */
} optimise_task;

/* The moves that suit the model's size: about a second's worth for thousands of variables. */
int64_t optimise_default_moves(const optimise_task *task);

/* The same for repaired flips: some tenths of a second. */
int64_t optimise_repair_moves(const optimise_task *task);

/* How many times its default moves a small model can have for what a large one takes. */
double optimise_affordable_scale(const optimise_task *task);

/* Starts from `points`, which come best first, and replaces them by good distinct ones, likewise.
 * There is at least one, and it is no worse than any start. If the time runs out before the model
 * is laid out, it is the first start, or else zero. */
bool optimise(const optimise_task *task, search_budget *budget, point_list *points, error *err);

typedef struct {
    bool repairs;         /* search by repaired flips (repair.h) */
    agreement *agreement; /* for sign times the values; may be NULL */
} optimise_options;

bool optimise_with(const optimise_task *task, optimise_options options, search_budget *budget,
                   point_list *points, error *err);

#endif
