#include "core/stream/plain_terms.h"

#include "core/base/number.h"

/* Any number of so many digits is below 2^53. */
enum { MOST_DIGITS = 15 };

/* Appends the digits at `*at` to the number, which may wrap around, and returns how many. */
static inline size_t take_digits(const char **at, uint64_t *number)
{
    const char *const first = *at;
    for (; is_numeral(**at); ++*at)
        *number = 10 * *number + (uint64_t)(**at - '0');
    return (size_t)(*at - first);
}

static inline bool take_index(const char **at, int32_t n, int32_t *index)
{
    uint64_t number = 0;
    const size_t digits = take_digits(at, &number);
    *index = (int32_t)(number & INT32_MAX);
    return digits > 0 && digits <= MOST_DIGITS && number < (uint64_t)n && *(*at)++ == ' ';
}

static inline bool take_value(const char **at, double *value)
{
    const char *const first = *at;
    const int64_t negative = **at == '-';
    uint64_t mantissa = 0;
    size_t places = 0;
    *at += negative;
    size_t digits = take_digits(at, &mantissa);
    if (**at == '.') {
        ++*at;
        places = take_digits(at, &mantissa);
        digits += places;
    }
    if (**at != '\n' || digits == 0)
        return false;
    if (digits > MOST_DIGITS)
        return number_parse(first, (size_t)((*at)++ - first), value) == NUMBER_OK;
    ++*at;
    *value = (double)((int64_t)mantissa * (1 - 2 * negative));
    /* Both operands are exact, so the quotient is correctly rounded. */
    if (places > 0)
        *value /= number_powers[places];
    return true;
}

size_t plain_terms_take(line_reader *in, int32_t n, bool linear, size_t most, form *f)
{
    /* The buffer ends with a NUL, at which every loop here stops. */
    const char *const first = in->buffer + in->begin;
    const char *line = first;
    term *const terms = f->terms + f->count;
    size_t taken = 0;
    for (most = most < f->capacity - f->count ? most : f->capacity - f->count; taken < most;
         taken++) {
        const char *at = line;
        term t;
        if (!take_index(&at, n, &t.i) || !take_index(&at, n, &t.j) || !take_value(&at, &t.value))
            break;
        if (linear ? t.i != t.j : t.i > t.j)
            break;
        terms[taken] = t;
        line = at;
    }
    f->count += taken;
    lines_skip(in, (size_t)(line - first));
    in->number += (int64_t)taken;
    return taken;
}
