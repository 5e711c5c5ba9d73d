#include "support.h"

#include "core/base/memory.h"
#include "core/model/change.h"
#include "search/anneal/ensemble.h"
#include "search/tabu/bifurcation.h"
#include "search/tabu/metropolis.h"
#include "search/tabu/walker.h"

enum { MAX_N = 400, WORDS = (MAX_N + 63) / 64 };

static bool widths_seen[WALK_WIDTHS], lanes_seen[LANE_32 + 1], formats_seen[ARCS_HUB + 1],
    widening_seen;

static void check_score(const form *f, const landscape *land, const uint64_t *x, int64_t score)
{
    CHECK(fabs(landscape_value(land, score) - plain_value(f, x)) <= land->grid.error);
}

/* A pick must be the first variable, in the window's order, with the greatest merit. */
static void check_pick(const walker *w, window view, const band *scores, int32_t pick)
{
    int32_t expected = -1;
    int64_t best = INT64_MIN;
    for (int32_t k = 0; k < view.count * BLOCK; k++) {
        const int32_t i = (view.first + (view.turn / BLOCK + k / BLOCK) % view.count) * BLOCK +
                          (view.turn + k) % BLOCK;
        if (i >= w->land->n || walker_is_tabu(w, i))
            continue;
        int64_t merit =
            lane_get(w->arrays.field, w->type, (size_t)i) * (bits_get(w->x, i) ? -1 : 1);
        if (scores != NULL)
            merit =
                min64(0, min64(w->score + merit - scores->low, scores->high - w->score - merit));
        expected = merit > best ? i : expected;
        best = max64(best, merit);
    }
    CHECK(pick == expected);
}

/* A move of many flips at once must end where those flips do one by one. */
static void jump(walker *w, bool at_random, rng *r)
{
    const int32_t n = w->land->n;
    uint64_t x[WORDS] = {0};
    walker single;
    CHECK(walker_init(&single, w->land, &failure));
    for (int32_t i = 0; i < n; i++)
        if (!at_random || rng_below(r, 2) == 0)
            walker_flip(&single, i);
    bits_copy(x, single.x, n);
    const int32_t distance = bits_distance(w->x, x, n);
    CHECK(walker_move_to(w, x) == distance && w->score == single.score);
    for (int32_t i = 0; i < n; i++)
        CHECK(walker_gain(w, i) == walker_gain(&single, i));
    walker_free(&single);
}

/* Returns a digest of where it ended. */
static uint64_t bifurcate_from_zero(const form *f, const landscape *land, rng r)
{
    const monitor idle = monitor_idle();
    job_budget job = {.random = r, .watch = &idle, .allowed = 12 * land->n};
    float *room = NULL;
    walker w;
    CHECK(walker_init(&w, land, &failure) && NEW(room, bifurcation_room(land), &failure));
    const bool settled = bifurcate(&w, (spring_schedule){0.6, 0.1, 40}, job.allowed, room, &job);
    CHECK(job.used <= job.allowed);
    check_score(f, land, w.x, w.score);
    const uint64_t digest = bits_hash(w.x, land->n) + settled;
    free(room);
    walker_free(&w);
    return digest;
}

/* Returns a digest of what the annealing kernel accepted. */
static uint64_t walk(const form *f, const landscape *land, bool exact, rng r)
{
    walker w;
    metropolis_table table;
    uint64_t digest = 0;
    CHECK(walker_init(&w, land, &failure));
    metropolis_fill(&table, LANE_16, 40, &r);
    for (int step = 0; step < 600; step++) {
        /* First all variables go on, which makes the fields of a one-signed model large. */
        const int32_t i = step < land->n ? step : rng_below(&r, land->n);
        const window view = walker_window(&w, &r);
        walker_set_tabu(&w, rng_below(&r, land->n), rng_below(&r, 3) == 0);
        check_pick(&w, view, NULL, walker_flip_and_pick_best(&w, i, view));
        check_pick(&w, view, NULL, walker_pick_best(&w, view));
        const int64_t near = w.score + walker_gain(&w, rng_below(&r, land->n));
        const band scores = {near + step % 3, near + step % 3 + step % 5};
        if (exact)
            check_pick(&w, view, &scores, walker_pick_nearest(&w, view, scores));
        const metropolis_view noise = metropolis_draw(&table, w.type == LANE_16 ? 0 : step % 9, &r);
        digest = mix64(digest + (uint64_t)w.kernels->next_accepted(&w.arrays, i, &noise));
        walker_flip(&w, rng_below(&r, 1 + land->n / 8));
        if (step % 100 == 99)
            jump(&w, step > 200, &r);
        if (step % 100 == 0)
            check_score(f, land, w.x, w.score);
    }
    widths_seen[land->widths] = true;
    widening_seen |= w.type != field_lane(land->widths);
    walker_free(&w);
    return digest;
}

