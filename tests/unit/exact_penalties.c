/* Proofs of QUBOs with penalties of every weight, from far too light to ample, against enumeration.
 */
#include "prove/bnb/exact_penalties.h"
#include "core/base/threshold.h"
#include "prove/spin/model.h"
#include "solvers.h"

enum { MOST = 16 };

/* Subtracts weight * (the sum of a x - target)^2. */
static void charge(form *f, const int *a, int target, double weight)
{
    f->offset -= weight * target * target;
    for (int i = 0; i < MOST; i++)
        for (int j = i; j < MOST && a[i] != 0; j++)
            if (a[j] != 0)
                CHECK(form_add(f, i, j, -weight * a[i] * (i == j ? a[i] - 2 * target : 2 * a[j]),
                               &failure));
}

static void charge_group(form *f, int first, int count, int step, int target, double weight)
{
    int a[MOST] = {0};
    for (int k = 0; k < count; k++)
        a[first + k * step] = 1;
    charge(f, a, target, weight);
}

typedef enum { KNAPSACK, CARDINALITY, GROUPS, PERMUTATION, SHAPES } shape;

static problem penalised_problem(shape kind, rng *r)
{
    const int items = kind == KNAPSACK       ? 8
                      : kind != PERMUTATION  ? 12
                      : rng_below(r, 8) == 0 ? 16
                                             : 9;
    problem p = {.name = memory_copy_text("trial", &failure),
                 .n = kind == KNAPSACK ? 12 : items,
                 .origin = "trial"};
    objective *const o = problem_add_objective(&p, "value", SENSE_MAX, &failure);
    CHECK(o != NULL);
    form *const f = &o->function;
    const double weight = (double)(2 + rng_below(r, 8 << rng_below(r, 6))),
                 density = rng_below(r, 3) * 0.15;
    const int lowest = kind == KNAPSACK ? 0 : -20,
              range = kind == PERMUTATION || rng_below(r, 2) ? 20 : 40;
    for (int i = 0; i < items; i++)
        for (int j = i; j < items; j++)
            if (i == j || rng_unit(r) < density)
                CHECK(form_add(f, i, j,
                               trunc((lowest + rng_below(r, range)) / (i == j ? 1.0 : 4.0)),
                               &failure));
    int a[MOST] = {[8] = 1, 2, 4, 8};
    for (int i = 0; i < 8; i++)
        a[i] = 1 + rng_below(r, 9);
    const int side = items == 16 ? 4 : 3;
    if (kind == KNAPSACK)
        charge(f, a, 15 + rng_below(r, 6), weight);
    if (kind == CARDINALITY)
        charge_group(f, 0, items, 1, 2 + rng_below(r, 5), weight);
    for (int k = 0; kind == GROUPS && k < 3; k++)
        charge_group(f, 4 * k, 4, 1, 1, weight);
    for (int k = 0; kind == PERMUTATION && k < side; k++) {
        charge_group(f, side * k, side, 1, 1, weight);
        charge_group(f, k, side, side, 1, weight);
    }
    CHECK(form_normalise(f, &failure));
    return p;
}

/* Whether the penalties are said to be exact, with an incumbent at or somewhat below the optimum.
 * Every optimum that beats it must then satisfy the rows. */
static bool try_exactness(const problem *p, rng *r)
{
    const working_model w = working_view(p, 0);
    spin_model model;
    unfolded_graph u;
    spin s[MOST + 1];
    bool found = false, exact = false;
    CHECK(spin_model_build(&w, &model, &failure) && unfold(&model.graph, &u, &found, &failure));
    const int64_t best = graph_enumerate(&model.graph, s),
                  incumbent = best - 4 * (1 + rng_below(r, 2) * 1000);
    CHECK(!found || penalties_are_exact(&u, incumbent, &exact, &failure));
    for (uint64_t x = 0; exact && x < UINT64_C(1) << p->n; x++) {
        spins_from_point(&x, p->n, s);
        if (!constrained_allows(&u.rows, &x)) {
            CHECK(graph_value(&model.graph, s) < best);
            continue;
        }
        unfolded_set_slacks(&u, s);
        CHECK(graph_value(&model.graph, s) == graph_value(&u.objective, s));
    }
    unfolded_free(&u);
    graph_free(&model.graph);
    return exact;
}

/* The second run may have another method than the first. */
static void try_proof(problem *p, rng *r)
{
    const double best = feasible_best(p);
    prove_request proof = {.nodes = rng_below(r, 3),
                           .memory = 1 << 20,
                           .leaf_size = 2,
                           .run = {.threads = 1, .watch = monitor_idle()},
                           .notice = stay_silent};
    add_runner_up(p, best);
    for (int run = 0; run < 2; run++) {
        proof.presolve = rng_below(r, 4) != 0;
        add_step(p, "qbnb");
        CHECK(prove_problem(p, &proof, &failure));
        proof.nodes = -1;
    }
    expect_answer(p, best);
    CHECK(record_has(last_result(p), "status", "optimal"));
    check_claims(p, 0, best);
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    rng r = rng_seeded(16);
    int exact[SHAPES] = {0};
    threshold_set(PRESOLVE_ENUMERATION, 0);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        const shape kind = (shape)(trial_number % SHAPES);
        problem p = penalised_problem(kind, &r);
        exact[kind] += try_exactness(&p, &r);
        try_proof(&p, &r);
        problem_free(&p);
    }
    for (int kind = 0; kind < SHAPES; kind++)
        CHECK(exact[kind] > trials / SHAPES / 10 && exact[kind] < trials / SHAPES);
    return 0;
}
