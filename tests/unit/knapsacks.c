/* Knapsacks and covers on both sides of each size threshold, against dynamic programming. */
#include "core/base/threshold.h"
#include "solvers.h"

enum { MOST_WEIGHT = 30, MOST_NODES = 6 };

/* A knapsack maximises profit up to a weight, and a cover minimises cost from a weight on. */
static problem one_row_problem(int n, bool cover, double tightness, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = n, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", cover ? SENSE_MIN : SENSE_MAX, &failure);
    constraint *const c = problem_add_constraint(&p, "weight", &failure);
    CHECK(o != NULL && c != NULL);
    double total = 0;
    for (int i = 0; i < n; i++) {
        const int weight = 1 + rng_below(r, MOST_WEIGHT);
        CHECK(form_add(&c->row, i, i, weight, &failure));
        CHECK(form_add(&o->function, i, i, 200 * weight + rng_below(r, 3000), &failure));
        total += weight;
    }
    *(cover ? &c->lower : &c->upper) = round(tightness * total);
    return p;
}

/* What a cover leaves out is a knapsack. */
static double programmed_optimum(const problem *p)
{
    const constraint *const c = p->constraints;
    const form *const f = &p->objectives[0].function;
    const bool cover = isfinite(c->lower);
    const int room = (int)(cover ? form_measure(&c->row).magnitude - c->lower : c->upper);
    int32_t *best = NULL;
    CHECK(NEW(best, room + 1, &failure));
    for (int i = 0; i < p->n; i++) {
        const int weight = (int)c->row.terms[i].value, profit = (int)f->terms[i].value;
        for (int used = room; used >= weight; used--)
            best[used] = (int32_t)max64(best[used], best[used - weight] + profit);
    }
    const double packed = best[room];
    free(best);
    return cover ? form_measure(f).magnitude - packed : packed;
}

static int proofs;

static void try_size(int n, bool cover, double tightness, rng *r)
{
    problem p = one_row_problem(n, cover, tightness, r);
    const double best = programmed_optimum(&p);
    penalise(&p, 1, NAN);
    const size_t kept = p.records.count;
    /* With no nodes, the result is the bound of the root alone. */
    for (int64_t nodes = 0; nodes <= MOST_NODES; nodes += MOST_NODES) {
        const prove_request proof = {.nodes = nodes,
                                     .memory = 1 << 24,
                                     .heuristics = n <= threshold(CONSTRAINED_GUESS),
                                     .leaf_size = DEFAULT_LEAF_SIZE,
                                     .run = {.threads = 1, .watch = monitor_idle()},
                                     .notice = stay_silent};
        CHECK(prove_problem(&p, &proof, &failure));
        proofs += record_has(last_result(&p), "status", "optimal");
        CHECK(records_last(&p.records, "bound") != NULL);
        audit(&p, kept, best);
    }
    problem_free(&p);
    trial_number++;
}

int main(void)
{
    static const threshold_id switches[] = {CONSTRAINED_GUESS, DENSE_FACTOR, LARGE_PART, TREE_PART};
    rng r = rng_seeded(3);
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    for (size_t k = 0; k < COUNT_OF(switches); k++) {
        /* The thresholds count vertices, of which there is one more than there are variables. */
        for (int n = (int)threshold(switches[k]) - 1; n <= threshold(switches[k]); n++) {
            try_size(n, false, n % 2 == 0 ? 0.75 : 0.2, &r);
            try_size(n, true, n % 2 == 0 ? 0.2 : 0.75, &r);
        }
    }
    CHECK(proofs >= trial_number / 2);
    return 0;
}
