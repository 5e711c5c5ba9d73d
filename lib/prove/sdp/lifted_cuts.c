#include "prove/sdp/lifted_cuts.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "prove/sdp/separation.h"

#include <math.h>
#include <string.h>

enum {
    /* For each coordinate and round. */
    TRIANGLES = 6,
    CLIQUE_TRIES = 2,
    PRODUCTS = 8,
    /* The product of two rows has the square of their length in terms. */
    LONGEST_PAIRED_ROW = 8,
};

#define LEAST_CUT_VIOLATION 0.03F
/* Over the lengths of the slacks, as vectors. */
#define LEAST_PRODUCT_VIOLATION 0.002

typedef struct {
    const restriction *restriction;
    const float *moments; /* z_i z_j, with lines of `stride` */
    size_t stride;
    const product_list *present; /* sorted */
    product_list found;          /* each has its violation for a multiplier */
} product_search;

static int by_slacks(const void *left, const void *right)
{
    const slack_product *const a = left, *const b = right;
    return a->first != b->first ? ORDER(a->first, b->first) : ORDER(a->second, b->second);
}

static int by_violation(const void *left, const void *right)
{
    const slack_product *const a = left, *const b = right;
    return a->multiplier != b->multiplier ? ORDER(b->multiplier, a->multiplier) : by_slacks(a, b);
}

static bool offer(product_search *s, slack_id first, slack_id second, double value, error *err)
{
    const slack_product p = {first, second, -value};
    if (!(p.multiplier > LEAST_PRODUCT_VIOLATION))
        return true;
    if (s->present->count > 0 &&
        bsearch(&p, s->present->items, s->present->count, sizeof p, by_slacks) != NULL)
        return true;
    return products_add(&s->found, p, err);
}

static double length_of(const restriction *r, slack_id slack)
{
    double squares = 0;
    EACH_TERM(t, r, slack)
    squares += t->coordinate != 0 ? t->a * t->a : 0;
    return sqrt(squares);
}

/* Sets the slack's product with each coordinate, over its length. */
static void multiply_out(const product_search *s, slack_id slack, float *products)
{
    const restriction *const r = s->restriction;
    const double length = length_of(r, slack);
    memset(products, 0, (size_t)r->m * sizeof *products);
    EACH_TERM(t, r, slack)
    {
        const float a = (float)(t->a / length), *const line =
                                                    s->moments + (size_t)t->coordinate * s->stride;
        for (int32_t k = 0; k < r->m; k++)
            products[k] += a * line[k];
    }
}

/* The products with 1, and with the literals that violate theirs most. */
static bool offer_literals(product_search *s, slack_id slack, const float *products, size_t most,
                           error *err)
{
    const restriction *const r = s->restriction;
    if (!offer(s, slack, SLACK_ONE, products[0] * sqrt(r->m), err))
        return false;
    const size_t first = s->found.count;
    for (int32_t k = 1; k < r->m; k++) {
        const float opposite = products[0] - products[k];
        const float value = opposite < products[k] ? opposite : products[k];
        if (value < 0 &&
            !offer(s, slack, slack_of_coordinate(r, k) + (opposite < products[k]), value, err))
            return false;
    }
    if (s->found.count > first + most) {
        qsort(s->found.items + first, s->found.count - first, sizeof *s->found.items, by_violation);
        s->found.count = first + most;
    }
    return true;
}

/* Short rows on the same variables are often the two sides of one range. */
static bool offer_partners(product_search *s, const scored_index *sides, size_t count, size_t at,
                           const float *products, error *err)
{
    const restriction *const r = s->restriction;
    if (slack_length(r, sides[at].index) > LONGEST_PAIRED_ROW)
        return true;
    for (size_t k = at + 1;
         k < count && k <= at + LONGEST_PAIRED_ROW && sides[k].score == sides[at].score; k++) {
        double value = 0;
        EACH_TERM(t, r, sides[k].index)
        value += t->a * products[t->coordinate];
        if (!offer(s, sides[at].index, sides[k].index, value, err))
            return false;
    }
    return true;
}

/* The sides of inequalities that some point breaks, with those on the same variables together. */
static size_t list_sides(const restriction *r, scored_index *sides)
{
    size_t count = 0;
    for (slack_id s = slack_of_row(r->model, 0, SIDE_HIGH); s < slack_count(r->model); s++) {
        if (!r->binding[s] || slack_is_equation(r->model, s) || slack_length(r, s) == 0)
            continue;
        uint64_t hash = 0;
        EACH_TERM(t, r, s)
        hash += mix64((uint64_t)t->coordinate + 1);
        sides[count++] = (scored_index){(int64_t)(hash >> 1), s};
    }
    sort_by_score(sides, count);
    return count;
}

static bool add_products(lifted *l, const cut_search *room, error *err)
{
    const restriction *const r = l->restriction;
    product_list *const present = &l->polytope.products;
    product_search s = {r, room->x, (size_t)room->stride, present, {0}};
    scored_index *sides = NULL;
    if (present->count > 0)
        qsort(present->items, present->count, sizeof *present->items, by_slacks);
    bool ok = NEW(sides, 2 * r->model->rows.count, err);
    const size_t count = ok ? list_sides(r, sides) : 0, most = PRODUCTS * (size_t)l->m;
    for (size_t k = 0; ok && k < count; k++) {
        multiply_out(&s, sides[k].index, room->sums);
        ok = cancel_point((size_t)slack_length(r, sides[k].index) * (size_t)l->m, err);
        ok = ok && offer_literals(&s, sides[k].index, room->sums, 1 + most / count, err);
        ok = ok && offer_partners(&s, sides, count, k, room->sums, err);
    }
    if (ok && s.found.count > most)
        qsort(s.found.items, s.found.count, sizeof *s.found.items, by_violation);
    for (size_t k = 0; ok && k < s.found.count && k < most; k++)
        ok = products_add(present,
                          (slack_product){s.found.items[k].first, s.found.items[k].second, 0}, err);
    free(s.found.items);
    free(sides);
    return ok;
}

bool lifted_separate(lifted *l, bool with_cuts, rng *random, error *err)
{
    const size_t m = (size_t)l->m, stride = (size_t)round_to_lanes(l->m);
    float *x = NULL;
    if (!NEW(x, (stride + 1) * stride, err))
        return false;
    for (size_t i = 0; i < m; i++)
        for (size_t j = i; j < m; j++)
            x[i * stride + j] = x[j * stride + i] = lifted_moment(l, (int32_t)i, (int32_t)j);
    const cut_search search = {sdp_kernels(),    l->m, (int32_t)stride, x, x + stride * stride,
                               &l->polytope.cuts};
    polytope_drop_idle(&l->polytope);
    bool ok = add_products(l, &search, err);
    /* From z_i z_j to the products of the spins. */
    memcpy(search.sums, x, m * sizeof *x);
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j < m; j++)
            x[i * stride + j] = 4 * x[i * stride + j] - 2 * (search.sums[i] + search.sums[j]) + 1;
    const separation_plan plan = {TRIANGLES * m, CLIQUE_TRIES * m, MAX_CUT_SIZE,
                                  LEAST_CUT_VIOLATION, 0};
    ok = ok && (!with_cuts || separate_at(&search, &plan, random, err));
    free(x);
    return ok;
}
