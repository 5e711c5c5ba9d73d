#include "search/structure/products.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

typedef struct {
    product_variable product;
    int32_t rows[3];
    enum { UNDEFINED, DEFINED, VISITING, LISTED } state;
} definition;

/* For a row that says "the other variables add up to at most z + limit", the position of z, or else
 * -1. */
static int32_t bounding_entry(const whole_row *row, int64_t limit)
{
    if (!row->exact || row_has_lower(row) == row_has_upper(row))
        return -1;
    const int64_t sign = row_has_upper(row) ? 1 : -1;
    int32_t position = -1, negative = 0;
    for (int32_t k = 0; k < row->count; k++) {
        if (abs64(row->entries[k].a) != row->divisor)
            return -1;
        position = sign * row->entries[k].a < 0 ? k : position;
        negative += sign * row->entries[k].a < 0;
    }
    const int64_t stated = sign > 0 ? row->high : -row->low;
    return negative == 1 && stated == limit * row->divisor ? position : -1;
}

/* The row that says bit <= factor, or -1. */
static int32_t implication(const constrained_model *m, int32_t bit, int32_t factor)
{
    EACH_ROW_OF (e, m, bit) {
        const whole_row *const row = &m->rows.items[e->index];
        const int32_t k = row->count == 2 ? bounding_entry(row, 0) : -1;
        if (k >= 0 && row->entries[k].index == factor)
            return e->index;
    }
    return -1;
}

static bool has_implication(const constrained_model *m, int32_t bit)
{
    EACH_ROW_OF (e, m, bit) {
        const whole_row *const row = &m->rows.items[e->index];
        const int32_t k = row->count == 2 ? bounding_entry(row, 0) : -1;
        if (k >= 0 && row->entries[k].index != bit)
            return true;
    }
    return false;
}

static bool define(const constrained_model *m, int32_t bit, definition *d, error *err)
{
    const size_t column = m->start[bit + 1] - m->start[bit];
    EACH_ROW_OF (e, m, bit) {
        const whole_row *const row = &m->rows.items[e->index];
        const int32_t k = row->count == 3 ? bounding_entry(row, 1) : -1;
        if (k < 0 || row->entries[k].index != bit)
            continue;
        if (!cancel_point(column, err))
            return false;
        const int32_t x = row->entries[(k + 1) % 3].index, y = row->entries[(k + 2) % 3].index;
        *d = (definition){
            {bit, {x, y}}, {e->index, implication(m, bit, x), implication(m, bit, y)}, UNDEFINED};
        if (d->rows[1] >= 0 && d->rows[2] >= 0) {
            d->state = DEFINED;
            break;
        }
    }
    return true;
}

static void list(structure *s, definition *d)
{
    d->state = LISTED;
    s->places[d->product.bit] = (variable_place){ROLE_PRODUCT, s->product_count, 0};
    s->products[s->product_count++] = d->product;
    for (int32_t k = 0; k < 3; k++) {
        s->kinds[d->rows[k]] = ROW_PRODUCT;
        s->kept[d->rows[k]] = true;
    }
}

/* Depth first, so that factors come first. A bit that would close a circle is no product. */
static void list_after_factors(structure *s, definition *all, int32_t bit, int32_t *stack)
{
    int32_t depth = 0;
    stack[depth++] = bit;
    all[bit].state = VISITING;
    while (depth > 0) {
        definition *const d = &all[stack[depth - 1]];
        definition *const x = &all[d->product.factors[0]], *const y = &all[d->product.factors[1]];
        definition *const next = x->state == DEFINED ? x : y->state == DEFINED ? y : NULL;
        if (next != NULL) {
            next->state = VISITING;
            stack[depth++] = next->product.bit;
            continue;
        }
        depth--;
        if (x->state == VISITING || y->state == VISITING)
            d->state = UNDEFINED;
        else
            list(s, d);
    }
}

bool find_products(structure *s, error *err)
{
    const constrained_model *const m = s->model;
    const int32_t n = m->base.n;
    if (m->rows.count < 3)
        return true;
    definition *all = NULL;
    int32_t *stack = NULL;
    bool ok = NEW(all, n, err) && NEW(stack, n, err) && NEW(s->products, n, err);
    for (int32_t i = 0; ok && i < n; i++) {
        ok = cancel_point(1 + m->start[i + 1] - m->start[i], err);
        if (ok && has_implication(m, i))
            ok = define(m, i, &all[i], err);
    }
    for (int32_t i = 0; ok && i < n; i++)
        if (all[i].state == DEFINED)
            list_after_factors(s, all, i, stack);
    free(all);
    free(stack);
    return ok;
}
