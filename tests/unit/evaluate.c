#include "support.h"

#include "core/model/evaluate.h"

int main(void)
{
    static double values[700];
    rng r = rng_seeded(2);
    for (trial_number = 0; trial_number < 70; trial_number++) {
        const value_kind kind = (value_kind)(trial_number % VALUE_KINDS);
        const int n = 1 + rng_below(&r, 100);
        form f = random_form(n, rng_unit(&r), kind, &r);
        point_list points = {.n = n};
        uint64_t x[2] = {0};
        /* Runs of near neighbours, in which most bits are folded away, between jumps. */
        for (int k = rng_below(&r, 700); k > 0; k--) {
            if (rng_below(&r, 200) == 0)
                bits_randomize(x, n, &r);
            bits_flip(x, rng_below(&r, 1 + n / 3));
            CHECK(points_add(&points, x, &failure));
        }
        CHECK(form_values(&f, &points, 2, values, &failure));
        for (size_t k = 0; k < points.count; k++)
            CHECK(fabs(values[k] - plain_value(&f, points_at(&points, k))) <=
                  (kind < DECIMAL ? 0 : 1e-12));
        points_free(&points);
        form_free(&f);
    }
    return 0;
}