/* With limits of 0, a sweep is one pass of greedy flips in the graph's order. */
static void check_greedy_sweep(const landscape *land, ensemble *e, rng *r)
{
    static uint64_t before[REPLICAS][WORDS];
    static const metropolis_table still;
    const replica_model *const m = e->model;
    for (int32_t k = 0; k < REPLICAS; k++) {
        bits_randomize(before[k], land->n, r);
        bits_copy(ensemble_point(e, k), before[k], land->n);
    }
    ensemble_load(e);
    m->kernels->sweep(&m->graph, e->lanes, &(metropolis_view){still.limits, 0, 1});
    ensemble_rank(e);
    ensemble_unload(e);
    walker w;
    CHECK(walker_init(&w, land, &failure));
    for (int32_t k = 0; k < REPLICAS; k++) {
        walker_move_to(&w, before[k]);
        for (int32_t at = 0; at < land->n; at++)
            if (walker_gain(&w, m->variable[at]) > 0)
                walker_flip(&w, m->variable[at]);
        CHECK(bits_equal(w.x, ensemble_point(e, k), land->n) && w.score == e->score[k]);
        CHECK(k == 0 || e->score[e->rank[k - 1]] >= e->score[e->rank[k]]);
    }
    walker_free(&w);
}

static uint64_t sweep(const landscape *land, rng r)
{
    replica_model m;
    ensemble e;
    metropolis_table table;
    CHECK(replicas_build(land, &m, &failure) && ensemble_init(&e, &m, &failure));
    if (m.scale == 1) {
        check_greedy_sweep(land, &e, &r);
        lanes_seen[m.graph.type] = true;
        for (int32_t k = 0; k < m.graph.run_count; k++)
            formats_seen[m.graph.runs[k].format] = true;
    }
    ensemble_randomize(&e, &r);
    metropolis_fill(&table, m.graph.type, 0.3 * land->norm * m.scale, &r);
    for (int k = 0; k < 5; k++) {
        const metropolis_view noise = metropolis_draw(&table, 0, &r);
        m.kernels->sweep(&m.graph, e.lanes, &noise);
    }
    ensemble_rank(&e);
    ensemble_resample(&e, 2);
    ensemble_unload(&e);
    CHECK(bits_equal(ensemble_point(&e, e.rank[1]), ensemble_point(&e, e.rank[REPLICAS - 2]),
                     land->n));
    const uint64_t digest = bits_hash(e.points, 64 * REPLICAS * (int32_t)bits_words(land->n));
    ensemble_free(&e);
    replicas_free(&m);
    return digest;
}

static void compare_levels(const form *f, int n, fidelity wanted, rng *r)
{
    landscape land;
    CHECK(landscape_build(f, n, trial_number % 2 == 0 ? 1 : -1, wanted, &land, &failure));
    const rng seed = rng_split(r);
    uint64_t portable = 0;
    for (int level = SIMD_PORTABLE; level < SIMD_LEVELS && simd_supported((simd_level)level);
         level++) {
        simd_active = (simd_level)level;
        uint64_t digest = walk(f, &land, wanted != FIDELITY_FAST, seed);
        digest += land.layout == LAYOUT_SPARSE ? sweep(&land, seed) : 0;
        if (land.layout == LAYOUT_DENSE && land.norm > 0)
            digest += bifurcate_from_zero(f, &land, seed);
        portable = level == SIMD_PORTABLE ? digest : portable;
        CHECK(digest == portable);
    }
    landscape_free(&land);
}

int main(void)
{
    rng r = rng_seeded(3);
    for (trial_number = 0; trial_number < 3 * VALUE_KINDS + 2; trial_number++) {
        const bool special = trial_number >= 3 * VALUE_KINDS;
        const int n = special ? MAX_N : 1 + rng_below(&r, 250);
        form f = random_form(n, special ? 1 : rng_unit(&r),
                             (value_kind)(trial_number % VALUE_KINDS), &r);
        /* A max-cut model with hubs, and one whose 16-bit fields must overflow. */
        if (trial_number == 3 * VALUE_KINDS)
            CHECK(form_change_variables(&f, n, EDGES_TO_BITS, &failure));
        for (size_t k = 0; trial_number > 3 * VALUE_KINDS && k < f.count; k++)
            f.terms[k].value = 120 + rng_below(&r, 7);
        compare_levels(&f, n, FIDELITY_EXACT, &r);
        compare_levels(&f, n, FIDELITY_FAST, &r);
        compare_levels(&f, n, FIDELITY_SPARSE, &r);
        form_free(&f);
    }
    for (int k = 0; k < WALK_WIDTHS; k++)
        CHECK(widths_seen[k]);
    CHECK(lanes_seen[LANE_8] && lanes_seen[LANE_16] && lanes_seen[LANE_32]);
    CHECK(formats_seen[ARCS_WEIGHTED] && formats_seen[ARCS_UNIT] && formats_seen[ARCS_HUB]);
    CHECK(widening_seen);
    return 0;
}
