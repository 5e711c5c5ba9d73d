#include "prove/sparse/min_fill.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

/* No table of so many vertices fits in any budget. */
enum { HOPELESS_DEGREE = 40, LOW_WIDTH = 3 };

typedef struct {
    int32_t *neighbours; /* without vertex 0, which is eliminated last whatever it touches */
    int32_t degree, capacity;
    int64_t fill; /* pairs of neighbours that are not adjacent */
    int64_t key;  /* by which it stands in the heap */
    int32_t heap_position, mark;
    bool has_field, owns_list;
} vertex_state;

typedef struct {
    vertex_state *at;
    int32_t *lists, *heap, *order;
    int32_t heap_size, stamp;
    int32_t most_width; /* for a partial order, and otherwise 0 */
} eliminator;

static bool precedes(const eliminator *e, int32_t a, int32_t b)
{
    return e->at[a].key != e->at[b].key ? e->at[a].key < e->at[b].key : a > b;
}

static void put(eliminator *e, int32_t position, int32_t v)
{
    e->heap[position] = v;
    e->at[v].heap_position = position;
}

static int64_t key_of(const eliminator *e, const vertex_state *s)
{
    const int32_t width = s->degree + s->has_field;
    if (e->most_width > 0 && width <= LOW_WIDTH)
        return width - HOPELESS_DEGREE;
    const bool too_wide = e->most_width > 0 ? width > e->most_width : s->degree >= HOPELESS_DEGREE;
    return too_wide ? INT64_MAX : s->fill * HOPELESS_DEGREE + s->degree;
}

/* Moves the vertex to the place in the heap that its fill and degree now give it. */
static void reposition(eliminator *e, int32_t v)
{
    vertex_state *const s = &e->at[v];
    s->key = key_of(e, s);
    int32_t at = s->heap_position;
    for (; at > 0 && precedes(e, v, e->heap[(at - 1) / 2]); at = (at - 1) / 2)
        put(e, at, e->heap[(at - 1) / 2]);
    for (int32_t child; (child = 2 * at + 1) < e->heap_size; at = child) {
        child += child + 1 < e->heap_size && precedes(e, e->heap[child + 1], e->heap[child]);
        if (!precedes(e, e->heap[child], v))
            break;
        put(e, at, e->heap[child]);
    }
    put(e, at, v);
}

static void mark_neighbours(eliminator *e, int32_t v)
{
    e->stamp++;
    for (int32_t k = 0; k < e->at[v].degree; k++)
        e->at[e->at[v].neighbours[k]].mark = e->stamp;
}

static void list_neighbours(eliminator *e, const subgraph *sub)
{
    const spin_graph *const g = sub->graph;
    for (int32_t v = 1; v < sub->count; v++)
        sub->place[sub->members[v]] = v;
    int32_t *next = e->lists;
    for (int32_t v = 1; v < sub->count; v++) {
        vertex_state *const s = &e->at[v];
        s->neighbours = next;
        s->capacity = 2 * (int32_t)graph_degree(g, sub->members[v]);
        next += s->capacity;
        EACH_EDGE (k, g, sub->members[v]) {
            s->has_field |= g->column[k] == 0;
            if (sub->place[g->column[k]] != 0)
                s->neighbours[s->degree++] = sub->place[g->column[k]];
        }
        /* Twice the fill, until the triangles are counted. */
        s->fill = (int64_t)s->degree * (s->degree - 1);
    }
    for (int32_t v = 1; v < sub->count; v++)
        sub->place[sub->members[v]] = 0;
}

/* Each edge is looked at from the end of higher degree, so a hub's list is read only once. */
static bool count_fill(eliminator *e, int32_t count, error *err)
{
    for (int32_t v = 1; v < count; v++) {
        vertex_state *const s = &e->at[v];
        mark_neighbours(e, v);
        for (int32_t k = 0; k < s->degree; k++) {
            vertex_state *const other = &e->at[s->neighbours[k]];
            if (other->degree > s->degree || (other->degree == s->degree && other > s))
                continue;
            int32_t common = 0;
            for (int32_t j = 0; j < other->degree; j++)
                common += e->at[other->neighbours[j]].mark == e->stamp;
            s->fill -= common;
            other->fill -= common;
            if (!cancel_point((size_t)other->degree, err))
                return false;
        }
    }
    for (int32_t v = 1; v < count; v++) {
        e->at[v].fill /= 2;
        put(e, e->heap_size++, v);
        reposition(e, v);
    }
    return true;
}

static bool append(vertex_state *s, int32_t neighbour, error *err)
{
    if (s->degree == s->capacity) {
        int32_t *longer = NULL;
        if (!NEW(longer, 2 * s->capacity, err))
            return false;
        memcpy(longer, s->neighbours, (size_t)s->degree * sizeof *longer);
        if (s->owns_list)
            free(s->neighbours);
        s->neighbours = longer;
        s->capacity *= 2;
        s->owns_list = true;
    }
    s->neighbours[s->degree++] = neighbour;
    return true;
}

