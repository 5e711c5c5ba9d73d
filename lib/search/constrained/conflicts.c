/* The heaviest independent set, after NuMVC (Cai, Su, Luo and Sattar). The walk holds a set that is
 * worth more than the best, and works to rid it of conflicts: it adds the variable whose conflicts
 * weigh least for its profit, drops an end of a random conflict, and raises the weight of those
 * that remain. */
#include "search/constrained/method.h"

#include "core/base/memory.h"
#include "search/structure/conflict_graph.h"

#include <math.h>

enum {
    /* Steps without a better set that end the shortest walk, for each variable. */
    PATIENCE_PER_VARIABLE = 10,
    /* Beyond that, the graph takes more memory than the rows are worth. */
    MOST_ARCS = 200000000,
    /* Once the mean weight is half the number of variables, all shrink to so many tenths. */
    REMEMBERED_TENTHS = 3,
};

typedef struct {
    int32_t *weight;     /* of each arc */
    int32_t *place;      /* of each broken arc among `broken`, at both of its directions */
    int32_t *broken;     /* one arc for each conflict within the set */
    int32_t *cost;       /* for each variable, the weight of its arcs into the set */
    int32_t *changed_at; /* the step of its latest flip */
    float *scale;        /* one over its profit, or infinity if it cannot be added */
    uint8_t *state;      /* IN_SET and DISTURBED */
    uint64_t *x;
} conflict_arrays;

/* A variable may be dropped only if a neighbour has flipped since it was added. */
enum { IN_SET = 1, DISTURBED = 2 };

typedef struct {
    conflict_graph graph;
    const landscape *land;
    conflict_arrays *arrays;
    int32_t array_count;
} conflict_data;

typedef struct {
    conflict_graph g;
    conflict_arrays a;
    const int64_t *profit;
    int32_t n, step, broken_count;
    int64_t score, total_weight;
} conflict_walk;

static float scale_of(const conflict_walk *c, int32_t i)
{
    return c->profit[i] > 0 ? 1 / (float)c->profit[i] : INFINITY;
}

static void add(conflict_walk *c, int32_t i)
{
    const conflict_arrays a = c->a;
    for (int32_t arc = c->g.start[i], end = c->g.start[i + 1]; arc < end; arc++) {
        const int32_t j = c->g.head[arc];
        a.cost[j] += a.weight[arc];
        if (__builtin_expect(a.state[j], 0)) {
            a.state[j] |= DISTURBED;
            a.place[arc] = a.place[c->g.twin[arc]] = c->broken_count;
            a.broken[c->broken_count++] = arc;
        }
    }
    a.state[i] = IN_SET;
    a.scale[i] = INFINITY;
    a.changed_at[i] = c->step;
    bits_flip(a.x, i);
    c->score += c->profit[i];
}

/* The variable stays barred from the set until its scale is restored. */
static void drop(conflict_walk *c, int32_t i)
{
    const conflict_arrays a = c->a;
    for (int32_t arc = c->g.start[i], end = c->g.start[i + 1]; arc < end; arc++) {
        const int32_t j = c->g.head[arc];
        a.cost[j] -= a.weight[arc];
        if (__builtin_expect(a.state[j], 0)) {
            const int32_t last = a.broken[--c->broken_count];
            a.state[j] |= DISTURBED;
            a.broken[a.place[arc]] = last;
            a.place[last] = a.place[c->g.twin[last]] = a.place[arc];
        }
    }
    a.state[i] = 0;
    a.changed_at[i] = c->step;
    bits_flip(a.x, i);
    c->score -= c->profit[i];
}

/* The end of a random conflict whose leaving helps most, the older among equals. */
static int32_t choose_dropped(const conflict_walk *c, rng *r)
{
    const conflict_arrays a = c->a;
    const int32_t arc = a.broken[rng_below(r, c->broken_count)];
    const int32_t i = c->g.head[arc], j = c->g.head[c->g.twin[arc]];
    if (a.state[i] != a.state[j])
        return a.state[i] & DISTURBED ? i : j;
    const float first = (float)a.cost[i] * scale_of(c, i),
                second = (float)a.cost[j] * scale_of(c, j);
    return first > second || (first == second && a.changed_at[i] < a.changed_at[j]) ? i : j;
}

static void forget(conflict_walk *c)
{
    c->total_weight = 0;
    for (int32_t i = 0; i < c->n; i++) {
        c->a.cost[i] = 0;
        for (int32_t arc = c->g.start[i]; arc < c->g.start[i + 1]; arc++) {
            c->a.weight[arc] = 1 + (int32_t)((int64_t)c->a.weight[arc] * REMEMBERED_TENTHS / 10);
            c->total_weight += c->a.weight[arc];
            c->a.cost[i] += c->a.state[c->g.head[arc]] != 0 ? c->a.weight[arc] : 0;
        }
    }
}

static void raise_weights(conflict_walk *c)
{
    for (int32_t k = 0; k < c->broken_count; k++) {
        const int32_t arc = c->a.broken[k], twin = c->g.twin[arc];
        c->a.weight[arc]++;
        c->a.weight[twin]++;
        c->a.cost[c->g.head[arc]]++;
        c->a.cost[c->g.head[twin]]++;
    }
    c->total_weight += 2 * (int64_t)c->broken_count;
    /* No cost exceeds the total, so the second limit keeps them all in range. */
    if (c->total_weight > min64((int64_t)c->g.start[c->n] * c->n / 2, INT32_MAX / 2))
        forget(c);
}

