/* An edge has the length (1 - correlation) / 2 between literals of the same sign, and 1 less that
 * between the others. A cycle is violated if it is shorter than 1. The shortest one through a
 * vertex is two branches of its tree of shortest paths, each shorter than 1/2, and an edge between
 * them. A vertex that has been a start is left out of the later searches, so no cycle is found
 * twice. */
#include "prove/sparse/cycle_separation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

#define LEAST_VIOLATION 0.02
/* A light edge counts as this much longer, or as BIAS_TIMES_REACH over the reach if that is less.
 * Cycles of few and heavy edges gain most. */
#define MOST_LENGTH_BIAS 0.03
#define BIAS_TIMES_REACH 8.0

typedef struct {
    double distance;  /* with the bias */
    double lightness; /* of the edges of that path */
    literal reached;  /* on the shortest path */
    int32_t parent;
    int32_t branch; /* the vertex after the start on that path */
    int32_t search; /* that has written all this, from 1 */
    bool is_settled, is_used_up;
} label;

typedef struct {
    double distance;
    int32_t vertex;
} queued;

/* An edge that closes a violated cycle. */
typedef struct {
    int32_t a, b;
} closing;

typedef struct {
    const spin_graph *graph;
    const int32_t *pair_of;
    cycle_program *program;
    size_t reach;
    double length_bias;
    label *labels;
    queued *heap;
    size_t heap_size;
    closing *closings;
    scored_index *ranks;
    int32_t closing_count, search;
    literal *path;
} searcher;

static void push(searcher *s, queued item)
{
    size_t at = s->heap_size++;
    for (; at > 0 && item.distance < s->heap[(at - 1) / 2].distance; at = (at - 1) / 2)
        s->heap[at] = s->heap[(at - 1) / 2];
    s->heap[at] = item;
}

static int32_t pop(searcher *s)
{
    const int32_t nearest = s->heap[0].vertex;
    const queued last = s->heap[--s->heap_size];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < s->heap_size; at = child) {
        child += child + 1 < s->heap_size && s->heap[child + 1].distance < s->heap[child].distance;
        if (last.distance <= s->heap[child].distance)
            break;
        s->heap[at] = s->heap[child];
    }
    s->heap[at] = last;
    return nearest;
}

static void note_closing(searcher *s, int32_t a, int32_t b, double correlation, double lightness)
{
    const label *const first = &s->labels[a], *const second = &s->labels[b];
    const double across = (1 + literal_sign(first->reached ^ second->reached) * correlation) / 2;
    const double on_paths = first->lightness + second->lightness;
    const double violation =
        1 - (first->distance + second->distance - s->length_bias * on_paths) - across;
    if (violation < LEAST_VIOLATION || first->branch == second->branch || first->parent == b)
        return;
    /* That is what a step on this cycle alone would gain. */
    const double gain = violation * violation / fmax(on_paths + lightness, 1e-9);
    s->ranks[s->closing_count] = (scored_index){(int64_t)(1e9 * gain), s->closing_count};
    s->closings[s->closing_count++] = (closing){a, b};
}

static void settle(searcher *s, int32_t v)
{
    const spin_graph *const g = s->graph;
    label *const own = &s->labels[v];
    own->is_settled = true;
    EACH_EDGE (k, g, v) {
        const int32_t u = g->column[k];
        label *const other = &s->labels[u];
        if (other->is_used_up)
            continue;
        const double correlation = s->program->correlations[s->pair_of[k]];
        const double lightness = s->program->lightness[s->pair_of[k]];
        const double distance =
            own->distance + (1 - fabs(correlation)) / 2 + s->length_bias * lightness;
        const bool is_known = other->search == s->search;
        if (is_known && other->is_settled) {
            note_closing(s, v, u, correlation, lightness);
        } else if (distance < (is_known ? other->distance : (1 - LEAST_VIOLATION) / 2)) {
            *other = (label){.distance = distance,
                             .lightness = own->lightness + lightness,
                             .reached = literal_of(u, (own->reached & 1) != (correlation < 0)),
                             .parent = v,
                             .branch = own->parent < 0 ? u : own->branch,
                             .search = s->search};
            push(s, (queued){distance, u});
        }
    }
}

/* From the start down to one end of the edge, and from the other back up to the start's opposite.
 */
static cycle trace_cycle(const searcher *s, closing edge)
{
    int32_t length = 0;
    for (int32_t v = edge.a; v >= 0; v = s->labels[v].parent)
        length++;
    for (int32_t v = edge.a, at = length; v >= 0; v = s->labels[v].parent)
        s->path[--at] = s->labels[v].reached;
    for (int32_t v = edge.b; s->labels[v].parent >= 0; v = s->labels[v].parent)
        s->path[length++] = s->labels[v].reached ^ 1;
    return (cycle){s->path, length, 0};
}

static bool search_from(searcher *s, int32_t start, error *err)
{
    const spin_graph *const g = s->graph;
    s->search++;
    s->heap_size = 0;
    s->closing_count = 0;
    s->labels[start] = (label){
        .reached = literal_of(start, false), .parent = -1, .branch = start, .search = s->search};
    settle(s, start);
    const size_t branches = s->heap_size;
    size_t scanned = 0;
    while (s->heap_size > 0 && scanned < s->reach * branches) {
        const int32_t v = pop(s);
        if (s->labels[v].is_settled)
            continue;
        settle(s, v);
        scanned += graph_degree(g, v);
    }
    s->labels[start].is_used_up = true;
    sort_by_score(s->ranks, (size_t)s->closing_count);
    for (int32_t k = 0; k < s->closing_count && (size_t)k < (branches + 1) / 2; k++)
        if (!cycles_add(&s->program->cycles, trace_cycle(s, s->closings[s->ranks[k].index]), err))
            return false;
    return cancel_point(scanned + graph_degree(g, start), err);
}

bool cycles_separate(const spin_graph *g, const int32_t *pair_of, size_t reach, rng *random,
                     cycle_program *program, error *err)
{
    searcher s = {.graph = g,
                  .pair_of = pair_of,
                  .program = program,
                  .reach = reach,
                  .length_bias = fmin(MOST_LENGTH_BIAS, BIAS_TIMES_REACH / (double)reach)};
    int32_t *starts = NULL;
    bool ok = NEW(s.labels, g->m, err) && NEW(s.heap, graph_arcs(g), err) &&
              NEW(s.closings, graph_arcs(g) / 2, err) && NEW(s.ranks, graph_arcs(g) / 2, err) &&
              NEW(s.path, g->m, err) && NEW(starts, g->m, err);
    /* Vertex 0 comes first, as all searches would run through it. */
    for (int32_t v = 1; ok && v < g->m; v++) {
        const int32_t other = 1 + rng_below(random, v);
        starts[v] = starts[other];
        starts[other] = v;
    }
    for (int32_t k = 0; ok && k < g->m; k++)
        ok = search_from(&s, starts[k], err);
    free(s.labels);
    free(s.heap);
    free(s.closings);
    free(s.ranks);
    free(s.path);
    free(starts);
    return ok;
}
