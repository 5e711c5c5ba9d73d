/* The fixings that qfix draws from rows, against enumeration. */
#include "solvers.h"

static void add_short_row(problem *p, uint64_t planted, rng *r)
{
    constraint *const c =
        problem_add_constraint(p, (char[]){(char)('a' + p->constraint_count), 0}, &failure);
    CHECK(c != NULL);
    /* Every other model starts with a group and conflicts. */
    if (trial_number % 2 == 1 && p->constraint_count <= 7) {
        const bool group = p->constraint_count == 1;
        for (int i = 0; i < 3; i++)
            CHECK(form_add(&c->row, i, i, group || i == (int)p->constraint_count % 3, &failure));
        const int other = 3 + rng_below(r, 2);
        CHECK(form_add(&c->row, other, other, group ? 0 : 1, &failure));
        CHECK(form_normalise(&c->row, &failure));
        c->lower = group ? 1 : -INFINITY;
        c->upper = 1;
        return;
    }
    const int kind = rng_below(r, 8);
    for (int k = 2 + rng_below(r, 3); k > 0; k--) {
        const int i = rng_below(r, p->n);
        const double a = kind < 4    ? 1
                         : kind == 7 ? random_value(REAL, r) * (k == 1 ? 1e-20 : 1)
                                     : random_value(UNIT, r) * (1 + rng_below(r, kind - 3));
        CHECK(form_add(&c->row, i, i, a, &failure));
    }
    CHECK(form_normalise(&c->row, &failure));
    const double sum = rng_below(r, 20) == 0 ? 1 : plain_value(&c->row, &planted);
    const int sides = rng_below(r, 5);
    c->lower = sides < 2 ? -INFINITY : sum;
    c->upper = sides == 2 || sides == 3 ? INFINITY : sum;
}

static int counts[3];

static void check_fixings_against_points(const problem *p)
{
    uint64_t fixed[2] = {0}, values = 0; /* all, and those said to hold in every optimum */
    for (const record *f = p->records.items; f < p->records.items + p->records.count; f++) {
        int64_t index = 0;
        if (!record_is(f, "fix") || !record_int(f, "index", &index))
            continue;
        fixed[0] |= UINT64_C(1) << index;
        fixed[1] |= (uint64_t)record_has(f, "holds", "every") << index;
        values |= (uint64_t)record_has(f, "value", "1") << index;
        counts[0] += record_has(f, "rule", "propagation");
        counts[1] += record_has(f, "rule", "probing");
        counts[2] += record_has(f, "rule", "group");
    }
    double best = NAN;
    bool kept = true, all_kept = true;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        const double value = plain_value(&p->objectives[0].function, &x);
        if (!problem_feasible(p, &x) || problem_prefers(p, best, value))
            continue;
        kept = (value == best && kept) || ((x ^ values) & fixed[0]) == 0;
        all_kept = (value != best || all_kept) && ((x ^ values) & fixed[1]) == 0;
        best = value;
    }
    CHECK(kept && all_kept);
    check_claims(p, 0, best);
}

int main(void)
{
    rng r = rng_seeded(3);
    for (trial_number = 0; trial_number < 2000; trial_number++) {
        problem p = {.name = memory_copy_text("trial", &failure), .n = 8, .origin = "trial"};
        objective *const o =
            problem_add_objective(&p, "value", rng_below(&r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
        CHECK(o != NULL);
        o->function = random_form(p.n, rng_unit(&r), rng_below(&r, 2) ? UNIT : SMALL, &r);
        const uint64_t bits = rng_next(&r), planted = bits & bits >> 8 & 255;
        for (int k = 1 + rng_below(&r, 10); k > 0; k--)
            add_short_row(&p, planted, &r);
        fix(&p, RULES_ALL);
        check_fixings_against_points(&p);
        problem_free(&p);
    }
    CHECK(counts[0] > 300 && counts[1] > 0 && counts[2] > 50);
    return 0;
}
