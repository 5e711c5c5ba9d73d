/* The solution records of a problem, read into points and written from them. */
#ifndef MODEL_SOLUTION_H
#define MODEL_SOLUTION_H

#include "core/model/points.h"
#include "core/model/problem.h"

typedef struct {
    size_t record; /* its position among the problem's records */
    double value;  /* as stated there */
    bool feasible; /* as stated there */
} solution;

typedef struct {
    point_list points;
    solution *items; /* one for each point */
    size_t capacity;
} solution_list;

typedef enum { SOLUTIONS_ALL, SOLUTIONS_FEASIBLE } solution_filter;

/* Reads the solutions in their order. Free the list even after a failure. */
bool solutions_read(const problem *p, solution_filter filter, solution_list *list, error *err);
void solutions_free(solution_list *list);

/* The position of the best feasible solution, the first among equals, or the list's length. */
size_t solutions_best(const problem *p, const solution_list *list);

/* The best value of a feasible solution, recomputed from the model, or NaN. */
bool solutions_best_value(const problem *p, double *value, error *err);

/* Whether the row's bounds allow x, up to the rounding of decimal coefficients. */
bool constraint_holds(const constraint *c, const uint64_t *x);
bool problem_feasible(const problem *p, const uint64_t *x);

/* Points with their values for every objective, computed from the user's model. */
typedef struct {
    const point_list *points;
    double *values; /* objective k at point s is values[k * points->count + s] */
} objective_values;

/* The caller frees a->values, even after a failure. */
bool problem_evaluate(const problem *p, const point_list *points, int32_t threads,
                      objective_values *a, error *err);

static inline double objective_value_at(const objective_values *a, size_t which, size_t point)
{
    return a->values[which * a->points->count + point];
}

/* Lists the positions of the points: the feasible ones first, and among those alike the best by the
 * first objective. The caller frees it. */
size_t *objective_values_order(const problem *p, const objective_values *a, error *err);

/* Evaluated points in the order of objective_values_order(). Its owner may drop some from `order`.
 */
typedef struct {
    objective_values values;
    size_t *order;
    size_t count;
} ranked_points;

/* The points must outlive the ranking. Free it even after a failure. */
bool problem_rank(const problem *p, const point_list *points, int32_t threads, ranked_points *r,
                  error *err);
void ranked_points_free(ranked_points *r);

static inline const uint64_t *ranked_point(const ranked_points *r, size_t rank)
{
    return points_at(r->values.points, r->order[rank]);
}

/* For the first objective. */
static inline double ranked_value(const ranked_points *r, size_t rank)
{
    return objective_value_at(&r->values, 0, r->order[rank]);
}

typedef struct {
    const char *by;    /* the tool */
    point_list *known; /* these points are not written again, and those written join them */
    /* Adds the tool's own fields to the record of a point. May be NULL. */
    void (*tag)(const void *context, const objective_values *a, size_t point, record *r);
    const void *context;
} solution_writer;

/* Adds a solution record for each of the points, in their order. */
bool solutions_add(problem *p, const ranked_points *r, const solution_writer *writer, error *err);

/* A solution record for an evaluated point, all but its last field. */
record solution_start(const problem *p, const objective_values *a, size_t point, const char *by);

/* Completes the record with x and adds it, unless `known` has that point already. */
bool solution_add(problem *p, record r, const uint64_t *x, point_list *known, error *err);

/* Adds the best feasible one of these points, unless a solution of the problem is as good.
 * `value` is then the best of all, recomputed, or NaN if there is none. */
bool solutions_add_best(problem *p, const point_list *points, const char *by, double *value,
                        error *err);

#endif
