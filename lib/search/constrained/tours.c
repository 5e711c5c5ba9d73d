/* Iterated local search on a tour. The descent reverses a segment (2-opt) or exchanges two
 * neighbouring ones (Or-opt of any length), and tries only edges to a city's nearest others. A kick
 * is a double bridge within a short stretch of the tour. */
#include "search/constrained/method.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "search/structure/tour.h"

enum {
    NEAREST = 12,
    LONGEST_KICK = 50,
    /* Kicks without a shorter tour that end the shortest walk, for each city. */
    PATIENCE_PER_CITY = 4,
    MOVES_PER_KICK = 8,
};

/* A kick is kept if it lengthens the tour by less than up to this many typical edges. */
#define TOLERATED_EDGES 0.5

typedef struct {
    tour_model model;
    int32_t near_count;
    int32_t *near; /* for each city, from the nearest on */
    int64_t floor; /* the sum of each city's shortest edge */
    int32_t *room; /* TOUR_ARRAYS for each thread */
    uint64_t *points;
} tour_data;

enum { TOUR_ARRAYS = 7 };

typedef struct {
    const tour_data *data;
    int32_t cities;
    int32_t *order, *position; /* each the other's inverse */
    int32_t *spare, *kept, *best;
    int32_t *pending, *is_pending, pending_count; /* cities from which a move may gain */
    int64_t length;
} tour;

static inline int64_t distance(const tour *t, int32_t from, int32_t to)
{
    return t->data->model.distance[from * t->cities + to];
}

/* `direction` is 1 or -1. */
static inline int32_t after(const tour *t, int32_t city, int32_t direction)
{
    const int32_t position = t->position[city] + direction;
    return t->order[position == t->cities ? 0 : position < 0 ? t->cities - 1 : position];
}

static inline int32_t steps_between(const tour *t, int32_t from, int32_t to, int32_t direction)
{
    const int32_t steps = (t->position[to] - t->position[from]) * direction;
    return steps < 0 ? steps + t->cities : steps;
}

static void look_again_at(tour *t, int32_t city)
{
    if (!t->is_pending[city])
        t->pending[t->pending_count++] = city;
    t->is_pending[city] = true;
}

static void set_order(tour *t, const int32_t *order)
{
    memcpy(t->order, order, (size_t)t->cities * sizeof *order);
    for (int32_t k = 0; k < t->cities; k++)
        t->position[order[k]] = k;
}

typedef struct {
    int32_t first, last, direction;
} segment;

/* Makes the tour out of segments that cover it. */
static void reconnect(tour *t, const segment *segments, int32_t count)
{
    int32_t filled = 0;
    for (const segment *s = segments; s < segments + count; s++) {
        int32_t position = t->position[s->first];
        for (int32_t k = steps_between(t, s->first, s->last, s->direction); k >= 0; k--) {
            t->spare[filled++] = t->order[position];
            position += s->direction;
            position = position == t->cities ? 0 : position < 0 ? t->cities - 1 : position;
        }
        look_again_at(t, s->first);
        look_again_at(t, s->last);
    }
    assert(filled == t->cities);
    set_order(t, t->spare);
}

/* The tour is a b..c d..e f..a, and replacing the edge from a to b by that to d has gained so much.
 * Looks for an f with which a d..e b..c f..a is shorter. */
static bool exchange_segments(tour *t, int32_t a, int32_t d, int32_t direction, int64_t gained)
{
    const int32_t b = after(t, a, direction), c = after(t, d, -direction);
    const int32_t *const near = t->data->near + c * t->data->near_count;
    const int32_t to_d = steps_between(t, b, d, direction);
    for (int32_t k = 0; k < t->data->near_count; k++) {
        const int32_t f = near[k], e = after(t, f, -direction);
        const int64_t open_gain = gained + distance(t, c, d) - distance(t, c, f);
        if (open_gain <= 0)
            break;
        const int64_t gain = open_gain + distance(t, e, f) - distance(t, e, b);
        if (gain > 0 && steps_between(t, b, f, direction) > to_d) {
            reconnect(t, (segment[]){{d, e, direction}, {b, c, direction}, {f, a, direction}}, 3);
            t->length -= gain;
            return true;
        }
    }
    return false;
}

static bool improve_from(tour *t, int32_t a, int32_t direction)
{
    const int32_t b = after(t, a, direction);
    const int32_t *const near = t->data->near + a * t->data->near_count;
    for (int32_t k = 0; k < t->data->near_count; k++) {
        const int32_t d = near[k], e = after(t, d, direction);
        const int64_t gained = distance(t, a, b) - distance(t, a, d);
        if (gained <= 0)
            break;
        const int64_t gain = gained + distance(t, d, e) - distance(t, b, e);
        if (t->data->model.symmetric && gain > 0) {
            reconnect(t, (segment[]){{d, b, -direction}, {e, a, direction}}, 2);
            t->length -= gain;
            return true;
        }
        if (exchange_segments(t, a, d, direction, gained))
            return true;
    }
    return false;
}

static void descend(tour *t)
{
    while (t->pending_count > 0) {
        const int32_t city = t->pending[--t->pending_count];
        t->is_pending[city] = false;
        if (!improve_from(t, city, 1) && t->data->model.symmetric)
            improve_from(t, city, -1);
    }
}

static int64_t measure(const tour *t)
{
    int64_t length = distance(t, t->order[t->cities - 1], t->order[0]);
    for (int32_t k = 1; k < t->cities; k++)
        length += distance(t, t->order[k - 1], t->order[k]);
    return length;
}

