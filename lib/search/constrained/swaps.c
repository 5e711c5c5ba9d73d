/* Robust tabu search (Taillard) on one permutation, with all other variables held. Exchanging the
 * places of two items turns two variables off and two on, and gains the difference of their fields
 * plus their pairs. Those pairs are kept in a table, so a step looks at every swap in constant time
 * each. The objective needs no product form. */
#include "search/constrained/method.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/constrained/pairs.h"

enum {
    /* Steps without a better point that end the shortest walk, for each item. */
    PATIENCE_PER_ITEM = 4,
    MOVES_PER_STEP = 2,
};

/* The pairs of a swap that needs a missing cell. No sum of fields makes up for it. */
#define NO_SWAP (-(INT64_C(1) << 62))

/* The next three have an entry for each i < j, at i * size + j. */
typedef struct {
    int32_t *first_on, *second_on; /* the variables that put i in the place of j, and j in i's */
    int64_t *pairs;
    int32_t *on;      /* each item's variable */
    int64_t *held;    /* its field */
    int64_t *free_at; /* for each variable, the step from which it may come on again */
} swap_table;

typedef struct {
    const structure *shape;
    int32_t *candidates, count; /* the permutations that no other row touches */
    bool inner_pairs;           /* some term joins two variables of one item or one place */
    swap_table *tables;
    int32_t table_count;
} swap_data;

typedef struct {
    const permutation *p;
    int32_t *place_of, *item_at;
    bool inner_pairs;
    swap_table t;
    walker *w;
    int64_t step;
} swap_walk;

static void tabulate(const swap_walk *s, int32_t a, int32_t b)
{
    const int32_t size = s->p->size, i = a < b ? a : b, j = a < b ? b : a, at = i * size + j;
    const int32_t first = s->p->cells[i * size + s->place_of[j]];
    const int32_t second = s->p->cells[j * size + s->place_of[i]];
    const landscape *const land = s->w->land;
    if (first < 0 || second < 0) {
        s->t.first_on[at] = s->t.second_on[at] = s->t.on[i];
        s->t.pairs[at] = NO_SWAP;
        return;
    }
    s->t.first_on[at] = first;
    s->t.second_on[at] = second;
    /* The rows of item a are the ones in the cache. */
    s->t.pairs[at] = landscape_pair(land, s->t.on[a], s->t.on[b]) +
                     landscape_pair(land, a < b ? first : second, a < b ? second : first);
    if (s->inner_pairs)
        s->t.pairs[at] -=
            landscape_pair(land, s->t.on[i], first) + landscape_pair(land, s->t.on[i], second) +
            landscape_pair(land, s->t.on[j], first) + landscape_pair(land, s->t.on[j], second);
}

/* The position of the best swap that is not tabu or gains more than `aspiration`, or -1. A swap is
 * tabu if it takes both items back to places that they have lately left. */
static inline __attribute__((always_inline)) int32_t pick(const swap_walk *s, lane type,
                                                          int64_t aspiration, int32_t turn)
{
    const int32_t size = s->p->size;
    const swap_table t = s->t;
    const void *const field = s->w->arrays.field;
    for (int32_t i = 0; i < size; i++)
        t.held[i] = lane_get(field, type, (size_t)t.on[i]);
    int32_t chosen = -1;
    int64_t best = NO_SWAP / 2;
    for (int32_t k = 0; k < size; k++) {
        const int32_t i = k + turn < size ? k + turn : k + turn - size;
        const int32_t *const first = t.first_on + i * size, *const second = t.second_on + i * size;
        const int64_t *const pairs = t.pairs + i * size;
        int64_t bar = best + t.held[i];
        for (ptrdiff_t j = i + 1; j < size; j++) {
            const int64_t gain = lane_get(field, type, (size_t)first[j]) +
                                 lane_get(field, type, (size_t)second[j]) + pairs[j] - t.held[j];
            if (__builtin_expect(gain > bar, false) &&
                (gain - t.held[i] > aspiration || t.free_at[first[j]] <= s->step ||
                 t.free_at[second[j]] <= s->step)) {
                bar = gain;
                chosen = i * size + (int32_t)j;
            }
        }
        best = bar - t.held[i];
    }
    return chosen;
}

static void swap(const swap_walk *s, int32_t at)
{
    const int32_t size = s->p->size, i = at / size, j = at % size;
    walker_flip(s->w, s->t.on[i]);
    walker_flip(s->w, s->t.on[j]);
    s->t.on[i] = s->t.first_on[at];
    s->t.on[j] = s->t.second_on[at];
    walker_flip(s->w, s->t.on[i]);
    walker_flip(s->w, s->t.on[j]);
    const int32_t place = s->place_of[i];
    s->place_of[i] = s->place_of[j];
    s->place_of[j] = place;
    s->item_at[s->place_of[i]] = i;
    s->item_at[s->place_of[j]] = j;
    for (int32_t other = 0; other < size; other++) {
        if (other != i)
            tabulate(s, i, other);
        if (other != i && other != j)
            tabulate(s, j, other);
    }
}

