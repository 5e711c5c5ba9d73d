/* The moves that keep a structure, and the searches made of them, against enumeration. */
#include "core/base/threshold.h"
#include "search/constrained/clause_learning.h"
#include "search/constrained/compound_walk.h"
#include "search/constrained/constrained_search.h"
#include "search/structure/slack.h"
#include "search/structure/tour.h"
#include "structured.h"

enum {
    PERMUTATION,
    GROUPS,
    LINEAR_ORDER,
    PARTITION,
    PRODUCTS,
    INTEGERS,
    CONFLICTS,
    SLACK,
    COVER,
    KINDS
};

static const value_kind values[] = {UNIT, SMALL, LARGE};

static void add_structure(builder *b, int kind)
{
    int cells[16];
    if (kind == PERMUTATION)
        add_permutation(b, 3, rng_below(b->r, 3) == 0, cells);
    if (kind == LINEAR_ORDER || kind == PARTITION)
        add_relation(b, 4 + rng_below(b->r, 2), kind == LINEAR_ORDER);
    for (int k = 0; kind == GROUPS && k < 3; k++)
        add_group(b, 2 + rng_below(b->r, 2));
    b->used = kind == PRODUCTS ? 5 : b->used;
    while (kind <= PRODUCTS && b->used < b->p.n && rng_below(b->r, kind == PRODUCTS ? 20 : 2) != 0)
        add_product(b);
    for (int k = 0; kind == CONFLICTS && k < 14; k++) {
        const int first = rng_below(b->r, b->p.n - 2);
        const int index[3] = {b->order[first], b->order[first + 1 + k % 2], k % b->p.n};
        add_row(b, -INFINITY, 1, 2 + (index[2] != index[0] && index[2] != index[1]), index, NULL);
    }
    for (int k = 0; kind == COVER && k < 6; k++)
        add_row(b, 1, 1, 3, (int[]){b->order[k], b->order[k + 1], b->order[7 + rng_below(b->r, 6)]},
                NULL);
    for (int k = kind == CONFLICTS ? 0 : rng_below(b->r, 3); k > 0; k--)
        add_side_row(b, kind == SLACK ? b->p.n - 4 : b->p.n, kind == COVER || rng_below(b->r, 2));
}

/* The last four variables become a number in an equation, with a cost and perhaps a bound. */
static void add_slack(builder *b, form *f)
{
    const int n = b->p.n, sign = rng_below(b->r, 2) ? 1 : -1, cost = rng_below(b->r, 5) - 2;
    double a[64];
    for (int k = 0; k < n; k++)
        a[k] = k < n - 4 ? 1 + rng_below(b->r, 6) : sign * (1 << (k - n + 4));
    add_row(b, 18, 18, n, b->order, a);
    if (rng_below(b->r, 2))
        add_row(b, 2, 11, 4, b->order + n - 4, (double[]){1, 2, 4, 8});
    for (size_t t = 0; t < f->count; t++)
        for (int k = n - 4; k < n; k++)
            if (f->terms[t].i == b->order[k] || f->terms[t].j == b->order[k])
                f->terms[t].value = f->terms[t].i == f->terms[t].j ? cost * a[k] : 0;
    form_drop_zeros(f);
}

static problem random_model(int kind, rng *r, constrained_model *m)
{
    builder b = builder_start(13, r);
    form f = random_form(13, kind == CONFLICTS ? 0 : 0.5, values[rng_below(r, 3)], r);
    add_structure(&b, kind);
    if (kind == SLACK)
        add_slack(&b, &f);
    set_objective(&b, f);
    CHECK(constrained_build(&b.p, 0, NO_FIXINGS, m, &failure));
    const integer_bits integers[] = {{0, 4, 15}, {5, 3, 7}, {9, 4, 15}};
    CHECK(constrained_keep_integers(m, integers, kind == INTEGERS ? 3 : 0, &failure));
    return b.p;
}

static int count_broken(const row_workers *w, const uint64_t *x, bool kept)
{
    const row_list *const rows = &w->task->model->rows;
    int count = 0;
    for (size_t k = 0; k < rows->count; k++)
        count += w->shape.kept[k] == kept &&
                 row_violation(&rows->items[k], row_activity(&rows->items[k], x)) > 0;
    return count;
}

