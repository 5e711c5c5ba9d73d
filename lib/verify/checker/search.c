#include "verify/checker/search.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "verify/checker/assignment.h"
#include "verify/checker/leaves.h"

typedef struct {
    assignment state;
    int32_t shift;
    wide *prices;   /* for each row */
    double *sizes;  /* of each row's weights */
    wide *gains;    /* for each free vertex, as of the latest bound */
    int32_t *marks; /* the depth before each branch whose first side is under way */
    int32_t open;   /* their number, or -1 once all is closed */
    wide dropped;   /* like the gains, times 2^(shift + 1) */
} search;

/* The maximum of the linear function with the rows priced into it. */
static wide find_bound(search *s)
{
    const assignment *const a = &s->state;
    const piece *const p = a->piece;
    const wide factor = (wide)1 << s->shift;
    wide bound = 2 * factor * a->total;
    for (int32_t v = 0; v < p->m; v++)
        s->gains[v] = factor * assignment_gain(a, v);
    for (int32_t row = 0; a->depth < p->m && row < p->row_count; row++) {
        if (s->prices[row] == 0)
            continue;
        bound += s->prices[row] * ((a->rows[row].least + a->rows[row].most) / 2);
        EACH_CELL_OF (c, &p->rows, row)
            s->gains[c->j] += s->prices[row] * c->weight;
    }
    for (int32_t v = 0; v < p->m; v++)
        bound += a->vertices[v].sign == 0 ? wide_abs(s->gains[v]) : 0;
    return bound;
}

static void close_branch(search *s)
{
    assignment *const a = &s->state;
    if (a->broken == 0)
        s->dropped = wide_max(s->dropped, find_bound(s));
    if (--s->open < 0)
        return;
    const int32_t first_side = a->trail[s->marks[s->open]];
    assignment_undo(a, s->marks[s->open]);
    assignment_set(a, first_side ^ 1);
}

static bool read_price(search *s, span *script, error *err)
{
    const int32_t rows = s->state.piece->row_count;
    int32_t row = 0;
    if (!script_index(script, "", rows, &row, err) ||
        !script_number(script, ":", &s->prices[row], err))
        return false;
    return (s->prices[row] >= 0 &&
            (double)s->prices[row] * s->sizes[row] * rows < MOST_PRICED_SIZE) ||
           FAIL(err, "the price of row %d is below 0 or too large", row);
}

static bool is_forced(const assignment *a, int32_t l)
{
    EACH_CELL_OF (c, &a->columns, l / 2)
        if (assignment_forces(a, c, l))
            return true;
    return false;
}

/* Takes one literal of a move. `bound` is that from before a move `v`. */
static bool take_literal(search *s, char move, int32_t l, wide bound, error *err)
{
    assignment *const a = &s->state;
    if (move == 'a' && assignment_value(a, l) > 0)
        return true;
    if (assignment_value(a, l) != 0)
        return FAIL(err, "vertex %d is fixed already", l / 2);
    if (move == 'a')
        return assignment_persist(a, l, err);
    if (move == 'f' && !is_forced(a, l))
        return FAIL(err, "no row forces literal %d", l);
    if (move == 'd' && (assignment_margin(a, l) < 0 || assignment_locks(a, l) > 0))
        return FAIL(err, "literal %d may lose or break a row", l);
    if (move == 'v')
        s->dropped = wide_max(s->dropped, bound - 2 * wide_max(sign_of(l) * s->gains[l / 2], 0));
    if (move == 'b')
        s->marks[s->open++] = a->depth;
    assignment_set(a, l);
    return true;
}

static bool read_move(search *s, span *script, error *err)
{
    const piece *const p = s->state.piece;
    const char move = (char)(script->length > 1 ? script->text[1] : '?');
    if (move == 't' || move == 'z' || move == 'n')
        return assignment_read_flows(&s->state, script, err);
    if (!span_holds(span_of("eyafdvb"), move))
        return FAIL(err, "expected a move at \"%.*s\"", SPAN_SHOWN(*script));
    *script = span_after(*script, 2);
    if (move == 'y')
        return read_price(s, script, err);
    if (move == 'e') {
        close_branch(s);
        return cancel_point((size_t)p->m + p->rows.count, err);
    }
    const wide bound = move == 'v' ? find_bound(s) : 0;
    do {
        int32_t l = 0;
        if (!script_index(script, "", 2 * (int64_t)p->m, &l, err) ||
            !take_literal(s, move, l, bound, err) || !cancel_point(16, err))
            return false;
    } while (script_take(script, ":"));
    return true;
}

static bool read_moves(search *s, span *script, division *d, error *err)
{
    const piece *const p = s->state.piece;
    EACH_CELL (c, &p->rows)
        s->sizes[c->i] += (double)wide_abs(c->weight);
    while (s->open >= 0 && script_is_at(script, ','))
        if (!read_move(s, script, err))
            return false;
    if (s->open > 0)
        return FAIL(err, "the search leaves %d of its branches open", s->open);
    d->count = s->open + 1;
    for (int32_t k = 1; k < s->state.depth; k++)
        d->ties[0][s->state.trail[k] / 2] = s->state.trail[k] % 2;
    return s->dropped == NO_POINT_BOUND ||
           round_bound(p, s->dropped, s->shift + 1, &d->dropped, err);
}

bool step_search(const piece *p, span *script, division *d, error *err)
{
    search s = {.dropped = NO_POINT_BOUND};
    const bool ok = script_index(script, ",", MOST_SEARCH_SHIFT + 1, &s.shift, err) &&
                    assignment_open(&s.state, p, err) && NEW(s.prices, p->row_count, err) &&
                    NEW(s.sizes, p->row_count, err) && NEW(s.gains, p->m, err) &&
                    NEW(s.marks, p->m, err) && read_moves(&s, script, d, err);
    assignment_close(&s.state);
    free(s.prices);
    free(s.sizes);
    free(s.gains);
    free(s.marks);
    return ok;
}