static swap_walk begin(const swap_data *d, const walk_job *walk)
{
    const int32_t which = d->candidates[rng_below(&walk->job->random, d->count)];
    const assignment *const a = &walk->walker->assignment;
    const swap_walk s = {.p = &d->shape->permutations[which],
                         .place_of = a->place_of + a->first_item[which],
                         .item_at = a->item_at + a->first_item[which],
                         .inner_pairs = d->inner_pairs,
                         .t = d->tables[walk->worker],
                         .w = walk->walker->walkers};
    memset(s.t.free_at, 0, (size_t)s.w->land->n * sizeof *s.t.free_at);
    for (int32_t i = 0; i < s.p->size; i++) {
        s.t.on[i] = s.p->cells[i * s.p->size + s.place_of[i]];
        for (int32_t j = 0; j < i; j++)
            tabulate(&s, i, j);
    }
    return s;
}

static void walk_with_swaps(void *data, const walk_job *walk)
{
    swap_walk s = begin(data, walk);
    rng *const r = &walk->job->random;
    const int32_t size = s.p->size;
    /* Flat objectives want a long tenure and rugged ones a short one, so each walk draws its own.
     */
    const int32_t tenure = 2 + (size << rng_below(r, 4)) / 4;
    const int64_t patience = PATIENCE_PER_ITEM * size * walk->length;
    job_pace(walk->job, 4.0 * size * size);
    int64_t best = s.w->score;
    for (int64_t deadline = patience;
         s.step < deadline && !walk_is_over(walk->state) && job_spend(walk->job, MOVES_PER_STEP);
         s.step++) {
        const int64_t aspiration = (best - s.w->score) >> s.w->land->shift;
        const int32_t turn = rng_below(r, size);
        const int32_t at = s.w->type == LANE_16   ? pick(&s, LANE_16, aspiration, turn)
                           : s.w->type == LANE_32 ? pick(&s, LANE_32, aspiration, turn)
                                                  : pick(&s, LANE_64, aspiration, turn);
        if (at < 0)
            continue;
        s.t.free_at[s.t.on[at / size]] = s.step + 2 + rng_below(r, tenure);
        s.t.free_at[s.t.on[at % size]] = s.step + 2 + rng_below(r, tenure);
        swap(&s, at);
        walk_note_point(walk->state, walk->walker);
        if (s.w->score > best) {
            best = s.w->score;
            deadline = s.step + patience;
        }
    }
}

static bool is_on_its_own(const structure *s, const permutation *p)
{
    const constrained_model *const m = s->model;
    for (int32_t cell = 0; cell < p->size * p->size; cell++)
        if (p->cells[cell] >= 0 && m->start[p->cells[cell] + 1] - m->start[p->cells[cell]] > 2)
            return false;
    return true;
}

static bool has_inner_pairs(const structure *s)
{
    const form *const f = &s->model->base.function;
    for (size_t k = 0; k < f->count; k++) {
        const variable_place a = s->places[f->terms[k].i], b = s->places[f->terms[k].j];
        if (a.role != ROLE_PERMUTATION || b.role != ROLE_PERMUTATION || a.owner != b.owner ||
            a.cell == b.cell)
            continue;
        const int32_t size = s->permutations[a.owner].size;
        if (a.cell / size == b.cell / size || a.cell % size == b.cell % size)
            return true;
    }
    return false;
}

static bool table_init(swap_table *t, int32_t size, int32_t n, error *err)
{
    return NEW(t->first_on, size * size, err) && NEW(t->second_on, size * size, err) &&
           NEW(t->pairs, size * size, err) && NEW(t->on, size, err) && NEW(t->held, size, err) &&
           NEW(t->free_at, n, err);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    const structure *const s = &w->shape;
    swap_data *d = NULL;
    if (w->task->score_goal != NULL || s->permutation_count == 0)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    d->shape = s;
    if (!NEW(d->candidates, s->permutation_count, err) || !NEW(d->tables, w->size, err) ||
        !cancel_point(s->model->base.function.count, err))
        return false;
    int32_t largest = 0;
    for (int32_t k = 0; k < s->permutation_count; k++) {
        if (is_on_its_own(s, &s->permutations[k])) {
            d->candidates[d->count++] = k;
            largest = (int32_t)max64(largest, s->permutations[k].size);
        }
    }
    if (d->count == 0)
        return true;
    d->inner_pairs = has_inner_pairs(s);
    while (d->table_count < w->size)
        if (!table_init(&d->tables[d->table_count++], largest, w->land->n, err))
            return false;
    *fit = is_one_permutation(s) ? FIT_WHOLE : FIT_SOME;
    return true;
}

static void release(void *data)
{
    swap_data *const d = data;
    for (int32_t k = 0; k < d->table_count; k++) {
        const swap_table t = d->tables[k];
        free(t.first_on);
        free(t.second_on);
        free(t.pairs);
        free(t.on);
        free(t.held);
        free(t.free_at);
    }
    free(d->tables);
    free(d->candidates);
    free(d);
}

const walk_method swap_method = {.prepare = prepare,
                                 .walk = walk_with_swaps,
                                 .release = release,
                                 .keeps_structure = true,
                                 .pace = PACE_LENGTH};
