#include "prove/sdp/polytope.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>

/* Over the inequalities in one projection. The next one goes on from there. */
enum { PASSES = 2 };
/* An inequality that is nearer than this to binding would soon be needed again. */
#define IDLE_SLACK 0.005

bool polytope_init(polytope *p, const restriction *r, double centre, error *err)
{
    const size_t m = (size_t)r->m;
    *p = (polytope){.restriction = r, .centre = centre};
    if (centre != 0)
        return true;
    if (!NEW(p->limits, m * m, err) || !NEW(p->lifts, m * m, err))
        return false;
    for (int32_t j = 1; j < r->m; j++)
        for (int32_t i = j + 1; i < r->m; i++)
            p->limits[(size_t)j * m + (size_t)i] = in_conflict(r, j, i) ? 0 : INFINITY;
    return true;
}

void polytope_free(polytope *p)
{
    free(p->products.items);
    cuts_free(&p->cuts);
    free(p->limits);
    free(p->lifts);
    free(p->laid_out);
    free(p->terms);
    *p = (polytope){0};
}

/* For u = x - centre, u^2 is slope * u + centre * (1 - centre). */
static double diagonal_slope(double centre)
{
    return 1 - 2 * centre;
}

/* Each u stands twice in the border of Y, and once on its diagonal. */
static double variable_weight(double centre)
{
    return 2 + diagonal_slope(centre) * diagonal_slope(centre);
}

/* Collects the coefficients of one inequality. */
typedef struct {
    polytope *polytope;
    double *sums; /* m x m, and 0 between two inequalities; the constant is at position 0 */
    size_t first; /* of its terms, which may name a position more than once */
} collector;

static void collect(collector *c, size_t position, double a)
{
    polytope *const p = c->polytope;
    if (position != 0 && c->sums[position] == 0 && a != 0)
        p->terms[p->term_count++].position = (uint32_t)position;
    c->sums[position] += a;
}

/* Adds a * z_i * z_j. */
static void collect_pair(collector *c, int32_t i, int32_t j, double a)
{
    const restriction *const r = c->polytope->restriction;
    const double centre = c->polytope->centre;
    const size_t high = (size_t)max64(i, j), low = i == j ? 0 : (size_t)min64(i, j);
    if (low == 0) {
        collect(c, high, a);
        collect(c, 0, high != 0 ? a * centre : 0);
    } else if (centre != 0 || !in_conflict(r, i, j)) {
        collect(c, low * (size_t)r->m + high, a);
        collect(c, low, a * centre);
        collect(c, high, a * centre);
        collect(c, 0, a * centre * centre);
    }
}

/* Each pair may add three terms. */
static bool begin(collector *c, size_t pairs, error *err)
{
    polytope *const p = c->polytope;
    c->first = p->term_count;
    return cancel_point(pairs, err) &&
           RESERVE(p->terms, p->term_capacity, p->term_count + 3 * pairs, err);
}

static void finish(collector *c, double multiplier)
{
    polytope *const p = c->polytope;
    const size_t listed = p->term_count, m = (size_t)p->restriction->m;
    const double weight = variable_weight(p->centre);
    double squares = 0;
    p->term_count = c->first;
    for (size_t k = c->first; k < listed; k++) {
        const uint32_t position = p->terms[k].position;
        const double a = c->sums[position], push = a / (position < m ? weight : 2);
        c->sums[position] = 0;
        if (a != 0)
            p->terms[p->term_count++] = (inequality_term){position, (float)a, (float)push};
        squares += a * push;
    }
    const double length = sqrt(squares), shrink = length > 0 ? 1 / length : 0;
    for (size_t k = c->first; k < p->term_count; k++) {
        p->terms[k].a *= (float)shrink;
        p->terms[k].push *= (float)shrink;
    }
    p->laid_out[p->count++] = (inequality){p->term_count, (float)(c->sums[0] * shrink),
                                           (float)(multiplier * length), 0, length};
    c->sums[0] = 0;
}

static bool lay_out_product(collector *c, slack_product product, double unit, error *err)
{
    const restriction *const r = c->polytope->restriction;
    if (!begin(c,
               (size_t)(slack_length(r, product.first) + 1) *
                   (size_t)(slack_length(r, product.second) + 1),
               err))
        return false;
    EACH_TERM(t, r, product.first)
    EACH_TERM(u, r, product.second)
    collect_pair(c, t->coordinate, u->coordinate, t->a * u->a);
    finish(c, product.multiplier / unit);
    return true;
}

static bool lay_out_cut(collector *c, const cut *clique, double unit, error *err)
{
    if (!begin(c, 2 * (size_t)clique->size * clique->size, err))
        return false;
    collect_pair(c, 0, 0, cut_allowance(clique));
    for (int32_t a = 0; a < clique->size; a++) {
        for (int32_t b = a + 1; b < clique->size; b++) {
            /* A spin is 2 z - 1, for coordinate 0 too. */
            const int32_t i = literal_vertex(clique->members[a]),
                          j = literal_vertex(clique->members[b]);
            const double sign = literal_sign(clique->members[a] ^ clique->members[b]);
            collect_pair(c, i, j, 4 * sign);
            collect_pair(c, i, 0, -2 * sign);
            collect_pair(c, j, 0, -2 * sign);
            collect_pair(c, 0, 0, sign);
        }
    }
    finish(c, clique->multiplier / unit);
    return true;
}

