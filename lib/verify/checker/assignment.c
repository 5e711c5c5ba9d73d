#include "verify/checker/assignment.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"

/* For the sizes of all weights together, so that four times any of their sums fits in 64 bits. */
#define MOST_SPREAD ((wide)1 << 61)

static void load_edges(assignment *a)
{
    const piece *const p = a->piece;
    EACH_CELL (c, &p->edges) {
        a->start[c->i + 2]++;
        a->start[c->j + 2]++;
    }
    for (int32_t v = 0; v < p->m; v++)
        a->start[v + 2] += a->start[v + 1];
    EACH_CELL (c, &p->edges) {
        const uint32_t first = a->start[c->i + 1]++, second = a->start[c->j + 1]++;
        const int64_t weight = (int64_t)c->weight;
        a->ends[first] = (edge_end){c->j, second, weight, 0};
        a->ends[second] = (edge_end){c->i, first, weight, 0};
        a->vertices[c->i].spread += abs64(weight);
        a->vertices[c->j].spread += abs64(weight);
    }
}

bool assignment_open(assignment *a, const piece *p, error *err)
{
    const wide spread = piece_spread(p);
    *a = (assignment){.piece = p, .total = p->constant + spread};
    if (spread >= MOST_SPREAD || p->edges.count > INT32_MAX)
        return FAIL(err, "the weights are too large or too many to fix vertices in place");
    if (!NEW(a->start, p->m + 2, err) || !NEW(a->ends, 2 * p->edges.count, err) ||
        !NEW(a->place, p->m, err) || !NEW(a->vertices, p->m, err) ||
        !NEW(a->rows, p->row_count, err) || !NEW(a->trail, p->m, err))
        return false;
    load_edges(a);
    EACH_CELL (c, &p->rows) {
        a->rows[c->i].least -= wide_abs(c->weight);
        a->rows[c->i].most += wide_abs(c->weight);
        if (!cells_add(&a->columns, c->j, c->i, c->weight, err))
            return false;
    }
    if (!cancel_point(p->edges.count, err) || !cells_merge(&a->columns, p->m, p->row_count, err))
        return false;
    assignment_set(a, 0);
    return true;
}

void assignment_close(assignment *a)
{
    free(a->start);
    free(a->ends);
    free(a->place);
    free(a->columns.items);
    free(a->columns.start);
    free(a->vertices);
    free(a->rows);
    free(a->trail);
    *a = (assignment){0};
}

/* The direction is 1 to set the literal, and -1 to take that back. */
static inline void book(assignment *a, int32_t l, int64_t direction)
{
    vertex_state *const own = &a->vertices[l / 2];
    const int64_t sign = sign_of(l);
    own->sign = direction > 0 ? sign_of(l) : 0;
    a->total += (wide)direction * (sign * own->field - own->spread);
    EACH_END (e, a, l / 2) {
        vertex_state *const other = &a->vertices[e->to];
        other->field += direction * sign * e->weight;
        other->spread -= direction * abs64(e->weight);
        other->pull -= direction * e->pull;
    }
    EACH_CELL_OF (c, &a->columns, l / 2) {
        row_range *const row = &a->rows[c->j];
        const wide twice = 2 * sign * c->weight;
        a->broken -= row->most < 0;
        *(twice > 0 ? &row->least : &row->most) += direction * twice;
        a->broken += row->most < 0;
    }
}

void assignment_set(assignment *a, int32_t l)
{
    assert(assignment_value(a, l) == 0);
    a->trail[a->depth++] = l;
    book(a, l, 1);
}

void assignment_undo(assignment *a, int32_t depth)
{
    while (a->depth > depth)
        book(a, a->trail[--a->depth], -1);
}

int32_t assignment_locks(const assignment *a, int32_t l)
{
    int32_t locks = 0;
    EACH_CELL_OF (c, &a->columns, l / 2)
        locks += sign_of(l) * c->weight < 0 && a->rows[c->j].least < 0;
    return locks;
}

static void set_pull(assignment *a, int32_t from, edge_end *e, int64_t pull)
{
    if (a->vertices[from].sign == 0)
        a->vertices[e->to].pull += pull - e->pull;
    e->pull = pull;
}

/* With g for the sign of w, 2 w s t <= 2 |w| - flow * (s - g t) if |flow| <= 2 |w|. */
static void set_flow(assignment *a, int32_t from, edge_end *e, int64_t flow)
{
    set_pull(a, from, e, e->weight > 0 ? flow : -flow);
    set_pull(a, e->to, &a->ends[e->twin], -flow);
}

static bool read_flows_from(assignment *a, span *script, error *err)
{
    int32_t u = 0, v = 0;
    wide flow = 0;
    if (!script_index(script, "", a->piece->m, &u, err))
        return false;
    EACH_END (e, a, u)
        a->place[e->to] = (uint32_t)(e - a->ends);
    while (script_is_at(script, ':')) {
        if (!script_index(script, ":", a->piece->m, &v, err) ||
            !script_number(script, ":", &flow, err))
            return false;
        const uint32_t at = a->place[v];
        if (at < a->start[u] || at >= a->start[u + 1] || a->ends[at].to != v ||
            wide_abs(flow) > 2 * wide_abs(a->ends[at].weight))
            return FAIL(err, "no edge can carry that flow from vertex %d to vertex %d", u, v);
        set_flow(a, u, &a->ends[at], (int64_t)flow);
    }
    return cancel_point(a->start[u + 1] - a->start[u], err);
}

bool assignment_read_flows(assignment *a, span *script, error *err)
{
    for (;;) {
        while (script_take(script, ",t"))
            if (!read_flows_from(a, script, err))
                return false;
        const bool zero = script_take(script, ",z");
        if (!zero && !script_take(script, ",n"))
            return true;
        for (int32_t v = 0; v < a->piece->m; v++)
            EACH_END (e, a, v)
                set_pull(a, v, e, zero ? 0 : -2 * min64(e->weight, 0));
        if (!cancel_point(a->piece->edges.count, err))
            return false;
    }
}

/* Against the linear function, a point loses at each spin that opposes its gain, and on each edge
 * where one end does not have the sign that the other implies. With these literals it loses nothing
 * at their vertices and edges, and elsewhere what it lost before. */
bool assignment_persist(assignment *a, int32_t l, error *err)
{
    assert(assignment_value(a, l) == 0);
    int32_t end = a->depth;
    a->trail[end++] = l;
    a->vertices[l / 2].wanted = sign_of(l);
    for (int32_t k = a->depth; k < end; k++) {
        const int32_t v = a->trail[k] / 2, sign = sign_of(a->trail[k]);
        if (sign * assignment_gain(a, v) < 0 || assignment_locks(a, a->trail[k]) > 0)
            return FAIL(err, "literal %d implies literal %d, which may lose or break a row", l,
                        a->trail[k]);
        EACH_END (e, a, v) {
            vertex_state *const other = &a->vertices[e->to];
            const int64_t push = 2 * e->weight * sign - e->pull;
            if (other->sign != 0 || push == 0 || other->wanted * push > 0)
                continue;
            if (other->wanted != 0)
                return FAIL(err, "literal %d implies both signs of vertex %d", l, e->to);
            other->wanted = push > 0 ? 1 : -1;
            a->trail[end++] = 2 * e->to + (push < 0);
        }
    }
    while (a->depth < end) {
        a->vertices[a->trail[a->depth] / 2].wanted = 0;
        assignment_set(a, a->trail[a->depth]);
    }
    return true;
}