static conflict_walk begin(const conflict_data *d, const walk_job *walk)
{
    conflict_walk c = {
        .g = d->graph, .a = d->arrays[walk->worker], .profit = d->land->linear, .n = d->land->n};
    c.total_weight = c.g.start[c.n];
    for (int32_t arc = 0; arc < c.g.start[c.n]; arc++)
        c.a.weight[arc] = 1;
    memset(c.a.x, 0, bits_words(c.n) * sizeof *c.a.x);
    for (int32_t i = 0; i < d->land->padded; i++) {
        c.a.cost[i] = c.a.state[i] = 0;
        c.a.scale[i] = i < c.n ? scale_of(&c, i) : INFINITY;
        c.a.changed_at[i] = -1 - rng_below(&walk->job->random, c.n);
    }
    for (int32_t pass = 0; pass < 2; pass++)
        for (int32_t i = 0; i < c.n; i++)
            if (c.a.cost[i] == 0 && c.a.scale[i] < INFINITY &&
                (pass > 0 || bits_get(walk->walker->walkers->x, i)))
                add(&c, i);
    return c;
}

static void deliver(const uint64_t *x, const walk_job *walk)
{
    row_walker *const w = walk->walker;
    const int32_t count =
        bits_differences(w->walkers->x, x, w->walkers->land->n, w->walkers->scratch);
    for (int32_t k = 0; k < count; k++)
        row_walker_count_flip(w, w->walkers->scratch[k]);
    walk_note_point(walk->state, w);
}

static void walk_on_conflicts(void *data, const walk_job *walk)
{
    conflict_walk c = begin(data, walk);
    rng *const r = &walk->job->random;
    const cost_picker pick = kernels_of_rows(simd_active)->pick_least_cost;
    const int64_t patience = min64(PATIENCE_PER_VARIABLE * walk->length * c.n, INT32_MAX / 4);
    int64_t best = -1, deadline = patience;
    int32_t barred = -1;
    job_pace(walk->job, c.n);
    for (; c.step < min64(deadline, INT32_MAX) && job_spend(walk->job, 1); c.step++) {
        if (c.broken_count == 0 && c.score > best) {
            best = c.score;
            deadline = c.step + patience;
            deliver(c.a.x, walk);
            if (walk_is_over(walk->state))
                return;
        }
        const bool was_enough = c.score > best;
        const cost_view view = {c.a.cost, c.a.scale, c.a.changed_at};
        const int32_t i = pick(&view, walker_window(walk->walker->walkers, r));
        if (barred >= 0)
            c.a.scale[barred] = scale_of(&c, barred);
        barred = -1;
        if (i >= 0)
            add(&c, i);
        for (bool first = true; was_enough && c.broken_count > 0; first = false) {
            const int32_t j = choose_dropped(&c, r);
            if (!first && c.score - c.profit[j] <= best)
                break;
            if (barred >= 0)
                c.a.scale[barred] = scale_of(&c, barred);
            drop(&c, j);
            barred = j;
        }
        raise_weights(&c);
    }
    if (c.broken_count == 0 && c.score > best)
        deliver(c.a.x, walk);
}

static bool arrays_init(conflict_arrays *a, int32_t padded, int32_t arcs, error *err)
{
    return NEW(a->weight, arcs, err) && NEW(a->place, arcs, err) && NEW(a->broken, arcs / 2, err) &&
           NEW(a->cost, padded, err) && NEW(a->changed_at, padded, err) &&
           NEW(a->scale, padded, err) && NEW(a->state, padded, err) &&
           NEW(a->x, bits_words(padded), err);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    const structure *const s = &w->shape;
    conflict_data *d = NULL;
    if (w->task->score_goal != NULL || w->land->pairs > 0 || s->counts[ROW_CONFLICT] == 0 ||
        s->counts[ROW_CONFLICT] < s->model->rows.count || conflict_arcs(s) > MOST_ARCS)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    d->land = w->land;
    if (!conflict_graph_build(s, &d->graph, err) || !NEW(d->arrays, w->size, err))
        return false;
    while (d->array_count < w->size)
        if (!arrays_init(&d->arrays[d->array_count++], w->land->padded, d->graph.start[w->land->n],
                         err))
            return false;
    /* Single flips are as good where profits differ, and they pass the next best sets too. */
    bool uniform = true;
    for (int32_t i = 0; i < w->land->n; i++)
        uniform &= w->land->linear[i] <= 1;
    *fit = w->task->count == 1 && uniform ? FIT_WHOLE : FIT_SOME;
    return true;
}

static void release(void *data)
{
    conflict_data *const d = data;
    for (int32_t k = 0; k < d->array_count; k++) {
        const conflict_arrays a = d->arrays[k];
        free(a.weight);
        free(a.place);
        free(a.broken);
        free(a.cost);
        free(a.changed_at);
        free(a.scale);
        free(a.state);
        free(a.x);
    }
    free(d->arrays);
    conflict_graph_free(&d->graph);
    free(d);
}

const walk_method conflict_method = {.prepare = prepare,
                                     .walk = walk_on_conflicts,
                                     .release = release,
                                     .memoryless = true,
                                     .grows = true};