bool polytope_lay_out(polytope *p, double unit, error *err)
{
    const size_t m = (size_t)p->restriction->m;
    collector c = {.polytope = p};
    p->count = p->term_count = 0;
    bool ok = NEW(c.sums, m * m, err) &&
              RESERVE(p->laid_out, p->capacity, p->products.count + p->cuts.count, err);
    for (size_t k = 0; ok && k < p->products.count; k++)
        ok = lay_out_product(&c, p->products.items[k], unit, err);
    for (size_t k = 0; ok && k < p->cuts.count; k++)
        ok = lay_out_cut(&c, &p->cuts.items[k], unit, err);
    free(c.sums);
    return ok;
}

static void apply_multipliers(const polytope *p, float *y)
{
    const inequality_term *t = p->terms;
    for (const inequality *q = p->laid_out; q < p->laid_out + p->count; q++) {
        const inequality_term *const end = p->terms + q->end;
        const float multiplier = q->multiplier;
        for (; multiplier > 0 && t < end; t++)
            y[t->position] += multiplier * t->push;
        t = end;
    }
}

static void pass_inequalities(polytope *p, float *y)
{
    const inequality_term *first = p->terms;
    for (inequality *q = p->laid_out; q < p->laid_out + p->count; q++) {
        const inequality_term *const end = p->terms + q->end;
        float slack = q->constant;
        for (const inequality_term *t = first; t < end; t++)
            slack += t->a * y[t->position];
        const float step = slack < q->multiplier ? -slack : -q->multiplier;
        q->multiplier += step;
        q->slack = slack;
        for (const inequality_term *t = first; step != 0 && t < end; t++)
            y[t->position] += step * t->push;
        first = end;
    }
}

/* `applied` is 1 if y has the last lifts in it, and otherwise 0. */
static void pass_limits(polytope *p, float *y, float applied)
{
    const size_t m = (size_t)p->restriction->m;
    for (size_t j = 1; p->limits != NULL && j < m; j++) {
        float *restrict const column = y + j * m, *restrict const lifts = p->lifts + j * m;
        const float *restrict const limits = p->limits + j * m;
        for (size_t i = j + 1; i < m; i++) {
            const float bare = column[i] - applied * lifts[i], raised = bare > 0 ? bare : 0;
            column[i] = raised < limits[i] ? raised : limits[i];
            lifts[i] = column[i] - bare;
        }
    }
}

void polytope_project(polytope *p, float *y)
{
    const size_t m = (size_t)p->restriction->m;
    const float slope = (float)diagonal_slope(p->centre),
                base = (float)(p->centre * (1 - p->centre)),
                weight = (float)variable_weight(p->centre);
    for (size_t i = 1; i < m; i++)
        y[i] = (2 * y[i] + slope * (y[i * m + i] - base)) / weight;
    apply_multipliers(p, y);
    pass_limits(p, y, 0);
    for (int32_t pass = 0; p->count > 0 && pass < PASSES; pass++) {
        pass_inequalities(p, y);
        pass_limits(p, y, 1);
    }
    y[0] = 1;
    for (size_t i = 1; i < m; i++)
        y[i * m + i] = slope * y[i] + base;
}

static double reported(const inequality *q, double unit)
{
    const double multiplier = q->multiplier * unit / q->length;
    return multiplier > 0 && isfinite(multiplier) ? multiplier : 0;
}

void polytope_report(polytope *p, double unit)
{
    assert(p->count == p->products.count + p->cuts.count);
    for (size_t k = 0; k < p->products.count; k++)
        p->products.items[k].multiplier = reported(&p->laid_out[k], unit);
    for (size_t k = 0; k < p->cuts.count; k++)
        p->cuts.items[k].multiplier = reported(&p->laid_out[p->products.count + k], unit);
}

static bool is_idle(const inequality *q)
{
    return q->length == 0 || (q->multiplier == 0 && q->slack > IDLE_SLACK);
}

void polytope_drop_idle(polytope *p)
{
    assert(p->count == p->products.count + p->cuts.count);
    const inequality *q = p->laid_out;
    size_t products = 0, cuts = 0;
    for (size_t k = 0; k < p->products.count; k++, q++)
        if (!is_idle(q))
            p->products.items[products++] = p->products.items[k];
    for (size_t k = 0; k < p->cuts.count; k++, q++)
        if (!is_idle(q))
            p->cuts.items[cuts++] = p->cuts.items[k];
    p->products.count = products;
    p->cuts.count = cuts;
    p->count = 0;
}

void polytope_rescale(polytope *p, float ratio)
{
    for (size_t k = 0; k < p->count; k++)
        p->laid_out[k].multiplier *= ratio;
}
