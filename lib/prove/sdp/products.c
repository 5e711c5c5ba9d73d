#include "prove/sdp/products.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "prove/sdp/lapack.h"

#include <float.h>
#include <math.h>

/* Sorting cannot be cancelled, so with more terms than this it must look like ending in time. */
enum { SORTED_AT_ONCE = 200000 };
#define SECONDS_PER_SORTED_TERM 3e-7

bool products_add(product_list *list, slack_product p, error *err)
{
    if (list->count == list->capacity &&
        !RESERVE(list->items, list->capacity, list->count + 1, err))
        return false;
    list->items[list->count++] = p;
    return true;
}

void product_certificate_free(product_certificate *c)
{
    free(c->y);
    free(c->products.items);
    cuts_free(&c->cuts);
    *c = (product_certificate){0};
}

/* The coordinate of a slack that is a free variable, or else 0. */
static int32_t variable_of(const restriction *r, slack_id s)
{
    return slack_row(r->model, s) < 0 && literal_sign(s) > 0 ? r->coordinates[literal_vertex(s)]
                                                             : 0;
}

bool product_is_valid(const restriction *r, slack_product p)
{
    if (!isfinite(p.multiplier))
        return false;
    return p.multiplier >= 0 || slack_is_equation(r->model, p.first) ||
           slack_is_equation(r->model, p.second) ||
           in_conflict(r, variable_of(r, p.first), variable_of(r, p.second));
}

/* Receives a * z_i * z_j, with j < i unless both are 0. */
typedef void (*term_sink)(void *sum, int32_t i, int32_t j, double a);

static inline void emit(term_sink sink, void *sum, int32_t i, int32_t j, double a)
{
    sink(sum, i > j ? i : j, i == j ? 0 : i < j ? i : j, a);
}

/* With s = 2x - 1, and s_0 = 1. */
static inline void emit_spin_pair(term_sink sink, void *sum, int32_t i, int32_t j, double weight)
{
    if (i == 0 || j == 0) {
        emit(sink, sum, i, j, 2 * weight);
        emit(sink, sum, 0, 0, -weight);
        return;
    }
    emit(sink, sum, i, j, 4 * weight);
    emit(sink, sum, i, 0, -2 * weight);
    emit(sink, sum, j, 0, -2 * weight);
    emit(sink, sum, 0, 0, weight);
}

/* Each coefficient is added up in whole numbers, and emitted once. */
static inline void emit_objective(term_sink sink, void *sum, const spin_graph *g)
{
    int64_t constant = 0;
    for (int32_t i = 1; i < g->m; i++) {
        int64_t linear = 0;
        EACH_EDGE (k, g, i) {
            const int32_t j = g->column[k];
            linear += j == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
            constant += j == 0 ? -g->weight[k] : j < i ? g->weight[k] : 0;
            if (j != 0 && j < i)
                emit(sink, sum, i, j, 4 * (double)g->weight[k]);
        }
        emit(sink, sum, i, 0, (double)linear);
    }
    emit(sink, sum, 0, 0, (double)constant);
}

static inline void emit_product(term_sink sink, void *sum, const restriction *r, slack_product p)
{
    EACH_TERM(t, r, p.second)
    {
        if (t->a == 0)
            continue;
        const double scale = p.multiplier * t->a;
        EACH_TERM(u, r, p.first)
        emit(sink, sum, t->coordinate, u->coordinate, scale * u->a);
    }
}

static void add_dense(void *sum, int32_t i, int32_t j, double a)
{
    dense_lagrangian *const l = sum;
    l->coefficients[(size_t)j * (size_t)l->m + (size_t)i] += a;
    l->size += fabs(a);
}

bool lagrangian_start(dense_lagrangian *l, const restriction *r, error *err)
{
    *l = (dense_lagrangian){.m = r->m, .addends = 1};
    if (!NEW(l->coefficients, (size_t)r->m * (size_t)r->m, err))
        return false;
    emit_objective(add_dense, l, r->graph);
    return true;
}

void lagrangian_add_product(dense_lagrangian *l, const restriction *r, slack_product p)
{
    emit_product(add_dense, l, r, p);
    /* x_k comes from 1 * x_k, x_k * 1 and x_k * x_k. */
    l->addends += 3;
}

void lagrangian_add_cut(dense_lagrangian *l, const cut *c)
{
    add_dense(l, 0, 0, c->multiplier * cut_allowance(c));
    for (int32_t a = 0; a < c->size; a++)
        for (int32_t b = a + 1; b < c->size; b++)
            emit_spin_pair(add_dense, l, literal_vertex(c->members[a]),
                           literal_vertex(c->members[b]),
                           c->multiplier * literal_sign(c->members[a] ^ c->members[b]));
    l->addends += (size_t)c->size * c->size;
}

