#include "support.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

static number_status parse(const char *word, double *value)
{
    return number_parse(word, strlen(word), value);
}

static void check_round_trip(double value)
{
    const number_text shown = number_show(value);
    double back = 0;
    CHECK(strtod(shown.text, NULL) == value);
    CHECK(parse(shown.text, &back) == NUMBER_OK && back == value);
}

int main(void)
{
    rng r = rng_seeded(1);
    for (trial_number = 0; trial_number < 100000; trial_number++) {
        const uint64_t pattern = rng_next(&r);
        double value = 0;
        memcpy(&value, &pattern, sizeof value);
        if (isfinite(value))
            check_round_trip(value);
        value = (rng_unit(&r) - 0.5) * pow(10, rng_below(&r, 30) - 10);
        check_round_trip(value);

        char word[64];
        double parsed = 0;
        snprintf(word, sizeof word, "%.*f", 1 + rng_below(&r, 22), value);
        CHECK(parse(word, &parsed) == NUMBER_OK && parsed == strtod(word, NULL));
        check_round_trip(parsed);
        CHECK(fabs(steady_log(fabs(value)) - log(fabs(value))) < 1e-10);
    }
    static const char *const malformed[] = {"",    "-",     ".",   "e5",  "1e",
                                            "1e+", "1.2.3", "0x1", "1,5", "--1"};
    double value = 0;
    for (size_t k = 0; k < sizeof malformed / sizeof *malformed; k++)
        CHECK(parse(malformed[k], &value) == NUMBER_MALFORMED);
    CHECK(parse("9007199254740992", &value) == NUMBER_OK);
    CHECK(parse("9007199254740993", &value) == NUMBER_INEXACT);
    CHECK(parse("4503599627370496.5", &value) == NUMBER_OK && value == 4503599627370496.0);
    CHECK(parse("4503599627370497.5", &value) == NUMBER_OK && value == 4503599627370498.0);
    CHECK(parse("1e-999", &value) == NUMBER_OUT_OF_RANGE);
    CHECK(strcmp(SHOW(0.001), "0.001") == 0 && strcmp(SHOW(-0.0), "0") == 0);
    return 0;
}
