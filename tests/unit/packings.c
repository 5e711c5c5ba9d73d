/* The search over sets, and elimination with conflicts as penalties, against enumeration. */
#include "core/base/threshold.h"
#include "trees.h"

typedef enum { LOSSES, CONFLICTS_AND_LOSSES, CONFLICTS_AND_REWARDS, SHAPES } shape;

static void add_conflict(problem *p, int number, rng *r)
{
    char name[24];
    snprintf(name, sizeof name, "r%d", number);
    constraint *const c = problem_add_constraint(p, name, &failure);
    CHECK(c != NULL);
    c->lower = -INFINITY;
    c->upper = 1 + rng_below(r, 2);
    const int first = rng_below(r, p->n), step = 1 + rng_below(r, 3);
    for (int k = 1 + rng_below(r, 3); k >= 0; k--)
        CHECK(form_add(&c->row, (first + k * step) % p->n, (first + k * step) % p->n, c->upper,
                       &failure));
    CHECK(form_normalise(&c->row, &failure));
}

/* The losses lie on both sides of the profits, which are at times all equal. */
static problem packing_problem(shape kind, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = 13, .origin = "trial"};
    objective *const o = problem_add_objective(&p, "value", SENSE_MAX, &failure);
    CHECK(o != NULL);
    const double unit = rng_below(r, 4) == 0 ? 1 / 3.0 : 1;
    const int spread = rng_below(r, 3) == 0 ? 1 : 12, one_in = kind == LOSSES ? 1 : 4;
    for (int i = 0; i < p.n; i++) {
        CHECK(form_add(&o->function, i, i, unit * (10 - rng_below(r, spread)), &failure));
        for (int j = i + 1; j < p.n; j++) {
            const int pair = rng_below(r, 16) - (kind == CONFLICTS_AND_REWARDS ? 8 : 15);
            if (rng_below(r, one_in) == 0 && pair != 0)
                CHECK(form_add(&o->function, i, j, unit * pair, &failure));
        }
    }
    for (int k = 0; kind != LOSSES && k < 9; k++)
        add_conflict(&p, k, r);
    return p;
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 60;
    rng r = rng_seeded(8);
    int eliminated = 0, packed = 0;
    threshold_set(PRESOLVE_ENUMERATION, 0);
    threshold_set(PACKING_CROWDING, 0);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        const shape kind = (shape)(trial_number % SHAPES);
        const bool packs = kind != CONFLICTS_AND_REWARDS;
        problem p = packing_problem(kind, &r);
        const double best = feasible_best(&p);
        threshold_set(ELIMINATION_ENTRIES, packs ? 0 : 1 << 16);
        const int64_t nodes = try_tree(&p, best, false, &r);
        eliminated += !packs && nodes == 0;
        packed += packs && try_tree(&p, best, true, &r) + nodes == 0;
        problem_free(&p);
    }
    CHECK(eliminated > trials / 6 && packed > trials * 3 / 5);
    return 0;
}
