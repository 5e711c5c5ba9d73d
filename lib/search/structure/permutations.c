/* A variable that is in two one-hot rows joins them by an edge. A permutation is a component of
 * that graph which has two equal sides and no repeated edge. */
#include "search/structure/permutations.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* Swaps mostly fail, and the table of cells is wasted, if fewer than one cell in so many exists. */
enum { SPARSEST_ONE_IN = 4 };

enum { UNSEEN = 0, ITEM = 1, PLACE = -1 };

typedef struct {
    int8_t *side;    /* of each row */
    int32_t *number; /* of each row, on its side */
    int32_t *queue;  /* the rows of the component */
    int32_t size, items;
    int64_t entries;
} component;

/* The variable's one-hot row other than r, or -1 unless there is exactly one. */
static int32_t crossing_row(const structure *s, int32_t variable, int32_t r)
{
    int32_t other = -1, count = 0;
    EACH_ROW_OF (e, s->model, variable) {
        if (e->index != r && s->kinds[e->index] == ROW_ONE_HOT) {
            other = e->index;
            count++;
        }
    }
    return count == 1 && s->places[variable].role == ROLE_FREE ? other : -1;
}

static void enqueue(component *c, int32_t r, int8_t side)
{
    c->side[r] = side;
    c->number[r] = side == ITEM ? c->items : c->size - c->items;
    c->items += side == ITEM;
    c->queue[c->size++] = r;
}

/* Lists the component of a row. True if it has two sides of equal size. */
static bool explore(const structure *s, int32_t first, component *c)
{
    bool two_sided = true;
    c->size = c->items = 0;
    c->entries = 0;
    enqueue(c, first, ITEM);
    for (int32_t head = 0; head < c->size; head++) {
        const int32_t r = c->queue[head];
        const whole_row *const row = &s->model->rows.items[r];
        c->entries += row->count;
        for (int32_t k = 0; k < row->count; k++) {
            const int32_t other = crossing_row(s, row->entries[k].index, r);
            if (other >= 0 && c->side[other] == UNSEEN)
                enqueue(c, other, (int8_t)-c->side[r]);
            two_sided &= other >= 0 && c->side[other] != c->side[r];
        }
    }
    return two_sided && 2 * c->items == c->size;
}

/* False if two variables fall into one cell. */
static bool fill_cells(const structure *s, const component *c, permutation *p)
{
    memset(p->cells, -1, (size_t)p->size * (size_t)p->size * sizeof *p->cells);
    for (int32_t k = 0; k < c->size; k++) {
        const int32_t r = c->queue[k];
        const whole_row *const row = &s->model->rows.items[r];
        p->rows[(c->side[r] == ITEM ? 0 : p->size) + c->number[r]] = r;
        for (int32_t e = 0; c->side[r] == ITEM && e < row->count; e++) {
            const int32_t variable = row->entries[e].index;
            const int32_t place = c->number[crossing_row(s, variable, r)];
            int32_t *const cell = &p->cells[c->number[r] * p->size + place];
            if (*cell >= 0)
                return false;
            *cell = variable;
        }
    }
    return true;
}

static bool add_permutation(structure *s, const component *c, size_t *capacity, error *err)
{
    permutation p = {.size = c->items};
    const bool ok = RESERVE(s->permutations, *capacity, (size_t)s->permutation_count + 1, err) &&
                    NEW(p.cells, p.size * p.size, err) && NEW(p.rows, 2 * p.size, err);
    if (!ok || !fill_cells(s, c, &p)) {
        free(p.cells);
        free(p.rows);
        return ok;
    }
    for (int32_t cell = 0; cell < p.size * p.size; cell++)
        if (p.cells[cell] >= 0)
            s->places[p.cells[cell]] =
                (variable_place){ROLE_PERMUTATION, s->permutation_count, cell};
    for (int32_t k = 0; k < c->size; k++)
        s->kept[c->queue[k]] = true;
    s->permutations[s->permutation_count++] = p;
    return true;
}

bool find_permutations(structure *s, error *err)
{
    const size_t rows = s->model->rows.count;
    component c = {0};
    size_t capacity = 0;
    bool ok = NEW(c.side, rows, err) && NEW(c.number, rows, err) && NEW(c.queue, rows, err);
    for (size_t r = 0; ok && r < rows; r++) {
        if (s->kinds[r] != ROW_ONE_HOT || c.side[r] != UNSEEN)
            continue;
        const bool two_sided = explore(s, (int32_t)r, &c);
        ok = cancel_point((size_t)c.entries, err);
        const int64_t cells = (int64_t)c.items * c.items;
        if (ok && two_sided && c.items > 1 && cells <= SPARSEST_ONE_IN * c.entries / 2)
            ok = add_permutation(s, &c, &capacity, err);
    }
    free(c.side);
    free(c.number);
    free(c.queue);
    return ok;
}