/* Returns the number of moves that were made. */
static int check_moves(const problem *p, const row_workers *w, compound_move *move, rng *r)
{
    row_walker *const walker = move->walker;
    const landscape *const land = w->land;
    uint64_t x = rng_next(r) >> (64 - p->n);
    CHECK(assignment_conform(&walker->assignment, &x, r));
    row_walker_move_to(walker, &x, NULL);
    move_follow_walker(move);
    int made = 0;
    for (int k = 0; k < 100; k++) {
        CHECK(count_broken(w, walker->walkers->x, true) == 0);
        if (!move_prepare(move, move_choose(move, rng_below(r, p->n), 0, r)) ||
            (k % 2 == 0 && !move_extend(move, move_choose(move, rng_below(r, p->n), 0, r))))
            continue;
        const double before = plain_value(&p->objectives->function, walker->walkers->x);
        const double gain = (double)move_gain(move, walker->walkers) * land->grid.unit;
        const move_effect effect = move_effect_on_rows(move);
        move_apply(move);
        const double after = plain_value(&p->objectives->function, walker->walkers->x);
        CHECK(land->shift == 0 && land->sign * (after - before) == gain);
        CHECK(effect.broken == count_broken(w, walker->walkers->x, false));
        made++;
    }
    return made;
}

static void check_description(const structure *s, int kind)
{
    CHECK(kind != LINEAR_ORDER ||
          (s->relation_count <= 1 && (s->relation_count == 0 || s->relations->is_order)));
    CHECK(kind != PARTITION || s->relation_count == 0 || !s->relations->is_order);
    CHECK(kind != CONFLICTS || s->counts[ROW_CONFLICT] == s->model->rows.count);
}

/* Whether the kind's structure was recognised, and its moves made. */
static bool check_structure(const problem *p, const constrained_task *task, int kind, rng *r)
{
    row_workers w;
    void *data = NULL;
    method_fit fit = FIT_NONE;
    slack_list slacks;
    CHECK(row_workers_init(&w, task, 1, &failure) && compound_prepare(&w, &data, &fit, &failure));
    CHECK(slacks_find(task->model, &slacks, &failure));
    check_description(&w.shape, kind);
    const int made = data != NULL ? check_moves(p, &w, ((compound_data *)data)->moves, r) : 0;
    const int found[KINDS] = {[PERMUTATION] = w.shape.permutation_count,
                              [GROUPS] = w.shape.group_count >= 3,
                              [LINEAR_ORDER] = w.shape.relation_count,
                              [PARTITION] = w.shape.relation_count,
                              [PRODUCTS] = w.shape.product_count,
                              [INTEGERS] = task->model->integer_count == 3,
                              [CONFLICTS] = 1,
                              [SLACK] = slacks.count,
                              [COVER] = w.shape.group_count};
    if (data != NULL)
        compound_release(data);
    slacks_free(&slacks);
    row_workers_free(&w);
    return found[kind] > 0 && (made > 10 || kind == CONFLICTS || kind == SLACK);
}

static search_budget budget_of(int64_t moves, int threads)
{
    return (search_budget){.random = rng_seeded((uint64_t)trial_number),
                           .threads = threads,
                           .tenure = TENURE_AUTO,
                           .watch = monitor_idle(),
                           .moves_left = moves};
}

static void check_learner(const problem *p, const constrained_model *m, bool feasible, rng *r)
{
    uint64_t x = rng_next(r) >> (64 - p->n);
    clause_learner l;
    search_budget budget = budget_of(MOVES_UNLIMITED, 1);
    CHECK(learner_init(&l, m, &x, &failure));
    l.reduce_at = 0;
    while (l.status == LEARNING_PAUSED) {
        job_budget job = budget_grant(&budget, 20, NULL);
        l.restart_at = l.conflicts + 1;
        learner_run(&l, &job, 4, &x);
    }
    CHECK((l.status == LEARNING_FOUND) == feasible && (!feasible || plainly_feasible(p, &x)));
    learner_free(&l);
}

/* The value that the search reaches, or NaN. Two threads must find the same point. */
static double search_value(const problem *p, const constrained_task *task, int64_t moves)
{
    constrained_outcome outcomes[2];
    for (int k = 0; k < 2; k++) {
        search_budget budget = budget_of(moves, 1 + k);
        CHECK(constrained_search(task, &budget, &outcomes[k], &failure));
    }
    const uint64_t *const x = points_at(&outcomes[0].closest, 0);
    CHECK(bits_equal(x, points_at(&outcomes[1].closest, 0), p->n));
    CHECK(outcomes[0].any_feasible == plainly_feasible(p, x));
    const double value = outcomes[0].any_feasible ? plain_value(&p->objectives->function, x) : NAN;
    constrained_outcome_free(&outcomes[0]);
    constrained_outcome_free(&outcomes[1]);
    return value;
}

