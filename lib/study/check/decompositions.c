#include "study/check/decompositions.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/base/order.h"
#include "prove/sparse/exact_split.h"
#include "prove/spin/model.h"

#include <math.h>

/* Of the absolute weights in a region, so that no sum in it overflows. */
#define MOST_REGION_SIZE ((int128)3 << 60)

typedef struct {
    int32_t a, b;
    int128 weight;
} weighted_pair;

typedef struct {
    working_model working;
    spin_model model;
    int32_t shift;
    weighted_pair *pairs; /* of all regions so far; those of the last are by positions at first */
    size_t count, capacity;
    int32_t *members, *position; /* of the region at hand; a position of 0 is outside it */
    int32_t size;
    int32_t *identity, *place;
    max_sum work;
    int128 total;
} verifier;

static bool add_pair(verifier *v, weighted_pair pair, error *err)
{
    if (!RESERVE(v->pairs, v->capacity, v->count + 1, err))
        return false;
    v->pairs[v->count++] = pair;
    return true;
}

static bool take_number(span *rest, int64_t least, int64_t most, int64_t *number)
{
    if (rest->text == NULL)
        return false;
    const span word = span_take_until(rest, ':');
    return number_parse_int(word.text, word.length, number) && *number >= least && *number <= most;
}

static bool parse_member(verifier *v, span word, error *err)
{
    const int64_t last = v->model.graph.m - 1;
    span rest = word;
    int64_t vertex = 0, other = 0, weight = 0;
    bool valid = take_number(&rest, 1, last, &vertex) && v->position[vertex] == 0;
    for (int32_t before = -1; valid && rest.text != NULL; before = v->position[other]) {
        valid = take_number(&rest, 0, last, &other) &&
                take_number(&rest, -INT64_MAX, INT64_MAX, &weight) &&
                (other == 0 || v->position[other] != 0) && v->position[other] > before;
        if (!valid)
            break;
        if (!add_pair(v, (weighted_pair){v->position[other], v->size, weight}, err))
            return false;
    }
    if (!valid)
        return FAIL(err,
                    "\"%.*s\" is not a new vertex with weights to earlier ones, in their order",
                    SPAN_SHOWN(word));
    v->position[vertex] = v->size;
    v->members[v->size++] = (int32_t)vertex;
    return true;
}

/* The graph of the pairs from `first` on. */
static bool build_region(const verifier *v, size_t first, spin_graph *g, error *err)
{
    if (!graph_allocate(g, v->size, 2 * (v->count - first), err))
        return false;
    int128 size = 0;
    for (const weighted_pair *p = v->pairs + first; p < v->pairs + v->count; p++) {
        g->start[p->a + 2]++;
        g->start[p->b + 2]++;
        size += p->weight < 0 ? -p->weight : p->weight;
    }
    for (int32_t i = 0; i < g->m; i++)
        g->start[i + 2] += g->start[i + 1];
    for (const weighted_pair *p = v->pairs + first; p < v->pairs + v->count; p++) {
        const size_t forth = g->start[p->a + 1]++, back = g->start[p->b + 1]++;
        g->column[forth] = p->b;
        g->column[back] = p->a;
        g->weight[forth] = g->weight[back] = (int64_t)p->weight;
    }
    return size <= MOST_REGION_SIZE || FAIL(err, "the weights of a region are too large");
}

static bool add_maximum(verifier *v, const spin_graph *g, error *err)
{
    bucket_tree tree;
    int64_t *weights = NULL, maximum = 0;
    bool fits = false;
    bool ok = buckets_build(&(subgraph){g, v->identity, g->m, v->place, 0}, MAX_ENTRIES, &tree,
                            &fits, err);
    ok = ok && (fits || FAIL(err, "a region is too wide to maximise"));
    ok = ok && NEW(weights, tree.slots, err);
    if (ok)
        buckets_load(&tree, g, v->place, weights);
    ok = ok && max_sum_solve(&v->work, &tree, weights, &maximum, err);
    v->total += maximum;
    free(weights);
    buckets_free(&tree);
    return ok;
}

