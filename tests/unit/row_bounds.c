/* The bounds that use the rows, on small models with structure, against enumeration. */
#include "core/base/threshold.h"
#include "solvers.h"

typedef enum { GROUPS, PERMUTATION, CONFLICTS, ORDERING, FLOW, MIXED_ROWS, SHAPES } shape;

static form *add_row(problem *p, double lower, double upper)
{
    char name[24];
    snprintf(name, sizeof name, "r%zu", p->constraint_count);
    constraint *const c = problem_add_constraint(p, name, &failure);
    CHECK(c != NULL);
    c->lower = lower;
    c->upper = upper;
    return &c->row;
}

/* Over `count` variables that lie `step` apart. */
static void add_group(problem *p, int first, int count, int step, double lower)
{
    form *const row = add_row(p, lower, 1);
    for (int k = 0; k < count; k++)
        CHECK(form_add(row, first + k * step, first + k * step, 1, &failure));
}

/* x + y - z between the limits, for three variables at random. */
static void add_triple(problem *p, double lower, double upper, rng *r)
{
    const int x = rng_below(r, 4), y = 4 + rng_below(r, 4), z = 8 + rng_below(r, p->n - 8);
    for (int side = 0; side < 1 + (lower < upper); side++) {
        form *const row = add_row(p, side == 0 ? lower : -INFINITY,
                                  side == 1 || lower == upper ? upper : INFINITY);
        CHECK(form_add(row, x, x, 1, &failure) && form_add(row, y, y, 1, &failure) &&
              form_add(row, z, z, -1, &failure));
    }
}

static problem structured_problem(shape kind, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = 12, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    o->function = random_form(p.n, (double[]){0, 0.2, 1, 1}[rng_below(r, 4)],
                              (value_kind)rng_below(r, VALUE_KINDS), r);
    for (int k = 0; k < 3 && kind <= PERMUTATION; k++)
        add_group(&p, 4 * k, 4, 1, 1);
    for (int k = 0; k < 4 && kind == PERMUTATION; k++)
        add_group(&p, k, 3, 4, 0);
    for (int k = 0; k < 14 && kind == CONFLICTS; k++)
        add_group(&p, rng_below(r, 6), 2, 1 + rng_below(r, 6), 0);
    for (int k = 0; k < 5 && (kind == ORDERING || kind == FLOW); k++)
        add_triple(&p, 0, kind == ORDERING, r);
    for (int k = kind == MIXED_ROWS ? 3 : rng_below(r, 3) == 0; k > 0; k--)
        add_random_row(&p, (value_kind)rng_below(r, VALUE_KINDS), r);
    return p;
}

/* Stopped after every node or two, so that each relaxation also starts from stored nodes. */
static void try_proof(problem *p, double best, rng *r)
{
    const size_t kept = p->records.count;
    const bool stops = rng_below(r, 4) == 0;
    prove_request proof = {.gap = rng_below(r, 4) == 0 ? 0.2 : 0,
                           .nodes = stops ? 1 + rng_below(r, 2) : -1,
                           .memory = 1 << 20,
                           .heuristics = rng_below(r, 8) == 0,
                           .leaf_size = 2,
                           .presolve = rng_below(r, 2) == 0,
                           .run = {.seed = rng_next(r), .threads = 1, .watch = monitor_idle()},
                           .notice = stay_silent};
    if (rng_below(r, 4) != 0)
        add_runner_up(p, best);
    for (int run = 0; run < 3; run++) {
        add_step(p, "qbnb");
        CHECK(prove_problem(p, &proof, &failure));
        check_claims(p, kept, best);
        proof.gap = 0;
        proof.nodes = run == 0 ? proof.nodes : -1;
    }
    expect_answer(p, best);
    CHECK(isnan(best) || record_has(last_result(p), "status", "optimal"));
    audit(p, kept, best);
}

/* Whether the bound has come from the rows. */
static bool try_row_bound(problem *p, double best, rng *r)
{
    const size_t kept = p->records.count;
    const bound_request bound = {.tolerance = 1e-2,
                                 .cuts = rng_below(r, 2) == 0,
                                 .iterations = 30 + rng_below(r, 150),
                                 .run = {.threads = 1, .watch = monitor_idle()},
                                 .notice = stay_silent};
    CHECK(bound_problem(p, &bound, &failure));
    const record *const written = records_last(&p->records, "certificate");
    const bool by_rows = written != NULL && record_find(written, "test").text != NULL;
    audit(p, kept, best);
    return by_rows;
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 240;
    rng r = rng_seeded(15);
    int by_rows = 0;
    /* The penalised bound is tested elsewhere, and would take most of the time. */
    threshold_set(PENALISED_TERMS, 0);
    threshold_set(PRICED_ROWS, 0);
    threshold_set(PACKING_CROWDING, 0);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        problem p = structured_problem((shape)(trial_number % SHAPES), &r);
        const double best = feasible_best(&p);
        penalise(&p, 1, NAN);
        threshold_set(LIFTED_PART, rng_below(&r, 4) == 0 ? 8 : 100);
        threshold_set(TREE_PART,
                      rng_below(&r, 4) == 0 && p.objectives[0].function.count < 30 ? 4 : 100);
        try_proof(&p, best, &r);
        by_rows += try_row_bound(&p, best, &r);
        problem_free(&p);
    }
    CHECK(by_rows > trials / 2);
    return 0;
}
