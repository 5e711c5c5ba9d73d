/* Simulated annealing over compound moves. The temperature is steered so that losing moves are
 * accepted at a rate that falls, which needs no knowledge of the model's scale. A move that would
 * break a row may take along a second one that mends it, as in an exchange. */
#include "search/constrained/compound_walk.h"

#include "search/constrained/pairs.h"

#include <math.h>

enum {
    VARIATES = 256,
    /* Tries between two looks at the temperature, the weights and the budget. */
    BATCH = 64,
    /* One try in so many is drawn from a broken row, and one in so many goes without a second move.
     */
    REPAIR_ONE_IN = 8,
    ALONE_ONE_IN = 4,
};

/* The rate of acceptance halves so often over most of a walk, and as often again over the rest. */
enum { HALVINGS = 4 };
#define MAIN_PART 0.85

/* A hot start forgets the given point, and a cool one keeps much of it. */
#define HOT_RATE 0.3
#define COOL_RATE 0.03

typedef struct {
    compound_walk walk;
    float variates[VARIATES]; /* exponential ones */
    float temperature;
    double rate;
    int32_t tried,
        accepted; /* since the temperature changed; only losing moves count as the latter */
} annealing;

/* Most moves are refused, and that of a group which no other row touches needs only three entries.
 */
static bool is_refused_at_once(annealing *a, move_name name, float least)
{
    const compound_move *const m = a->walk.move;
    if (name.leader < 0 || !m->tables->is_isolated[name.leader] || a->walk.state->goal != NULL)
        return false;
    const walker *const w = m->walker->walkers;
    const int32_t on = m->walker->assignment.chosen[m->tables->shape->places[name.leader].owner];
    const int64_t gain = lane_get(w->arrays.field, w->type, (size_t)name.leader) -
                         lane_get(w->arrays.field, w->type, (size_t)on) -
                         landscape_pair(w->land, on, name.leader);
    return on == name.leader || (float)gain < least;
}

/* Prepares a move, and tells whether to make it. */
static bool try_move(annealing *a)
{
    compound_walk *const c = &a->walk;
    compound_move *const m = c->move;
    const row_activities *const rows = &m->walker->rows;
    const uint64_t draw = rng_next(c->random);
    const float least = -a->temperature * a->variates[(draw >> 32) % VARIATES];
    const bool repairing = rows->broken_count > 0 && draw % REPAIR_ONE_IN == 0;
    const move_name name = repairing ? compound_choose_repair(c) : compound_choose_next(c);
    if (is_refused_at_once(a, name, least) || !move_prepare(m, name))
        return false;
    move_effect effect = move_effect_on_rows(m);
    if (effect.harmed >= 0 && (draw >> 16) % ALONE_ONE_IN != 0) {
        const move_name second =
            move_choose_for_row(m, effect.harmed, effect.wanted, effect.eased, c->random);
        if (!move_extend(m, second))
            return false;
        effect = move_effect_on_rows(m);
    }
    bool is_record = false;
    const float merit = compound_progress(c, &is_record) - rows->price * effect.penalty_delta;
    if (merit < least && !(is_record && effect.broken == 0))
        return false;
    a->accepted += merit < 0;
    return true;
}

/* Changes the temperature once there is enough evidence, and by more if it is far off. */
static void steer_temperature(annealing *a)
{
    enum { EVIDENCE = 6 };
    const double expected = a->rate * a->tried;
    if (expected < EVIDENCE && a->accepted < 2 * EVIDENCE)
        return;
    const double surplus = (a->accepted - expected) / fmax(a->accepted, expected);
    const double factor = 1 - surplus * (fabs(surplus) > 0.75 ? 0.3 : 0.05);
    a->temperature = (float)fmin(fmax(a->temperature * factor, 1e-3), 1e30);
    a->tried = a->accepted = 0;
}

static void run_batch(annealing *a)
{
    compound_walk *const c = &a->walk;
    const row_activities *const rows = &c->move->walker->rows;
    for (int32_t k = 0; k < BATCH && !walk_is_over(c->state); k++) {
        const double excess = rows->excess;
        if (try_move(a)) {
            compound_apply(c);
            compound_adapt(c, excess);
        }
    }
    if (rows->broken_count > 0)
        compound_adapt(c, rows->excess);
    a->tried += BATCH;
    c->move->work += 3 * BATCH;
    steer_temperature(a);
}

static double rate_at(double first, double elapsed)
{
    const double halvings =
        HALVINGS *
        (elapsed < MAIN_PART ? elapsed / MAIN_PART : 1 + (elapsed - MAIN_PART) / (1 - MAIN_PART));
    const int32_t whole = (int32_t)halvings;
    return first * (1 - (halvings - whole) / 2) / (1 << whole);
}

static void anneal(const compound_data *d, const walk_job *walk, double rate)
{
    row_walker *const w = walk->walker;
    annealing a = {.walk = compound_begin(d, walk)};
    for (int32_t k = 0; k < VARIATES; k++)
        a.variates[k] = (float)-steady_log((k + rng_unit(a.walk.random)) / VARIATES);
    a.temperature = (float)(1 + w->walkers->land->norm * rate);
    const double first = rate / (1 << rng_below(a.walk.random, 3));
    while (compound_continues(&a.walk)) {
        a.rate = rate_at(first, compound_elapsed(&a.walk));
        run_batch(&a);
    }
    activities_refresh(&w->rows, w->walkers->x);
}

static void anneal_hot(void *data, const walk_job *walk)
{
    anneal(data, walk, HOT_RATE);
}

static void anneal_cool(void *data, const walk_job *walk)
{
    anneal(data, walk, COOL_RATE);
}

const walk_method hot_anneal_method = {.prepare = compound_prepare,
                                       .walk = anneal_hot,
                                       .release = compound_release,
                                       .keeps_structure = true,
                                       .pace = PACE_BUDGET};
const walk_method cool_anneal_method = {.prepare = compound_prepare,
                                        .walk = anneal_cool,
                                        .release = compound_release,
                                        .keeps_structure = true,
                                        .pace = PACE_BUDGET};
