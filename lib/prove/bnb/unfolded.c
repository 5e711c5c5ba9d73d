#include "prove/bnb/unfolded.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/spin/model.h"

#include <math.h>
#include <stdio.h>

/* The terms of the graph and of all penalties together stay below the first, so that no sum
 * overflows. Those of the objective stay below the second, as a graph's on any grid do. */
#define MOST_SIZE 0x1p62
#define MOST_OBJECTIVE_SIZE 0x1p60
/* Weights beyond this come from real numbers. They are scaled down by it for the recovery, which
 * would take whole numbers to be exact. */
#define REAL_SCALE 0x1p44

/* One unit of the form is `scale` of the graph's. Any weights will do, so they are rounded to keep
 * the graph whole. False if the penalty is too large or its slack bits leave gaps. */
static bool read_square(const penalty_list *list, const recovered_penalty *p, double scale,
                        squared_row *row, double *size)
{
    const row_entry *const entries = recovered_entries(list, p);
    const double square = 2 * round(p->weight * scale / 2), tilt = 2 * round(p->tilt * scale / 2);
    double reach = fabs((double)p->target) + 1;
    for (int32_t k = 0; k < p->count; k++)
        reach += fabs((double)entries[k].a);
    *size += square * reach * reach;
    if (!(*size < MOST_SIZE && fabs(tilt) < square))
        return false;
    *row = (squared_row){(int64_t)square, (int64_t)tilt, p->target,        entries,
                         p->count,        p->slacks,     .low = p->target, .high = p->target};
    bool gapless = true;
    for (int32_t k = 0; k < p->count; k++) {
        const int64_t a = entries[k].a;
        if (k < p->count - p->slacks) {
            *(a > 0 ? &row->most : &row->least) += a;
        } else {
            gapless &= abs64(a) <= row->high - row->low + 1;
            *(a > 0 ? &row->low : &row->high) -= a;
        }
    }
    return gapless && row->least <= row->high && row->most >= row->low;
}

static bool read_squares(unfolded_graph *u, double scale, double size, bool *found, error *err)
{
    const penalty_list *const list = &u->recovered.penalties;
    bool usable = true;
    if (!NEW(u->squares, list->count, err))
        return false;
    for (const recovered_penalty *p = list->items; usable && p < list->items + list->count; p++) {
        /* A conflict may stay in the objective. A product would make every bound on it weak. */
        if (p->kind == RECOVERED_SQUARE)
            usable = read_square(list, p, scale, &u->squares[u->square_count++], &size);
        usable &= p->kind != RECOVERED_PRODUCT;
    }
    *found = usable && u->square_count > 0;
    return true;
}

static void load_graph(unfolded_graph *u, const spin_graph *g)
{
    const size_t n = (size_t)u->n;
    u->constant = g->constant;
    for (size_t i = 0; i < n; i++) {
        EACH_EDGE (k, g, i + 1) {
            const size_t j = (size_t)g->column[k];
            u->terms[i * n + i] += j == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
            u->constant += j == 0 ? -g->weight[k] : j > i + 1 ? g->weight[k] : 0;
            if (j != 0)
                u->terms[i * n + j - 1] = 4 * g->weight[k];
        }
    }
}

static void add_square(unfolded_graph *u, const squared_row *row)
{
    const size_t n = (size_t)u->n;
    u->constant += row->target * (row->square * row->target - row->tilt);
    for (const row_entry *e = row->entries; e < row->entries + row->count; e++) {
        int64_t *const line = u->terms + (size_t)e->index * n;
        line[e->index] += e->a * (row->tilt - 2 * row->square * row->target);
        for (const row_entry *f = row->entries; f < row->entries + row->count; f++)
            line[f->index] += (f->index == e->index ? 1 : 2) * row->square * e->a * f->a;
    }
}

/* Whether each slack bit stands in one row, once, and in no term of the objective. */
static bool mark_slacks(unfolded_graph *u)
{
    const size_t n = (size_t)u->n;
    bool idle = true;
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++) {
        for (int32_t k = row->count - row->slacks; k < row->count; k++) {
            const size_t i = (size_t)row->entries[k].index;
            idle &= !u->is_slack[i];
            u->is_slack[i] = true;
            for (size_t j = 0; j < n; j++)
                idle &= u->terms[i * n + j] == 0;
        }
    }
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++)
        for (int32_t k = 0; k < row->count - row->slacks; k++)
            idle &= !u->is_slack[row->entries[k].index];
    return idle;
}

static void add_arc(spin_graph *g, size_t *at, size_t to, int64_t weight)
{
    if (weight == 0)
        return;
    g->column[*at] = (int32_t)to;
    g->weight[(*at)++] = weight;
}

/* The weight of the edge from variable i to vertex 0. Pairs are multiples of 4, and the rest of 2.
 */
static int64_t field_of(const unfolded_graph *u, size_t i)
{
    const size_t n = (size_t)u->n;
    int64_t field = 0;
    for (size_t j = 0; j < n; j++)
        field += u->terms[i * n + j] / (j == i ? 2 : 4);
    return field;
}