/* Adds an edge while v is eliminated. The neighbours of a are marked. */
static bool join(eliminator *e, int32_t v, int32_t a, int32_t b, error *err)
{
    vertex_state *const first = &e->at[a], *const second = &e->at[b];
    int32_t common = 0;
    for (int32_t k = 0; k < second->degree; k++) {
        const int32_t w = second->neighbours[k];
        if (e->at[w].mark != e->stamp)
            continue;
        common++;
        e->at[w].fill--;
        if (w != v)
            reposition(e, w);
    }
    first->fill += first->degree - common;
    second->fill += second->degree - common;
    second->mark = e->stamp;
    return append(first, b, err) && append(second, a, err);
}

static bool eliminate(eliminator *e, int32_t v, error *err)
{
    const vertex_state *const s = &e->at[v];
    for (int32_t i = 0; i + 1 < s->degree && s->fill > 0; i++) {
        mark_neighbours(e, s->neighbours[i]);
        for (int32_t j = i + 1; j < s->degree; j++)
            if (e->at[s->neighbours[j]].mark != e->stamp &&
                !join(e, v, s->neighbours[i], s->neighbours[j], err))
                return false;
    }
    assert(s->fill == 0);
    size_t work = 1;
    for (int32_t i = 0; i < s->degree; i++) {
        vertex_state *const other = &e->at[s->neighbours[i]];
        int32_t k = other->degree - 1;
        while (other->neighbours[k] != v)
            k--;
        work += (size_t)other->degree;
        other->fill -= other->degree - s->degree;
        other->neighbours[k] = other->neighbours[--other->degree];
        reposition(e, s->neighbours[i]);
    }
    return cancel_point(work, err);
}

/* Those that do not fit stay in the heap. */
static bool eliminate_all(eliminator *e, int64_t most_entries, error *err)
{
    while (e->heap_size > 0) {
        const int32_t v = e->heap[0];
        const vertex_state *const s = &e->at[v];
        if (s->key == INT64_MAX)
            return true;
        most_entries -= INT64_C(1) << max64(s->degree + s->has_field, 1);
        if (most_entries < 0)
            return true;
        e->order[e->heap_size--] = v;
        if (e->heap_size > 0) {
            put(e, 0, e->heap[e->heap_size]);
            reposition(e, e->heap[0]);
        }
        for (int32_t k = 0; k < s->degree; k++)
            e->at[s->neighbours[k]].has_field |= s->has_field;
        if (!eliminate(e, v, err))
            return false;
    }
    return true;
}

/* Sets `left` to the number that it could not eliminate. Unless the order may be partial, the
 * members then stay as they are. */
static bool find_order(const subgraph *sub, int64_t most_entries, int32_t most_width, int32_t *left,
                       error *err)
{
    assert(sub->count >= 1 && sub->members[0] == 0);
    size_t arcs = 0;
    for (int32_t v = 1; v < sub->count; v++)
        arcs += graph_degree(sub->graph, sub->members[v]);
    *left = sub->count - 1;
    /* Each edge of the graph would need a place in some table. */
    if (sub->count == sub->graph->m && arcs > (size_t)sub->count * HOPELESS_DEGREE)
        return true;
    eliminator e = {.most_width = most_width};
    bool ok = NEW(e.at, sub->count, err) && NEW(e.lists, 2 * arcs, err) &&
              NEW(e.heap, sub->count, err) && NEW(e.order, sub->count, err);
    if (ok)
        list_neighbours(&e, sub);
    ok = ok && count_fill(&e, sub->count, err);
    ok = ok && eliminate_all(&e, most_entries, err);
    if (ok && (e.heap_size == 0 || most_width > 0)) {
        *left = e.heap_size;
        for (int32_t k = 1; k < sub->count; k++)
            e.order[k] = sub->members[k <= *left ? e.heap[k - 1] : e.order[k]];
        memcpy(sub->members, e.order, (size_t)sub->count * sizeof *e.order);
    }
    for (int32_t v = 1; e.at != NULL && v < sub->count; v++)
        if (e.at[v].owns_list)
            free(e.at[v].neighbours);
    free(e.at);
    free(e.lists);
    free(e.heap);
    free(e.order);
    return ok;
}

bool min_fill_order(const subgraph *sub, int64_t most_entries, bool *fits, error *err)
{
    int32_t left = 0;
    const bool ok = find_order(sub, most_entries, 0, &left, err);
    *fits = ok && left == 0;
    return ok;
}

bool min_fill_partial_order(subgraph *sub, int32_t most_width, error *err)
{
    return find_order(sub, INT64_MAX, most_width, &sub->kept, err);
}
