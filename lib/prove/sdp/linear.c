#include "prove/sdp/linear.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>

enum {
    /* With more pairs than this for each variable, the relaxation is as a rule weak and slow. */
    PAIRS_PER_VARIABLE = 2,
    /* The simplex method seldom needs more than a few for each row and column. */
    ITERATIONS_PER_LINE = 20,
    MOST_ROW_TERMS = 3,
};

/* Iterations times the lines and entries, which is about a minute. The bound is valid at any point.
 */
#define MOST_WORK 2e10

static size_t count_pairs(const spin_graph *g)
{
    return graph_arcs(g) / 2 - graph_degree(g, 0);
}

bool is_nearly_linear(const spin_graph *g)
{
    return count_pairs(g) <= PAIRS_PER_VARIABLE * (size_t)g->m;
}

/* Says that the entries add up to at most `high`, where they can be as low as -1. */
static void add_row(linear_relaxation *l, const row_entry *entries, int32_t count, int64_t high,
                    slack_product product)
{
    row_entry *const kept = l->entries + (size_t)l->pair_row_count * MOST_ROW_TERMS;
    for (int32_t k = 0; k < count; k++)
        kept[k] = entries[k];
    l->products[l->pair_row_count] = product;
    l->pair_rows[l->pair_row_count++] = (whole_row){
        .entries = kept, .count = count, .least = -1, .most = high + 1, .low = -1, .high = high};
}

/* Only the side that the objective presses on needs rows. */
static void add_pair(linear_relaxation *l, int32_t i, int32_t j, int64_t profit)
{
    const int32_t column = l->columns++;
    const literal a = literal_of(i + 1, false), b = literal_of(j + 1, false);
    l->profits[column] = profit;
    if (profit > 0) {
        add_row(l, (row_entry[]){{column, 1}, {i, -1}}, 2, 0, (slack_product){a, b ^ 1, 0});
        add_row(l, (row_entry[]){{column, 1}, {j, -1}}, 2, 0, (slack_product){a ^ 1, b, 0});
    } else {
        add_row(l, (row_entry[]){{i, 1}, {j, 1}, {column, -1}}, 3, 1,
                (slack_product){a ^ 1, b ^ 1, 0});
    }
}

bool linear_build(linear_relaxation *l, const spin_graph *g, const constrained_model *m, error *err)
{
    const size_t pairs = count_pairs(g);
    *l = (linear_relaxation){.model = m, .columns = m->base.n, .constant = g->constant};
    if (!NEW(l->profits, (size_t)m->base.n + pairs, err) || !NEW(l->pair_rows, 2 * pairs, err) ||
        !NEW(l->products, 2 * pairs, err) || !NEW(l->entries, 2 * pairs * MOST_ROW_TERMS, err))
        return false;
    for (int32_t i = 1; i < g->m; i++) {
        if (!cancel_point(graph_degree(g, i), err))
            return false;
        EACH_EDGE (k, g, i) {
            const int32_t j = g->column[k];
            l->profits[i - 1] += j == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
            l->constant += j == 0 ? -g->weight[k] : j > i ? g->weight[k] : 0;
            if (j > i)
                add_pair(l, i - 1, j - 1, 4 * g->weight[k]);
        }
    }
    return true;
}

void linear_free(linear_relaxation *l)
{
    free(l->profits);
    free(l->pair_rows);
    free(l->products);
    free(l->entries);
    *l = (linear_relaxation){0};
}

bool linear_open(const linear_relaxation *l, lp_solver **lp, error *err)
{
    if (!lp_open(lp, l->columns, l->profits, err))
        return false;
    if (!lp_add_rows(*lp, l->model->rows.items, (int32_t)l->model->rows.count, err))
        return false;
    return l->pair_row_count == 0 || lp_add_rows(*lp, l->pair_rows, l->pair_row_count, err);
}

int64_t linear_iterations(const linear_relaxation *l)
{
    const int64_t lines = (int64_t)l->model->rows.count + l->pair_row_count + l->columns;
    const double size = (double)lines + (double)l->model->start[l->model->base.n];
    return min64(ITERATIONS_PER_LINE * lines, (int64_t)(MOST_WORK / size));
}

bool linear_products(const linear_relaxation *l, const multipliers *y, product_list *products,
                     error *err)
{
    const size_t rows = l->model->rows.count;
    for (size_t r = 0; r < rows + (size_t)l->pair_row_count; r++) {
        const double multiplier = ldexp((double)y->values[r], -y->shift);
        slack_product p =
            r < rows
                ? (slack_product){slack_of_row(l->model, r, multiplier > 0 ? SIDE_HIGH : SIDE_LOW),
                                  SLACK_ONE, 0}
                : l->products[r - rows];
        p.multiplier = r < rows ? fabs(multiplier) : multiplier;
        if (p.multiplier > 0 && !products_add(products, p, err))
            return false;
    }
    return true;
}
