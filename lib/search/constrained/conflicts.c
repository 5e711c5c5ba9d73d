/* The heaviest independent set, after NuMVC (Cai, Su, Luo and Sattar). The walk holds a set that is
 * worth more than the best, and works to rid it of conflicts: it adds the variable whose conflicts
 * weigh least for its profit, drops an end of a random conflict, and raises the weight of those
 * that remain. */
#include "search/constrained/method.h"

#include "core/base/memory.h"
#include "search/constrained/conflict_set.h"

#include <math.h>

enum {
    /* Steps without a better set that end the shortest walk, for each variable. */
    PATIENCE_PER_VARIABLE = 20,
    /* Beyond that, the graph takes more memory than the rows are worth. */
    MOST_ARCS = 100000000,
    MOST_STEPS = INT32_MAX / 2,
};

typedef struct __attribute__((aligned(64))) {
    conflict_set set;
    const int64_t *profit;
    int32_t *changed_at; /* for each variable, the step of its latest flip */
    float *scale;        /* one over its profit, or infinity if it cannot be added */
    int32_t step;
    int32_t barred; /* the variable that was dropped last, or -1 */
    int64_t score;
} conflict_walk;

typedef struct {
    conflict_graph graph;
    conflict_walk *walks;
    int32_t count;
} conflict_data;

static float scale_of(const conflict_walk *c, int32_t i)
{
    return c->profit[i] > 0 ? 1 / (float)c->profit[i] : INFINITY;
}

static void bar(conflict_walk *c, int32_t i)
{
    if (c->barred >= 0)
        c->scale[c->barred] = scale_of(c, c->barred);
    c->barred = i;
}

static void add(conflict_walk *c, int32_t i)
{
    conflict_set_add(&c->set, i);
    c->scale[i] = INFINITY;
    c->changed_at[i] = c->step;
    c->score += c->profit[i];
}

static void drop(conflict_walk *c, int32_t i)
{
    conflict_set_drop(&c->set, i);
    bar(c, i);
    c->changed_at[i] = c->step;
    c->score -= c->profit[i];
}

/* An end of a random conflict: one that has been disturbed since it joined (configuration
 * checking), then the one whose leaving helps most, and then the older. */
static int32_t choose_dropped(const conflict_walk *c, rng *r)
{
    const conflict_set *const s = &c->set;
    const int32_t *const ends = s->broken[rng_below(r, s->broken_count)].ends;
    const int32_t i = ends[0], j = ends[1];
    if (s->disturbed[i] != s->disturbed[j])
        return s->disturbed[i] ? i : j;
    const float first = (float)s->cost[i] * scale_of(c, i);
    const float second = (float)s->cost[j] * scale_of(c, j);
    return first > second || (first == second && c->changed_at[i] < c->changed_at[j]) ? i : j;
}

/* With as much of the start as holds no conflict, and then all that can be added freely. */
static void begin(conflict_walk *c, const uint64_t *start, rng *r)
{
    const int32_t n = c->set.n, turn = rng_below(r, n);
    conflict_set_reset(&c->set);
    c->score = c->step = 0;
    c->barred = -1;
    for (int32_t i = 0; i < c->set.padded; i++) {
        c->scale[i] = i < n ? scale_of(c, i) : INFINITY;
        c->changed_at[i] = -1 - rng_below(r, n);
    }
    for (int32_t k = 0; k < 2 * n; k++) {
        const int32_t i = (k + turn) % n;
        if (c->set.cost[i] == 0 && c->scale[i] < INFINITY && (k >= n || bits_get(start, i)))
            add(c, i);
    }
}

static void deliver(const uint64_t *x, const walk_job *walk)
{
    walker *const w = walk->walker->walkers;
    const int32_t count = bits_differences(w->x, x, w->land->n, w->scratch);
    for (int32_t k = 0; k < count; k++)
        row_walker_count_flip(walk->walker, w->scratch[k]);
    walk_note_point(walk->state, walk->walker);
}

static void take_step(conflict_walk *c, int64_t best, window seen, rng *r)
{
    const bool was_enough = c->score > best;
    const cost_view view = {c->set.cost, c->scale, c->changed_at, c->step};
    const int32_t i = kernels_of_rows(simd_active)->pick_least_cost(&view, seen);
    bar(c, -1);
    if (i >= 0)
        add(c, i);
    for (bool first = true; was_enough && c->set.broken_count > 0; first = false) {
        const int32_t j = choose_dropped(c, r);
        if (!first && c->score - c->profit[j] <= best)
            break;
        drop(c, j);
    }
    conflict_set_raise(&c->set);
    c->step++;
}

static void walk_on_conflicts(void *data, const walk_job *walk)
{
    conflict_walk *const c = &((conflict_data *)data)->walks[walk->worker];
    const walker *const w = walk->walker->walkers;
    rng *const r = &walk->job->random;
    const int64_t patience = PATIENCE_PER_VARIABLE * walk->length * c->set.n;
    int64_t best = -1, deadline = 0;
    begin(c, w->x, r);
    job_pace(walk->job, c->set.n);
    for (;;) {
        if (c->set.broken_count == 0 && c->score > best) {
            best = c->score;
            deadline = min64(c->step + patience, MOST_STEPS);
            deliver(c->set.x, walk);
        }
        if (c->step >= deadline || walk_is_over(walk->state) || !job_spend(walk->job, 1))
            return;
        take_step(c, best, walker_window(w, r), r);
    }
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    const structure *const s = &w->shape;
    const landscape *const land = w->land;
    const bool linear = land->pairs == 0 && (land->layout == LAYOUT_SPARSE || land->n <= BLOCK);
    conflict_data *d = NULL;
    if (w->task->score_goal != NULL || !linear || s->counts[ROW_CONFLICT] == 0 ||
        s->counts[ROW_CONFLICT] < s->model->rows.count || conflict_arcs(s) > MOST_ARCS)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    if (!conflict_graph_build(s, &d->graph, err) || !NEW(d->walks, w->size, err))
        return false;
    while (d->count < w->size) {
        conflict_walk *const c = &d->walks[d->count++];
        c->profit = land->linear;
        if (!conflict_set_init(&c->set, &d->graph, land->n, err) ||
            !NEW(c->changed_at, land->padded, err) || !NEW(c->scale, land->padded, err))
            return false;
    }
    /* Single flips are as good where profits differ, and they pass the next best sets too. */
    bool uniform = true;
    for (int32_t i = 0; i < land->n; i++)
        uniform &= land->linear[i] <= 1;
    *fit = w->task->count == 1 && uniform ? FIT_WHOLE : FIT_SOME;
    return true;
}

static void release(void *data)
{
    conflict_data *const d = data;
    for (int32_t k = 0; k < d->count; k++) {
        conflict_set_free(&d->walks[k].set);
        free(d->walks[k].changed_at);
        free(d->walks[k].scale);
    }
    free(d->walks);
    conflict_graph_free(&d->graph);
    free(d);
}

const walk_method conflict_method = {.prepare = prepare,
                                     .walk = walk_on_conflicts,
                                     .release = release,
                                     .memoryless = true,
                                     .pace = PACE_LENGTH};
