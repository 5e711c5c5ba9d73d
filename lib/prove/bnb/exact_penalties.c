#include "prove/bnb/exact_penalties.h"

#include "core/base/memory.h"
#include "search/structure/structure.h"

typedef struct {
    int64_t loss[2];  /* the most that the objective loses when it moves to 0, and to 1 */
    int32_t harms[2]; /* how many rows that move can take further from their limits */
} flip;

static bool can_break(const squared_row *row, bool upwards)
{
    return upwards ? row->most > row->high : row->least < row->low;
}

static void measure_flips(const unfolded_graph *u, flip *flips)
{
    const size_t n = (size_t)u->n;
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            const int64_t q = u->terms[i * n + j];
            flips[i].loss[0] += j == i ? q : max64(q, 0);
            flips[i].loss[1] -= j == i ? q : min64(q, 0);
        }
    }
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++)
        for (const row_entry *e = row->entries; e < row->entries + row->count - row->slacks; e++)
            for (int32_t to = 0; to < 2; to++)
                flips[e->index].harms[to] += can_break(row, (e->a > 0) == to);
}

/* Whether a point beyond either limit gains by any flip that moves it back. The flip must harm no
 * other row, and must not carry this one past its other limit. */
static bool is_mended_by_flips(const squared_row *row, const flip *flips)
{
    for (const row_entry *e = row->entries; e < row->entries + row->count - row->slacks; e++) {
        for (int32_t to = 0; to < 2; to++) {
            const bool upwards = (e->a > 0) == to, two_sided = can_break(row, upwards);
            if (!can_break(row, !upwards))
                continue;
            if (e->a == 0 || flips[e->index].harms[to] > two_sided ||
                flips[e->index].loss[to] >= squared_row_step(row))
                return false;
            if (two_sided && abs64(e->a) > row->high - row->low + 1)
                return false;
        }
    }
    return true;
}

/* No point has a higher objective. */
static int64_t objective_limit(const unfolded_graph *u)
{
    const size_t n = (size_t)u->n;
    int64_t limit = u->constant;
    for (size_t i = 0; i < n; i++)
        for (size_t j = i; j < n; j++)
            limit += max64(u->terms[i * n + j], 0);
    return min64(limit, graph_trivial_bound(&u->objective));
}

/* The most that turning a cell on can lose, if its item and its place are empty and no line has
 * two. `stride` and `step` say whether the others are counted by items or by places. */
static int64_t filling_loss(const unfolded_graph *u, const permutation *p, int32_t cell,
                            int32_t stride, int32_t step)
{
    const int64_t *const line = u->terms + (size_t)p->cells[cell] * (size_t)u->n;
    int64_t loss = -line[p->cells[cell]];
    for (int32_t a = 0; a < p->size; a++) {
        int64_t worst = 0;
        for (int32_t b = 0; b < p->size; b++) {
            const int32_t other = a * stride + b * step;
            if (other / p->size != cell / p->size && other % p->size != cell % p->size)
                worst = max64(worst, -line[p->cells[other]]);
        }
        loss += worst;
    }
    return loss;
}

/* Let all rows be those of one full permutation, with one weight, and let no cell add to the
 * objective. Turning off a cell of a line that has two then never loses. That ends at a
 * permutation, by a last step that gains twice the weight, or at one with a gap, which it pays to
 * fill. */
static bool is_mended_as_permutation(const unfolded_graph *u, const structure *s, const flip *flips)
{
    const permutation *const p = s->permutations;
    if (s->permutation_count != 1 || u->square_count != 2 * (size_t)p->size ||
        u->n != p->size * p->size)
        return false;
    const int64_t weight = u->squares[0].square;
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++) {
        if (row->square != weight || row->tilt != 0 || row->slacks != 0 || row->count != p->size)
            return false;
        for (int32_t k = 0; k < row->count; k++)
            if (abs64(row->entries[k].a) != 1)
                return false;
    }
    for (int32_t cell = 0; cell < u->n; cell++)
        if (p->cells[cell] < 0 || flips[p->cells[cell]].loss[0] > 0)
            return false;
    for (int32_t cell = 0; cell < u->n; cell++)
        if (min64(filling_loss(u, p, cell, p->size, 1), filling_loss(u, p, cell, 1, p->size)) >=
            2 * weight)
            return false;
    return true;
}

bool penalties_are_exact(const unfolded_graph *u, int64_t incumbent, bool *exact, error *err)
{
    flip *flips = NULL;
    if (!NEW(flips, u->n, err))
        return false;
    measure_flips(u, flips);
    const int64_t room = objective_limit(u) - incumbent;
    *exact = true;
    for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++)
        *exact &= squared_row_step(row) >= room || is_mended_by_flips(row, flips);
    bool ok = true;
    if (!*exact) {
        structure s;
        ok = structure_describe(&u->rows, &s, err);
        *exact = ok && is_mended_as_permutation(u, &s, flips);
        structure_free(&s);
    }
    free(flips);
    return ok;
}