static bool build_objective(unfolded_graph *u, error *err)
{
    const size_t n = (size_t)u->n;
    spin_graph *const g = &u->objective;
    size_t arcs = 2 * n, at = 0;
    for (size_t k = 0; k < n * n; k++)
        arcs += u->terms[k] != 0;
    if (!graph_allocate(g, u->n + 1, arcs, err))
        return false;
    g->constant = u->constant;
    for (size_t i = 0; i < n; i++)
        add_arc(g, &at, i + 1, field_of(u, i));
    for (size_t i = 0; i < n; i++) {
        g->start[i + 1] = at;
        add_arc(g, &at, 0, field_of(u, i));
        g->constant += field_of(u, i);
        for (size_t j = 0; j < n; j++) {
            add_arc(g, &at, j + 1, j != i ? u->terms[i * n + j] / 4 : 0);
            g->constant -= j > i ? u->terms[i * n + j] / 4 : 0;
        }
    }
    g->start[n + 1] = at;
    return true;
}

static bool build_rows(unfolded_graph *u, error *err)
{
    problem *const p = &u->source;
    p->n = u->n;
    if (problem_add_objective(p, "value", SENSE_MAX, err) == NULL)
        return false;
    for (size_t r = 0; r < u->square_count; r++) {
        const squared_row *const row = &u->squares[r];
        char name[24];
        snprintf(name, sizeof name, "%zu", r);
        constraint *const c = problem_add_constraint(p, name, err);
        if (c == NULL)
            return false;
        c->lower = (double)row->low;
        c->upper = (double)row->high;
        for (const row_entry *e = row->entries; e < row->entries + row->count - row->slacks; e++)
            if (!form_add(&c->row, e->index, e->index, (double)e->a, err))
                return false;
        if (!form_normalise(&c->row, err))
            return false;
    }
    return constrained_build(p, 0, NO_FIXINGS, &u->rows, err);
}

/* Of the graph's terms in x. */
static double size_in_x(const spin_graph *g)
{
    double size = 0;
    for (int32_t i = 1; i < g->m; i++) {
        int64_t linear = 0;
        EACH_EDGE (k, g, i) {
            linear += g->column[k] == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
            size += g->column[k] > i ? 4 * fabs((double)g->weight[k]) : 0;
        }
        size += fabs((double)linear);
    }
    return size;
}

static double objective_size(const unfolded_graph *u)
{
    const size_t n = (size_t)u->n;
    double size = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = i; j < n; j++)
            size += fabs((double)u->terms[i * n + j]);
    return size;
}

/* The graph's form is half of the graph. */
static bool find_squares(unfolded_graph *u, const spin_graph *g, bool *found, error *err)
{
    const double size = size_in_x(g), shrink = size > REAL_SCALE * (double)g->m ? REAL_SCALE : 1;
    if (!graph_to_form(g, &u->original, err))
        return false;
    for (size_t k = 0; k < u->original.count; k++)
        u->original.terms[k].value /= shrink;
    if (!recover(&u->original, u->n, 1, &u->recovered, err))
        return false;
    return read_squares(u, 2 * shrink, size + fabs((double)g->constant), found, err);
}

bool unfold(const spin_graph *g, unfolded_graph *u, bool *found, error *err)
{
    *u = (unfolded_graph){.n = g->m - 1};
    *found = false;
    if (!find_squares(u, g, found, err))
        return false;
    if (!*found)
        return true;
    const size_t square = (size_t)u->n * (size_t)u->n;
    if (!cancel_point(square, err) || !NEW(u->terms, square, err) || !NEW(u->is_slack, u->n, err))
        return false;
    load_graph(u, g);
    for (size_t r = 0; r < u->square_count; r++) {
        if (!cancel_point((size_t)u->squares[r].count * (size_t)u->squares[r].count, err))
            return false;
        add_square(u, &u->squares[r]);
    }
    *found = objective_size(u) + fabs((double)u->constant) < MOST_OBJECTIVE_SIZE;
    if (!*found)
        return true;
    if (!build_objective(u, err) || !build_rows(u, err))
        return false;
    *found =
        mark_slacks(u) && u->rows.exact && u->rows.impossible == NULL && u->rows.rows.count > 0;
    return true;
}

void unfolded_free(unfolded_graph *u)
{
    constrained_free(&u->rows);
    problem_free(&u->source);
    graph_free(&u->objective);
    free(u->terms);
    free(u->is_slack);
    free(u->squares);
    recovered_free(&u->recovered);
    form_free(&u->original);
}

/* No bit is larger than all before it and 1, so taking the last first leaves no gap. */
void unfolded_set_slacks(const unfolded_graph *u, spin *s)
{
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++) {
        const int32_t kept = row->count - row->slacks;
        int64_t wanted = row->high, rest = row->high - row->low;
        for (int32_t k = 0; k < kept; k++)
            wanted -= s[row->entries[k].index + 1] == s[0] ? row->entries[k].a : 0;
        for (int32_t k = row->count - 1; k >= kept; k--) {
            const row_entry e = row->entries[k];
            rest -= abs64(e.a);
            const bool raises = wanted > rest;
            wanted -= raises ? abs64(e.a) : 0;
            s[e.index + 1] = (spin)(raises == (e.a > 0) ? s[0] : -s[0]);
        }
    }
}
