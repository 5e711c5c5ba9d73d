/* The bound from messages between one-hot groups, against enumeration. */
#include "core/base/threshold.h"
#include "prove/sdp/group_bound.h"
#include "prove/sdp/product_records.h"
#include "trees.h"

/* Groups of 2 to 4 variables, which do not lie in order, and at times another row. */
static problem grouped_problem(rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = 12, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    o->function =
        random_form(p.n, rng_below(r, 3) ? 1 : 0.4, (value_kind)rng_below(r, VALUE_KINDS), r);
    for (int first = 0, size = 0; first < p.n; first += size) {
        char name[24];
        snprintf(name, sizeof name, "g%d", first);
        constraint *const c = problem_add_constraint(&p, name, &failure);
        CHECK(c != NULL);
        size = p.n - first <= 4 ? p.n - first : 2 + rng_below(r, 2);
        c->lower = c->upper = 1 + 2 * rng_below(r, 2);
        for (int k = first; k < first + size; k++)
            CHECK(form_add(&c->row, 5 * k % p.n, 5 * k % p.n, c->upper, &failure));
        CHECK(form_normalise(&c->row, &failure));
    }
    if (rng_below(r, 3) == 0)
        add_random_row(&p, (value_kind)rng_below(r, VALUE_KINDS), r);
    return p;
}

/* The best value from this group on, which must be within the bound for each label that has it. */
static int64_t enumerate(const spin_graph *graph, const group_dual *d, const group_bound *bound,
                         int32_t group, spin *s)
{
    if (group == d->groups->count)
        return graph_value(graph, s);
    int64_t best = INT64_MIN;
    for (int32_t k = 0; k < d->counts[group]; k++) {
        s[live_vertex(d, group, k)] = 1;
        const int64_t value = enumerate(graph, d, bound, group + 1, s);
        s[live_vertex(d, group, k)] = -1;
        CHECK(value <=
              group_bound_value(bound, d->groups->start[group] + live_labels(d, group)[k]));
        best = max64(best, value);
    }
    return best;
}

/* After any number of sweeps, and with any labels gone. Returns whether the bound is the optimum.
 */
static bool try_messages(const problem *p, rng *r)
{
    certified_model m;
    group_model g;
    group_dual d;
    group_bound bound = {0};
    spin s[13];
    memset(s, -1, sizeof s);
    s[0] = 1;
    CHECK(certified_model_build(&m, p, 0, &failure));
    CHECK(groups_build(&g, &m.model.graph, &m.rows, &failure) && g.model != NULL);
    CHECK(group_dual_init(&d, &g, NULL, &failure));
    for (int32_t group = 0; group < g.count; group++)
        while (d.counts[group] > 1 && rng_below(r, 4) == 0)
            group_dual_remove(&d, group, rng_below(r, d.counts[group]));
    for (int sweeps = rng_below(r, 12); sweeps > 0; sweeps--)
        group_dual_sweep(&d);
    CHECK(group_bound_compute(&d, &bound, NULL, NULL, &failure));
    const int64_t best = enumerate(&m.model.graph, &d, &bound, 0, s);
    const bool tight = best == group_bound_value(&bound, NO_LABEL);
    free(bound.losses);
    group_dual_free(&d);
    groups_free(&g);
    certified_model_free(&m);
    return tight;
}

/* Whether the bound has come from the rows. */
static bool try_certificate(problem *p, double best)
{
    const size_t kept = p->records.count;
    const bound_request bound = {.tolerance = 1e-2,
                                 .iterations = 20,
                                 .run = {.threads = 1, .watch = monitor_idle()},
                                 .notice = stay_silent};
    CHECK(bound_problem(p, &bound, &failure));
    const record *const written = records_last(&p->records, "certificate");
    const bool by_rows = written != NULL && record_is_row_proof(written);
    expect_all_verified(p);
    audit(p, kept, best);
    return by_rows;
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 90;
    rng r = rng_seeded(4);
    int tight = 0, by_rows = 0;
    threshold_set(PENALISED_TERMS, 0);
    threshold_set(LIFTED_PART, 0);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        problem p = grouped_problem(&r);
        const double best = feasible_best(&p);
        tight += try_messages(&p, &r);
        try_tree(&p, best, false, &r);
        try_tree(&p, best, true, &r);
        by_rows += try_certificate(&p, best);
        problem_free(&p);
    }
    CHECK(tight > trials / 5 && by_rows > trials / 2);
    return 0;
}