static bool check_model(int kind, rng *r)
{
    constrained_model m;
    problem p = random_model(kind, r, &m);
    const point_list starts = {.n = p.n};
    const double best = plain_optimum(&p);
    const constrained_task task = {
        .model = &m, .count = 1, .distance = 1, .stop_at = best, .starts = &starts};
    bool found = false;
    if (m.impossible == NULL) {
        found = check_structure(&p, &task, kind, r);
        check_learner(&p, &m, !isnan(best), r);
        const double value = search_value(&p, &task, isnan(best) ? 3000 : 300000);
        CHECK(value == best || (isnan(value) && isnan(best)));
    }
    constrained_free(&m);
    problem_free(&p);
    return found;
}

enum { CITIES = 7 };

static double best_order(const problem *p, const int *cells, int position, int used, uint64_t x)
{
    if (position == CITIES)
        return plain_value(&p->objectives->function, &x);
    double best = NAN;
    for (int city = 0; city < CITIES; city++) {
        if ((used >> city) & 1)
            continue;
        const double value = best_order(p, cells, position + 1, used | 1 << city,
                                        x | UINT64_C(1) << cells[position * CITIES + city]);
        best = isnan(best) || problem_prefers(p, value, best) ? value : best;
    }
    return best;
}

/* Bit 0 of the shape closes the tour, bit 1 makes it symmetric, and bit 2 spoils one term. */
static form tour_objective(const int *cells, int shape, rng *r)
{
    const int links = shape & 1 ? CITIES : CITIES - 1;
    form f = {0};
    double distance[CITIES][CITIES];
    for (int a = 0; a < CITIES; a++) {
        for (int b = 0; b < a; b++) {
            distance[a][b] = random_value(SMALL, r);
            distance[b][a] = shape & 2 ? distance[a][b] : random_value(SMALL, r);
        }
        const double end = random_value(SMALL, r), anywhere = random_value(SMALL, r);
        for (int k = 0; k < CITIES; k++) {
            const double at_end = links < CITIES && k % (CITIES - 1) == 0 ? end : 0;
            CHECK(form_add(&f, cells[k * CITIES + a], cells[k * CITIES + a], anywhere + k + at_end,
                           &failure));
        }
    }
    for (int k = 0; k < links * CITIES * CITIES; k++) {
        const int a = k % CITIES, b = k / CITIES % CITIES, position = k / CITIES / CITIES;
        const int i = cells[position * CITIES + a], j = cells[(position + 1) % CITIES * CITIES + b];
        const double spoilt = (shape & 4) && k == 2 * CITIES * CITIES + 1 ? 500 : 0;
        CHECK(form_add(&f, i < j ? i : j, i < j ? j : i, a == b ? 7 : distance[a][b] + spoilt,
                       &failure));
    }
    return f;
}

static void check_tour(int shape, rng *r)
{
    int cells[CITIES * CITIES];
    builder b = builder_start(CITIES * CITIES, r);
    add_permutation(&b, CITIES, false, cells);
    set_objective(&b, tour_objective(cells, shape, r));
    constrained_model m;
    const point_list starts = {.n = b.p.n};
    const double best = best_order(&b.p, cells, 0, 0, 0);
    const constrained_task task = {
        .model = &m, .count = 1, .distance = 1, .stop_at = best, .starts = &starts};
    row_workers w;
    tour_model t;
    CHECK(constrained_build(&b.p, 0, NO_FIXINGS, &m, &failure));
    CHECK(row_workers_init(&w, &task, 1, &failure) &&
          tour_recognise(&w.shape, &w.land->grid, &t, &failure));
    CHECK(t.cities == (shape & 4 ? 0 : shape & 1 ? CITIES : CITIES + 1));
    CHECK(t.cities == 0 || t.symmetric == ((shape & 2) != 0));
    CHECK(search_value(&b.p, &task, 300000) == best);
    tour_free(&t);
    row_workers_free(&w);
    constrained_free(&m);
    problem_free(&b.p);
}

int main(int argc, char **argv)
{
    const int rounds = argc > 1 ? atoi(argv[1]) : 24;
    int recognised[KINDS] = {0};
    rng r = rng_seeded(13);
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    threshold_set(SEARCH_ENUMERATION, 0);
    for (trial_number = 0; trial_number < rounds * KINDS; trial_number++) {
        threshold_set(DENSE_CONFLICTS, trial_number % 2 ? 0 : 64);
        recognised[trial_number % KINDS] += check_model(trial_number % KINDS, &r);
    }
    for (int kind = 0; kind < KINDS; kind++)
        CHECK(2 * recognised[kind] > rounds);
    for (trial_number = 0; trial_number < rounds; trial_number++)
        check_tour(trial_number % 8, &r);
    return 0;
}
