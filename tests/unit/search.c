#include "support.h"

#include "core/base/simd.h"
#include "search/anneal/optimise.h"

static double searched_best(const form *f, int n, double sign, int64_t moves)
{
    search_budget budget = {
        .random = rng_seeded((uint64_t)trial_number),
        .threads = 2,
        .tenure = TENURE_AUTO,
        .watch = monitor_idle(),
        .moves_left = moves,
    };
    point_list points = {.n = n};
    CHECK(optimise(&(optimise_task){f, n, sign, NAN}, &budget, &points, &failure));
    const double value = plain_value(f, points_at(&points, 0));
    points_free(&points);
    return value;
}

/* Independent blocks make a sparse model whose optimum is known. */
static void check_blocks(int blocks, value_kind kind, double sign, rng *r)
{
    enum { SIZE = 10 };
    form whole = {0};
    double optimum = 0;
    for (int b = 0; b < blocks; b++) {
        form f = random_form(SIZE, 0.6, kind, r);
        optimum += enumerated_best(&f, SIZE, sign) - f.offset;
        for (size_t k = 0; k < f.count; k++)
            CHECK(form_add(&whole, f.terms[k].i * blocks + b, f.terms[k].j * blocks + b,
                           f.terms[k].value, &failure));
        form_free(&f);
    }
    CHECK(form_normalise(&whole, &failure));
    CHECK(fabs(searched_best(&whole, SIZE * blocks, sign, 400000) - optimum) < 1e-9);
    form_free(&whole);
}

int main(void)
{
    CHECK(simd_choose(NULL, &failure));
    rng r = rng_seeded(4);
    for (trial_number = 0; trial_number < 20 * VALUE_KINDS; trial_number++) {
        const value_kind kind = (value_kind)(trial_number % VALUE_KINDS);
        const double sign = trial_number % 2 == 0 ? 1 : -1;
        const int n = 1 + rng_below(&r, 17);
        form f = random_form(n, rng_unit(&r), kind, &r);
        CHECK(fabs(searched_best(&f, n, sign, 10000) - enumerated_best(&f, n, sign)) < 1e-12);
        form_free(&f);
        if (trial_number < 2 * VALUE_KINDS)
            check_blocks(20, kind, sign, &r);
    }
    return 0;
}
