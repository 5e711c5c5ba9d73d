/* The linear relaxation of a graph with rows. Each pair gets a column, which McCormick's
 * inequalities tie to its two variables. */
#ifndef SDP_LINEAR_H
#define SDP_LINEAR_H

#include "prove/lp/lp.h"
#include "prove/sdp/products.h"

/* The columns are the variables and then the pairs. The rows are the model's and then McCormick's.
 */
typedef struct {
    const constrained_model *model;
    int32_t columns;
    int64_t constant; /* the graph's value with every variable at 0 */
    int64_t *profits;
    int32_t pair_row_count;
    whole_row *pair_rows;
    row_entry *entries;
    slack_product *products; /* the product that is the slack of each of those rows */
} linear_relaxation;

/* Whether the graph has so few pairs that this relaxation is worth solving. */
bool is_nearly_linear(const spin_graph *g);

/* Variable i is vertex i + 1. The model must outlive it. Free it even after a failure. */
bool linear_build(linear_relaxation *l, const spin_graph *g, const constrained_model *m,
                  error *err);
void linear_free(linear_relaxation *l);

/* A solver for it, with all variables free. Close it even after a failure. */
bool linear_open(const linear_relaxation *l, lp_solver **lp, error *err);

/* The most iterations that are worth giving to one solve. */
int64_t linear_iterations(const linear_relaxation *l);

/* Appends the solver's multipliers as products, for products_test_termwise(). */
bool linear_products(const linear_relaxation *l, const multipliers *y, product_list *products,
                     error *err);

#endif
