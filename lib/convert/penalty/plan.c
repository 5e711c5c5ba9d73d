#include "convert/penalty/plan.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/penalty.h"

#include <math.h>

#define PRIMES "primes:"

static bool add_rho(reduce_plan *plan, int64_t rho, error *err)
{
    if (plan->rho_count == MAX_RHOS)
        return FAIL(err, "--rho takes at most %d values", MAX_RHOS);
    plan->rhos[plan->rho_count++] = rho;
    return true;
}

static bool is_prime(int64_t number)
{
    for (int64_t divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0)
            return false;
    return true;
}

static bool add_primes(reduce_plan *plan, span limit_word, error *err)
{
    int64_t limit = 0;
    if (!number_parse_int(limit_word.text, limit_word.length, &limit) || limit < 2)
        return FAIL(err, "--rho primes:LIMIT needs a whole number of at least 2, not \"%.*s\"",
                    SPAN_SHOWN(limit_word));
    for (int64_t number = 2; number <= limit; number++)
        if (is_prime(number) && !add_rho(plan, number, err))
            return false;
    return true;
}

bool plan_parse_rhos(reduce_plan *plan, span words, error *err)
{
    const size_t prefix = strlen(PRIMES);
    while (words.text != NULL) {
        const span word = span_trim(span_take_until(&words, ','));
        int64_t rho = 0;
        if (word.length >= prefix && span_is_any_case((span){word.text, prefix}, PRIMES)) {
            if (!add_primes(plan, (span){word.text + prefix, word.length - prefix}, err))
                return false;
        } else if (!number_parse_int(word.text, word.length, &rho) || rho < 1 || rho > MAX_RHO) {
            return FAIL(err,
                        "--rho needs whole numbers from 1 to 1e15, or primes:LIMIT, not \"%.*s\"",
                        SPAN_SHOWN(word));
        } else if (!add_rho(plan, rho, err)) {
            return false;
        }
    }
    return true;
}

static bool parse_weight(const char *option, span word, double *weight, error *err)
{
    *weight = NAN;
    return span_is(word, "auto") ||
           (number_parse(word.text, word.length, weight) == NUMBER_OK && *weight > 0 &&
            *weight <= MAX_MAGNITUDE) ||
           FAIL(err, "--%s needs a number above 0 and at most 1e100, or auto, not \"%.*s\"", option,
                SPAN_SHOWN(word));
}

bool plan_parse_weights(reduce_plan *plan, span words, error *err)
{
    while (words.text != NULL) {
        if (plan->weight_count == MAX_WEIGHTS)
            return FAIL(err, "--weight takes at most %d values", MAX_WEIGHTS);
        if (!parse_weight("weight", span_trim(span_take_until(&words, ',')),
                          &plan->weights[plan->weight_count++], err))
            return false;
    }
    return true;
}

bool plan_parse_overrides(reduce_plan *plan, span lines, error *err)
{
    while (lines.text != NULL) {
        const span line = span_take_until(&lines, '\n');
        /* A name may hold any character, so the last '=' is the one. */
        const char *const equals = memrchr(line.text, '=', line.length);
        if (equals == NULL)
            return FAIL(err, "--row-weight needs NAME=WEIGHT, not \"%.*s\"", SPAN_SHOWN(line));
        if (!RESERVE(plan->overrides, plan->override_capacity, plan->override_count + 1, err))
            return false;
        row_weight *const given = &plan->overrides[plan->override_count++];
        given->name = (span){line.text, (size_t)(equals - line.text)};
        const span number = {equals + 1, line.length - given->name.length - 1};
        if (!parse_weight("row-weight", span_trim(number), &given->weight, err))
            return false;
    }
    return true;
}
