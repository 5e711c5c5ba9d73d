#include "verify/fixings/model.h"

#include "core/base/memory.h"
#include "core/model/grid.h"
#include "core/model/rows.h"

typedef struct {
    int64_t size, degree;
} vertex_terms;

/* Rounding leaves tiny fields in a real max-cut model, which would hide its symmetry. */
static bool drop_noise(fixing_model *f, const form *function, const grid *g, error *err)
{
    cell_list *const edges = &f->root.piece.edges;
    vertex_terms *terms = NULL;
    if (!NEW(terms, f->root.piece.m, err))
        return false;
    for (const term *t = function->terms; t < function->terms + function->count; t++) {
        const int64_t size = abs64(grid_round(g, t->value));
        for (int32_t end = 0; end < 2; end++) {
            vertex_terms *const own = &terms[1 + (end == 0 ? t->i : t->j)];
            own->size += size;
            own->degree += size != 0 && t->i != t->j;
        }
    }
    for (cell *c = edges->items; c < edges->items + edges->start[1]; c++) {
        if (wide_abs(c->weight) > grid_field_noise(terms[c->j].size, terms[c->j].degree))
            continue;
        f->noise += wide_abs(c->weight);
        c->weight = 0;
    }
    f->root.below += g->unit * (double)f->noise / 2;
    free(terms);
    return true;
}

/* Constraint k gives the rows 2 k and 2 k + 1, as at the root of a proof. */
static bool add_row(fixing_model *f, const whole_row *row, int64_t sign, error *err)
{
    piece *const p = &f->root.piece;
    const int32_t number = p->row_count++;
    for (const row_entry *e = row->entries; e < row->entries + row->count; e++) {
        f->in_rounded[e->index + 1] |= !row->exact;
        f->widest[number] = wide_max(f->widest[number], abs64(e->a));
        if (!cells_add(&p->rows, number, e->index + 1, (wide)-sign * e->a, err))
            return false;
    }
    const wide limit = sign > 0 ? row->high : row->low;
    return cells_add(&p->rows, number, 0, sign * (2 * limit - row->least - row->most), err);
}

static bool add_rows(fixing_model *f, const problem *p, error *err)
{
    const size_t count = 2 * p->constraint_count;
    row_list rows = {0};
    bool ok = NEW(f->in_rounded, p->n + 1, err) && NEW(f->widest, count, err) &&
              NEW(f->queue, count, err) && NEW(f->queued, count, err) &&
              rows_build(p->constraints, p->constraint_count, &rows, err);
    for (size_t k = 0; ok && k < count; k++)
        ok = add_row(f, &rows.items[k / 2], k % 2 == 0 ? 1 : -1, err);
    rows_free(&rows);
    return ok;
}

bool fixing_model_open(fixing_model *f, const problem *p, error *err)
{
    *f = (fixing_model){0};
    const form *const function = &p->objectives[0].function;
    const grid g = grid_choose(function);
    piece *const whole = &f->root.piece;
    if (!root_start(p, g.unit, false, &f->root, err) ||
        !cells_merge(&whole->edges, whole->m, whole->m, err))
        return false;
    if (g.kind == GRID_ROUNDED && !drop_noise(f, function, &g, err))
        return false;
    if (f->noise > 0 && !cells_merge(&whole->edges, whole->m, whole->m, err))
        return false;
    return add_rows(f, p, err) && cells_merge(&whole->rows, whole->row_count, whole->m, err) &&
           assignment_open(&f->state, whole, err);
}

void fixing_model_close(fixing_model *f)
{
    assignment_close(&f->state);
    piece_free(&f->root.piece);
    free(f->in_rounded);
    free(f->widest);
    free(f->queue);
    free(f->queued);
}

wide fixing_model_bound(const fixing_model *f)
{
    const assignment *const a = &f->state;
    wide twice = 2 * a->total;
    for (int32_t v = 1; v < a->piece->m; v++)
        twice += a->vertices[v].sign == 0 ? abs64(assignment_gain(a, v)) : 0;
    return twice >> 1;
}

wide fixing_model_value(const fixing_model *f, const int8_t *spins)
{
    wide value = f->root.piece.constant;
    EACH_CELL (c, &f->root.piece.edges)
        value += spins[c->i] == spins[c->j] ? c->weight : -c->weight;
    return value;
}