/* From A B C D to A D C B, which no single move of the descent undoes. */
static void kick(tour *t, rng *r)
{
    const int32_t longest = (int32_t)min64(t->cities - 1, LONGEST_KICK) / 3;
    segment parts[4];
    const int32_t start = rng_below(r, t->cities);
    for (int32_t k = 0, done = 0; k < 4; k++) {
        const int32_t count = k < 3 ? 1 + rng_below(r, longest) : t->cities - done;
        parts[3 - k] = (segment){t->order[(start + done) % t->cities],
                                 t->order[(start + done + count - 1) % t->cities], 1};
        done += count;
    }
    for (int32_t k = 0; k < 4; k++)
        t->length += distance(t, parts[k].last, parts[(k + 1) % 4].first) -
                     distance(t, parts[k].last, parts[(k + 3) % 4].first);
    reconnect(t, parts, 4);
}

static tour begin(const tour_data *d, const walk_job *walk)
{
    const tour_model *const m = &d->model;
    int32_t *const room = d->room + (size_t)walk->worker * TOUR_ARRAYS * (size_t)m->cities;
    const int32_t n = m->cities;
    tour t = {
        d, n, room, room + n, room + 2 * n, room + 3 * n, room + 4 * n, room + 5 * n, room + 6 * n,
        0, 0};
    t.spare[n - 1] = n - 1;
    for (int32_t k = 0; k < m->positions * m->positions; k++)
        if (bits_get(walk->walker->walkers->x, m->variable[k]))
            t.spare[k / m->positions] = k % m->positions;
    set_order(&t, t.spare);
    for (int32_t city = 0; city < n; city++)
        look_again_at(&t, city);
    t.length = measure(&t);
    return t;
}

static void deliver(const tour *t, const walk_job *walk)
{
    const tour_model *const m = &t->data->model;
    const size_t words = bits_words(m->positions * m->positions);
    uint64_t *const x = t->data->points + (size_t)walk->worker * words;
    const int32_t first = m->cities > m->positions ? t->position[m->positions] + 1 : 0;
    memset(x, 0, words * sizeof *x);
    for (int32_t k = 0; k < m->positions; k++)
        bits_flip(x, m->variable[k * m->positions + t->order[(first + k) % m->cities]]);
    walker_move_to(walk->walker->walkers, x);
    walk_note_point(walk->state, walk->walker);
}

static void walk_on_tour(void *data, const walk_job *walk)
{
    tour t = begin(data, walk);
    const size_t bytes = (size_t)t.cities * sizeof *t.order;
    const int64_t patience = PATIENCE_PER_CITY * t.cities * walk->length;
    job_pace(walk->job, 10.0 * t.cities);
    descend(&t);
    int64_t shortest = t.length;
    memcpy(t.best, t.order, bytes);
    for (int64_t idle = 0; idle < patience && job_spend(walk->job, MOVES_PER_KICK); idle++) {
        const int64_t before = t.length;
        const double edge = (double)(shortest - t.data->floor) / t.cities;
        memcpy(t.kept, t.order, bytes);
        kick(&t, &walk->job->random);
        descend(&t);
        ASSERT_COSTLY(t.length == measure(&t));
        if (t.length < shortest) {
            shortest = t.length;
            memcpy(t.best, t.order, bytes);
            idle = 0;
        }
        if ((double)(t.length - before) > TOLERATED_EDGES * edge * rng_unit(&walk->job->random)) {
            set_order(&t, t.kept);
            t.length = before;
        }
    }
    set_order(&t, t.best);
    deliver(&t, walk);
}

static bool list_nearest(tour_data *d, error *err)
{
    const int32_t n = d->model.cities;
    scored_index *others = NULL;
    d->near_count = (int32_t)min64(n - 1, NEAREST);
    if (!NEW(d->near, n * d->near_count, err) || !NEW(others, n, err))
        return false;
    for (int32_t city = 0; city < n; city++) {
        for (int32_t k = 0; k < n; k++)
            others[k] = (scored_index){k == city ? INT64_MIN : -d->model.distance[city * n + k], k};
        sort_by_score(others, (size_t)n);
        for (int32_t k = 0; k < d->near_count; k++)
            d->near[city * d->near_count + k] = others[k].index;
        d->floor -= others[0].score;
    }
    free(others);
    return true;
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    tour_data *d = NULL;
    if (w->task->score_goal != NULL || w->shape.permutation_count != 1)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    if (!tour_recognise(&w->shape, &w->land->grid, &d->model, err))
        return false;
    if (d->model.cities == 0)
        return true;
    /* A walk shows only its best tour, so the next best ones need the swaps too. */
    *fit = w->task->count == 1 ? FIT_WHOLE : FIT_SOME;
    return list_nearest(d, err) && NEW(d->room, w->size * TOUR_ARRAYS * d->model.cities, err) &&
           NEW(d->points, (size_t)w->size * bits_words(w->land->n), err);
}

static void release(void *data)
{
    tour_data *const d = data;
    tour_free(&d->model);
    free(d->near);
    free(d->room);
    free(d->points);
    free(d);
}

const walk_method tour_method = {.prepare = prepare,
                                 .walk = walk_on_tour,
                                 .release = release,
                                 .memoryless = true,
                                 .keeps_structure = true,
                                 .pace = PACE_LENGTH};
