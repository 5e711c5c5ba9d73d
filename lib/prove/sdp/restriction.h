/* A model with rows in which some variables are fixed, written in z = (1, x) for the k free
 * variables that remain. Coordinate k is vertex k of the contracted graph. */
#ifndef SDP_RESTRICTION_H
#define SDP_RESTRICTION_H

#include "core/model/constrained.h"
#include "prove/spin/graph.h"

/* A slack is a linear function that is at least 0 at every feasible point. Its number is the same
 * under all fixings. The first are the literals of the whole graph: vertex 0 is the constant 1,
 * vertex i + 1 is x_i, and its opposite is 1 - x_i. Then come the two sides of each row. */
typedef int32_t slack_id;

enum { SLACK_ONE = 0 };
typedef enum { SIDE_HIGH, SIDE_LOW } row_side;

static inline slack_id slack_of_row(const constrained_model *m, size_t row, row_side side)
{
    return 2 * (m->base.n + 1 + (int32_t)row) + (int32_t)side;
}

/* Below 0 for a literal. */
static inline int32_t slack_row(const constrained_model *m, slack_id s)
{
    return s / 2 - m->base.n - 1;
}

static inline slack_id slack_count(const constrained_model *m)
{
    return slack_of_row(m, m->rows.count, SIDE_HIGH);
}

typedef struct {
    int32_t coordinate;
    double a;
} slack_term;

typedef struct {
    const spin_graph *graph; /* of the objective, contracted */
    const constrained_model *model;
    int32_t m;            /* coordinates */
    int32_t *vertices;    /* of the whole graph, for each coordinate */
    int32_t *coordinates; /* for each vertex of the whole graph; 0 if it is fixed */
    size_t *start; /* slack s has the terms start[s] to start[s + 1]; the first is its constant */
    slack_term *terms;
    bool *binding; /* for each slack of a row: whether some point of the free variables breaks it */
    /* m x m, or NULL until restriction_find_conflicts(): some row forbids both variables to be 1.
     */
    bool *conflicts;
    bool has_conflicts;
} restriction;

/* `image` has made the graph from the whole one, and ties vertices only to vertex 0. It is NULL if
 * nothing is fixed. The graph and the model must outlive it. Free it even after a failure. */
bool restriction_build(restriction *r, const spin_graph *g, const constrained_model *model,
                       const literal *image, error *err);
bool restriction_find_conflicts(restriction *r, error *err);
void restriction_free(restriction *r);

/* Whether some row lets at most one of its variables leave its side. */
bool rows_have_group(const constrained_model *m);

/* Whether the rows are many, or have a group. A price on each is enough for a few long ones. */
bool rows_need_lifting(const constrained_model *m);

#define EACH_TERM(t, r, s)                                   \
    for (const slack_term *(t) = (r)->terms + (r)->start[s]; \
         (t) < (r)->terms + (r)->start[(s) + 1]; (t)++)

/* The number of its free variables. */
static inline int32_t slack_length(const restriction *r, slack_id s)
{
    return (int32_t)(r->start[s + 1] - r->start[s]) - 1;
}

/* Whether it is 0 at every feasible point. */
static inline bool slack_is_equation(const constrained_model *m, slack_id s)
{
    const int32_t row = slack_row(m, s);
    return row >= 0 && m->rows.items[row].low == m->rows.items[row].high;
}

/* The slack x_k, or 1 for coordinate 0. */
static inline slack_id slack_of_coordinate(const restriction *r, int32_t k)
{
    return literal_of(r->vertices[k], false);
}

static inline bool in_conflict(const restriction *r, int32_t i, int32_t j)
{
    return r->has_conflicts && r->conflicts[(size_t)i * (size_t)r->m + (size_t)j];
}

#endif
