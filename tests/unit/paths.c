/* Every solver on models small enough to enumerate, with the size thresholds lowered at random so
 * that they take the paths of large ones. The truth is worked out here, in whole numbers. */
#include "core/base/threshold.h"
#include "solvers.h"

typedef enum {
    ONE_HOT,
    CARDINALITY,
    CONFLICT,
    KNAPSACK,
    COVER,
    EQUATION,
    RANGE,
    ROW_KINDS
} row_kind;

static void add_row(problem *p, row_kind kind, rng *r)
{
    static const double tightness[] = {0.1, 0.5, 0.9};
    constraint *const c =
        problem_add_constraint(p, (char[]){(char)('a' + p->constraint_count), 0}, &failure);
    CHECK(c != NULL);
    const double density = kind == ONE_HOT || kind == CONFLICT ? 0.3 : 0.9;
    double total = 0, reached = 0;
    for (int i = 0; i < p->n; i++) {
        const double a = kind <= CONFLICT ? 1 : 1 + rng_below(r, 30) - (kind == RANGE ? 10 : 0);
        if (rng_unit(r) > density)
            continue;
        CHECK(form_add(&c->row, i, i, a, &failure));
        total += a;
        reached += rng_below(r, 2) * a;
    }
    const double limit = kind == ONE_HOT || kind == CONFLICT ? 1
                         : kind == EQUATION                  ? reached
                                            : round(total * tightness[rng_below(r, 3)]);
    c->lower = kind == CONFLICT || kind == KNAPSACK ? -INFINITY : limit - (kind == RANGE ? 4 : 0);
    c->upper = kind == COVER ? INFINITY : limit;
}

/* Profits and costs of one sign make the rows bind, and so give them prices. Pairs that only harm
 * make a packing problem. */
static problem structured_problem(rng *r)
{
    static const value_kind kinds[] = {UNIT, SMALL, SMALL, MEDIUM, LARGE, SKEWED, MIXED};
    problem p = {
        .name = memory_copy_text("trial", &failure), .n = 4 + rng_below(r, 9), .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    o->function = random_form(p.n, rng_below(r, 3) / 2.0, kinds[rng_below(r, COUNT_OF(kinds))], r);
    const int signs = rng_below(r, 4);
    for (term *t = o->function.terms; signs > 0 && t < o->function.terms + o->function.count; t++)
        t->value =
            o->sense * fabs(t->value) * (signs == 1 || (signs == 2 && t->i == t->j) ? 1 : -1);
    for (int k = rng_below(r, 4); k > 0; k--)
        add_row(&p, (row_kind)rng_below(r, ROW_KINDS), r);
    return p;
}

static bool satisfies_rows(const problem *p, uint64_t x)
{
    for (const constraint *c = p->constraints; c < p->constraints + p->constraint_count; c++)
        if (plain_value(&c->row, &x) < c->lower || plain_value(&c->row, &x) > c->upper)
            return false;
    return true;
}

static double enumerated_optimum(const problem *p)
{
    double best = NAN;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        const double value =
            satisfies_rows(p, x) ? plain_value(&p->objectives[0].function, &x) : NAN;
        best = isnan(best) || problem_prefers(p, value, best) ? value : best;
    }
    return best;
}

static void lower_thresholds(rng *r)
{
    for (int k = 0; k < THRESHOLD_COUNT; k++) {
        const threshold_range range = threshold_ranges[k];
        const bool lowered = rng_below(r, k == TREE_PART || k == SPARSE_FACTOR ? 6 : 2) == 0;
        threshold_set((threshold_id)k,
                      lowered ? min64(range.least + rng_below(r, 2) * rng_below(r, 8), range.usual)
                              : range.usual);
    }
}

static int large_bounds, large_proofs;

static void try_proof(problem *p, double best, int64_t nodes, rng *r)
{
    const size_t kept = p->records.count;
    const prove_request proof = {.bound =
                                     rng_below(r, 4) == 0 ? NODE_BOUND_PLANE : NODE_BOUND_LOWRANK,
                                 .nodes = nodes,
                                 .memory = 1 << 20,
                                 .heuristics = trial_number % 8 == 0,
                                 .presolve = rng_below(r, 2) == 0,
                                 .leaf_size = 2,
                                 .run = {rng_next(r), 1, false, monitor_idle()},
                                 .notice = stay_silent};
    if (rng_below(r, 2) == 0)
        add_runner_up(p, best);
    CHECK(prove_problem(p, &proof, &failure));
    const bool large = p->n >= threshold(LARGE_PART), has_tree = p->n < threshold(TREE_PART);
    if (has_tree && (nodes > 0 || (nodes < 0 && !large))) {
        CHECK(record_has(last_result(p), "status", isnan(best) ? "infeasible" : "optimal"));
        large_proofs += large;
    }
    large_bounds += large && record_has(last_result(p), "status", "limit");
    audit(p, kept, best);
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 600;
    rng r = rng_seeded(11);
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    for (trial_number = 0; trial_number < trials; trial_number++) {
        problem p = structured_problem(&r);
        const double best = enumerated_optimum(&p);
        lower_thresholds(&r);
        penalise(&p, 1, NAN);
        if (rng_below(&r, 3) == 0) {
            fix(&p, RULES_ALL);
            check_claims(&p, 0, best);
        }
        try_proof(&p, best, -1, &r);
        try_proof(&p, best, 0, &r);
        try_proof(&p, best, INT32_MAX, &r);
        if (trial_number % 4 == 0)
            try_bound(&p, best, &r);
        if (trial_number % 4 == 1)
            try_searches(&p, best, 6000, &r);
        problem_free(&p);
    }
    CHECK(large_bounds > trials / 10 && large_proofs > trials / 10);
    return 0;
}
