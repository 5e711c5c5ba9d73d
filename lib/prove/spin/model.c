#include "prove/spin/model.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

typedef struct {
    int64_t field, size;
    size_t degree;
} vertex_sums;

/* With x = (1 + s) / 2, 4 c x is 2 c (1 + s), and 4 q x y is q (1 + s + t + s t). */
static bool sum_terms(const working_model *w, const grid *g, vertex_sums *sums, int64_t *total,
                      error *err)
{
    int64_t constant = 0;
    for (size_t k = 0; k < w->function.count; k++) {
        if (!cancel_step(k, err))
            return false;
        const term t = w->function.terms[k];
        const int64_t q = grid_round(g, (double)w->sign * t.value);
        constant += t.i == t.j ? 2 * q : q;
        for (int32_t end = 0; end < 2; end++) {
            vertex_sums *const v = &sums[1 + (end == 0 ? t.i : t.j)];
            v->field += q;
            v->size += abs64(q);
            v->degree += q != 0 && t.i != t.j;
        }
    }
    *total = constant;
    return true;
}

static void add_edge(spin_graph *g, int32_t i, int32_t j, int64_t weight)
{
    size_t *const next = g->start + 1;
    g->column[next[i]] = j;
    g->weight[next[i]++] = weight;
    g->column[next[j]] = i;
    g->weight[next[j]++] = weight;
}

static double drop_noise(vertex_sums *sums, int32_t m)
{
    double dropped = 0;
    for (int32_t i = 1; i < m; i++) {
        if (abs64(sums[i].field) <= grid_field_noise(sums[i].size, (int64_t)sums[i].degree)) {
            dropped += (double)abs64(sums[i].field);
            sums[i].field = 0;
        }
    }
    return dropped;
}

bool spin_model_build(const working_model *w, spin_model *model, error *err)
{
    *model = (spin_model){0};
    if (!cancel_point(w->function.count, err))
        return false;
    const grid g = grid_choose(&w->function);
    const int32_t m = w->n + 1;
    const grid_residual rest = grid_measure_residual(&g, &w->function, w->sign);
    *model = (spin_model){.offset = w->function.offset,
                          .sign = w->sign,
                          .unit = g.unit / 4,
                          .whole = g.kind == GRID_WHOLE && w->rounding + w->residual == 0,
                          .above = rest.above + w->rounding + w->residual,
                          .below = rest.below + w->rounding};
    vertex_sums *sums = NULL;
    int64_t constant = 0;
    if (!NEW(sums, m, err) || !sum_terms(w, &g, sums, &constant, err)) {
        free(sums);
        return false;
    }
    const double dropped = g.kind == GRID_ROUNDED ? model->unit * drop_noise(sums, m) : 0;
    model->above += dropped;
    model->below += dropped;
    size_t arcs = 0;
    for (int32_t i = m - 1; i >= 0; i--) {
        sums[i].degree += sums[i].field != 0;
        sums[0].degree += sums[i].field != 0;
        arcs += sums[i].degree;
    }
    spin_graph *const out = &model->graph;
    bool ok = graph_allocate(out, m, arcs, err);
    out->constant = constant;
    for (int32_t i = 0; ok && i < m; i++)
        out->start[i + 2] = out->start[i + 1] + sums[i].degree;
    for (int32_t i = 1; ok && i < m; i++) {
        if (sums[i].field != 0)
            add_edge(out, 0, i, sums[i].field);
        ok = cancel_step((size_t)i, err);
    }
    for (size_t k = 0; ok && k < w->function.count; k++) {
        const term t = w->function.terms[k];
        const int64_t q = grid_round(&g, (double)w->sign * t.value);
        if (t.i != t.j && q != 0)
            add_edge(out, t.i + 1, t.j + 1, q);
        ok = cancel_step(k, err);
    }
    free(sums);
    return ok;
}

static void add_product(exact_sum *sum, double a, double b)
{
    sum_add(sum, a * b);
    sum_add(sum, fma(a, b, -(a * b)));
}

/* A little more, and with few digits. */
static double round_up_short(double value)
{
    char digits[NUMBER_CAPACITY];
    snprintf(digits, sizeof digits, "%.2g", 1.06 * value);
    return strtod(digits, NULL);
}

/* The user's bound from the graph's value whole + real. The sum is kept in twice the precision, so
 * that a huge constant which cancels leaves no rounding behind. */
static objective_bound convert_bound(const spin_model *model, int64_t whole, double real)
{
    const int64_t low_bits = whole % 1024;
    exact_sum sum = {model->sign * model->offset, 0};
    add_product(&sum, model->unit, (double)(whole - low_bits));
    add_product(&sum, model->unit, (double)low_bits);
    add_product(&sum, model->unit, real);
    const double size = fabs(model->offset) + model->unit * (fabs((double)whole) + fabs(real));
    const double margin = 64 * DBL_EPSILON * DBL_EPSILON * size + 4 * DBL_EPSILON * model->above;
    const double plain = sum_total(sum);
    sum_add(&sum, model->above + margin);
    const double nearest = sum_total(sum);
    sum_add(&sum, -nearest);
    const double bound = sum_total(sum) > 0 ? nextafter(nearest, INFINITY) : nearest;
    const double rounding = bound - plain + model->below + margin + DBL_EPSILON * fabs(bound);
    return (objective_bound){model->sign * bound + 0.0,
                             model->whole ? 0 : round_up_short(rounding)};
}

objective_bound spin_model_real_bound(const spin_model *model, double bound)
{
    return convert_bound(model, model->graph.constant, bound);
}

objective_bound spin_model_bound(const spin_model *model, int64_t bound)
{
    /* Every value of such a graph is a multiple of 4. */
    if (model->whole)
        return bound_at(model->offset + model->sign * 4 * model->unit * (double)(bound >> 2));
    return convert_bound(model, bound, 0);
}

double spin_model_value(const spin_model *model, int64_t value)
{
    return model->offset + model->sign * model->unit * (double)value;
}

void spins_from_point(const uint64_t *x, int32_t n, spin *s)
{
    s[0] = 1;
    for (int32_t i = 0; i < n; i++)
        s[i + 1] = bits_get(x, i) ? 1 : -1;
}

bool spins_add_point(const spin *s, point_list *points, error *err)
{
    if (!points_add(points, NULL, err))
        return false;
    for (int32_t i = 0; i < points->n; i++)
        bits_put(points_at(points, points->count - 1), i, s[i + 1] == s[0]);
    return true;
}

bool graph_to_form(const spin_graph *g, form *f, error *err)
{
    *f = (form){0};
    for (int32_t i = 1; i < g->m; i++) {
        int64_t linear = 0;
        EACH_EDGE (k, g, i) {
            const int32_t j = g->column[k];
            linear += j == 0 ? g->weight[k] : -g->weight[k];
            if (j > i && !form_add(f, i - 1, j - 1, 2 * (double)g->weight[k], err))
                return false;
        }
        if (!form_add(f, i - 1, i - 1, (double)linear, err))
            return false;
    }
    return form_normalise(f, err);
}