void lagrangian_to_matrix(dense_lagrangian *l, const double *y)
{
    const size_t m = (size_t)l->m;
    double *const s = l->coefficients;
    s[0] = y[0] - s[0];
    l->size += fabs(y[0]);
    for (size_t j = 1; j < m; j++) {
        s[j] = -(s[j] + y[j]) / 2;
        s[j * m + j] = y[j];
        l->size += fabs(y[j]);
        for (size_t i = j + 1; i < m; i++)
            s[j * m + i] /= -2;
    }
    l->addends++;
}

/* No |z_k| is above 1, so the errors of the coefficients add up. An addend has been rounded at most
 * four times before it is added. */
static double forming_error(size_t addends, double size)
{
    return ((double)addends + 8) * DBL_EPSILON * size;
}

static size_t product_terms(const restriction *r, slack_product p)
{
    return (size_t)(slack_length(r, p.first) + 1) * (size_t)(slack_length(r, p.second) + 1);
}

bool products_test(const restriction *r, const product_certificate *c, double *bound, error *err)
{
    dense_lagrangian l;
    bool ok = lagrangian_start(&l, r, err), valid = true, definite = false;
    for (size_t k = 0; ok && k < c->products.count; k++) {
        valid &= product_is_valid(r, c->products.items[k]);
        lagrangian_add_product(&l, r, c->products.items[k]);
        ok = cancel_point(product_terms(r, c->products.items[k]), err);
    }
    for (size_t k = 0; ok && k < c->cuts.count; k++) {
        valid &= c->cuts.items[k].multiplier >= 0;
        lagrangian_add_cut(&l, &c->cuts.items[k]);
    }
    double trace = 0;
    if (ok && valid) {
        lagrangian_to_matrix(&l, c->y);
        for (size_t k = 0; k < (size_t)r->m; k++)
            trace += fabs(l.coefficients[k * (size_t)r->m + k]);
        ok = cholesky_factor(&l.coefficients, r->m, &definite, err);
    }
    free(l.coefficients);
    /* As in factorisation_error(), and z'z is at most m. */
    const double factorising = r->m * ((r->m + 4) * DBL_EPSILON * trace + 1e-280);
    *bound = definite ? c->y[0] + (forming_error(l.addends, l.size) + factorising) : INFINITY;
    return ok;
}

typedef struct {
    int32_t i, j;
    size_t position;
    double a;
} listed_term;

typedef struct {
    listed_term *terms;
    size_t count;
} sparse_lagrangian;

static void add_sparse(void *sum, int32_t i, int32_t j, double a)
{
    sparse_lagrangian *const l = sum;
    l->terms[l->count] = (listed_term){i, j, l->count, a};
    l->count += a != 0;
}

static int by_pair(const void *left, const void *right)
{
    const listed_term *const a = left, *const b = right;
    return a->i != b->i   ? ORDER(a->i, b->i)
           : a->j != b->j ? ORDER(a->j, b->j)
                          : ORDER(a->position, b->position);
}

static double sum_best_terms(const sparse_lagrangian *l)
{
    exact_sum total = {0, 0};
    double size = 0;
    for (const listed_term *first = l->terms, *t = first; first < l->terms + l->count; first = t) {
        exact_sum coefficient = {0, 0};
        for (; t < l->terms + l->count && t->i == first->i && t->j == first->j; t++) {
            sum_add(&coefficient, t->a);
            size += fabs(t->a);
        }
        sum_add(&total, first->i == 0 ? sum_total(coefficient) : fmax(sum_total(coefficient), 0));
    }
    /* These sums carry their own errors, so each counts as one addition. */
    return sum_total(total) + forming_error(4, size);
}

bool products_test_termwise(const restriction *r, const product_list *products, double *bound,
                            error *err)
{
    size_t most = graph_arcs(r->graph) / 2 + (size_t)r->m + 1;
    *bound = INFINITY;
    for (size_t k = 0; k < products->count; k++) {
        if (!product_is_valid(r, products->items[k]))
            return true;
        most += product_terms(r, products->items[k]);
    }
    sparse_lagrangian l = {0};
    if (most > SORTED_AT_ONCE && cancel_unless_time_for(SECONDS_PER_SORTED_TERM * (double)most))
        return cancel_failure(err);
    if (!cancel_point(most, err) || !NEW(l.terms, most, err))
        return false;
    emit_objective(add_sparse, &l, r->graph);
    for (size_t k = 0; k < products->count; k++)
        emit_product(add_sparse, &l, r, products->items[k]);
    qsort(l.terms, l.count, sizeof *l.terms, by_pair);
    const double best = sum_best_terms(&l);
    *bound = isfinite(best) ? best : INFINITY;
    free(l.terms);
    return true;
}