static bool add_region(verifier *v, span rest, error *err)
{
    const size_t first = v->count;
    v->size = 1;
    while (rest.text != NULL)
        if (!parse_member(v, span_take_until(&rest, ','), err))
            return false;
    spin_graph g;
    const bool ok = build_region(v, first, &g, err) && add_maximum(v, &g, err);
    graph_free(&g);
    for (weighted_pair *p = v->pairs + first; p < v->pairs + v->count; p++) {
        const int32_t a = v->members[p->a], b = v->members[p->b];
        *p = (weighted_pair){a < b ? a : b, a < b ? b : a, p->weight};
    }
    for (int32_t k = 1; k < v->size; k++)
        v->position[v->members[k]] = 0;
    return ok;
}

static int by_vertices(const void *left, const void *right)
{
    const weighted_pair *const p = left, *const q = right;
    return p->a != q->a ? ORDER(p->a, q->a) : ORDER(p->b, q->b);
}

/* Adds the size of each difference between the graph's weight and the regions' together. */
static bool add_differences(verifier *v, error *err)
{
    const spin_graph *const g = &v->model.graph;
    const int128 scale = (int128)1 << v->shift;
    for (int32_t i = 0; i < g->m; i++)
        EACH_EDGE (k, g, i)
            if (g->column[k] > i &&
                !add_pair(v, (weighted_pair){i, g->column[k], -scale * g->weight[k]}, err))
                return false;
    if (v->count > 0)
        qsort(v->pairs, v->count, sizeof *v->pairs, by_vertices);
    int128 difference = 0;
    for (size_t k = 0; k < v->count; k++) {
        difference += v->pairs[k].weight;
        if (k + 1 < v->count && by_vertices(&v->pairs[k], &v->pairs[k + 1]) == 0)
            continue;
        v->total += difference < 0 ? -difference : difference;
        difference = 0;
    }
    return true;
}

static bool add_all(verifier *v, const record *r, error *err)
{
    const int32_t m = v->model.graph.m;
    double unit = 0;
    record_number(r, "unit", &unit);
    while (v->shift <= MAX_SPLIT_SHIFT && ldexp(v->model.unit, -v->shift) != unit)
        v->shift++;
    if (v->shift > MAX_SPLIT_SHIFT)
        return FAIL(err, "its unit is not that of the model over a power of two");
    if (!NEW(v->members, m, err) || !NEW(v->position, m, err) || !NEW(v->identity, m, err) ||
        !NEW(v->place, m, err) || !RESERVE(v->pairs, v->capacity, 1, err))
        return false;
    for (int32_t i = 0; i < m; i++)
        v->identity[i] = i;
    for (span rest = record_find(r, "regions"); rest.text != NULL;)
        if (!add_region(v, span_take_until(&rest, '/'), err))
            return false;
    return add_differences(v, err);
}

bool check_decomposition(audit *a, const record *r, double *bound, error *err)
{
    const problem *const p = a->problem;
    int64_t fixings = 0;
    record_int(r, "fixings", &fixings);
    if ((size_t)fixings > records_count(&p->records, "fix"))
        return FAIL_IN(p, r, err, "the decomposition rests on more fix records than there are");
    verifier v = {0};
    bool ok = working_objective(p, 0, (size_t)fixings, &v.working, err) &&
              spin_model_build(&v.working, &v.model, err);
    error cause;
    if (ok && !add_all(&v, r, &cause))
        ok = memory_ran_out(&cause)
                 ? FAIL(err, "%s", cause.message)
                 : FAIL_IN(p, r, err, "the decomposition is not valid: %s", cause.message);
    if (ok) {
        const spin_graph *const g = &v.model.graph;
        const int128 sum = g->constant + (v.total >> v.shift), trivial = graph_trivial_bound(g);
        const objective_bound proven = spin_model_bound(
            &v.model, lattice_floor(graph_lattice(g), (int64_t)(sum < trivial ? sum : trivial)));
        audit_prove(a, proven, (size_t)fixings);
        *bound = proven.value;
    }
    free(v.pairs);
    free(v.members);
    free(v.position);
    free(v.identity);
    free(v.place);
    max_sum_free(&v.work);
    graph_free(&v.model.graph);
    working_free(&v.working);
    return ok;
}
