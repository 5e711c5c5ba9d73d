#include "core/base/number.h"

#include "core/base/arithmetic.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const double number_powers[NUMBER_EXACT_POWERS] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Any number of this many digits is below 2^53. */
enum { SAFE_DIGITS = 15, DIGITS_IN_64_BITS = 19, FEW_PLACES = 3 };

static bool is_word(const char *text, const char *end, const char *word)
{
    const size_t length = (size_t)(end - text);
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static bool is_infinity(const char *text, const char *end)
{
    return is_word(text, end, "inf") || is_word(text, end, "infinity");
}

static const char *skip_sign(const char *text, const char *end)
{
    return text + (text < end && (*text == '-' || *text == '+'));
}

static bool is_exponent(const char *text, const char *end)
{
    if (*text != 'e' && *text != 'E')
        return false;
    const char *const first = skip_sign(text + 1, end);
    const char *at = first;
    while (at < end && is_numeral(*at))
        at++;
    return at > first && at == end;
}

static bool holds_digits(double magnitude, const char *digits, const char *end)
{
    char exact[320];
    while (*digits == '0')
        digits++;
    const int length = snprintf(exact, sizeof exact, "%.0f", magnitude);
    return length == end - digits && memcmp(exact, digits, (size_t)length) == 0;
}

/* Converts a decimal of full precision several times faster than strtod(). It is false if the
 * quotient lies so near the middle of two doubles that rounding twice could go wrong. */
static bool divide_extended(uint64_t mantissa, ptrdiff_t places, double *magnitude)
{
    if (LDBL_MANT_DIG < 64 || places >= NUMBER_EXACT_POWERS)
        return false;
    const long double quotient = (long double)mantissa / number_powers[places];
    *magnitude = (double)(quotient * (1 + 0x1p-62L));
    return *magnitude == (double)(quotient * (1 - 0x1p-62L));
}

static ptrdiff_t count_significant(const char *at, const char *end)
{
    ptrdiff_t count = 0;
    for (; at < end; at++)
        count += *at != '.' && (count > 0 || *at != '0');
    return count;
}

static bool rounds_whole_numbers;

void number_round_whole_numbers(void)
{
    rounds_whole_numbers = true;
}

number_status number_parse(const char *text, size_t length, double *value)
{
    const char *const end = text + length;
    const char *const first = skip_sign(text, end);
    const char *at = first;
    const char *point = NULL;
    uint64_t mantissa = 0;
    for (; at < end; at++) {
        if (is_numeral(*at))
            mantissa = 10 * mantissa + (uint64_t)(*at - '0');
        else if (*at == '.' && point == NULL)
            point = at;
        else
            break;
    }
    const ptrdiff_t digits = at - first - (point != NULL);
    if (digits == 0)
        return is_infinity(first, end) || is_word(first, end, "nan") ? NUMBER_NOT_FINITE
                                                                     : NUMBER_MALFORMED;
    if (at < end && !is_exponent(at, end))
        return NUMBER_MALFORMED;

    /* With more digits, the mantissa may have wrapped around. */
    const ptrdiff_t significant =
        digits <= DIGITS_IN_64_BITS ? digits : count_significant(first, at);
    const bool nonzero = mantissa != 0 || significant > DIGITS_IN_64_BITS;
    double magnitude = (double)mantissa;
    if (at == end && digits <= SAFE_DIGITS) {
        /* Both operands are exact, so the quotient is correctly rounded. */
        if (point != NULL)
            magnitude /= number_powers[end - point - 1];
    } else if (at < end || point == NULL || significant > DIGITS_IN_64_BITS ||
               !divide_extended(mantissa, end - point - 1, &magnitude)) {
        magnitude = strtod(first, NULL);
        if (isinf(magnitude) || (magnitude == 0 && nonzero))
            return NUMBER_OUT_OF_RANGE;
        if (at == end && point == NULL && magnitude >= EXACT_LIMIT && !rounds_whole_numbers &&
            !holds_digits(magnitude, first, end))
            return NUMBER_INEXACT;
    }
    *value = *text == '-' && nonzero ? -magnitude : magnitude;
    return NUMBER_OK;
}

number_status number_parse_limit(const char *text, size_t length, double *value)
{
    if (!is_infinity(skip_sign(text, text + length), text + length))
        return number_parse(text, length, value);
    *value = *text == '-' ? -INFINITY : INFINITY;
    return NUMBER_OK;
}

bool number_parse_int(const char *text, size_t length, int64_t *value)
{
    const char *const end = text + length;
    const char *at = skip_sign(text, end);
    if (at == end)
        return false;
    int64_t magnitude = 0;
    for (; at < end; at++)
        if (!is_numeral(*at) || __builtin_mul_overflow(magnitude, 10, &magnitude) ||
            __builtin_add_overflow(magnitude, *at - '0', &magnitude))
            return false;
    *value = *text == '-' ? -magnitude : magnitude;
    return true;
}

/* The end of up to ten digits, or NULL if there are none. */
static inline const char *take_digits(const char *at, int64_t *number)
{
    enum { MOST_DIGITS = 10 };
    const char *const first = at;
    int64_t value = 0;
    for (; is_numeral(*at) && at - first < MOST_DIGITS; at++)
        value = 10 * value + (*at - '0');
    *number = value;
    return at > first ? at : NULL;
}

bool number_parse_triple(const char *text, size_t length, int64_t *i, int64_t *j, double *value)
{
    const char *const end = text + length;
    const char *at = take_digits(text, i);
    at = at != NULL && *at == ' ' ? take_digits(at + 1, j) : NULL;
    if (at == NULL || *at++ != ' ' || at >= end)
        return false;
    const bool negative = *at == '-';
    int64_t whole = 0;
    if (take_digits(at + negative, &whole) != end)
        return number_parse(at, (size_t)(end - at), value) == NUMBER_OK;
    *value = (double)(negative ? -whole : whole);
    return true;
}

const char *number_fault(number_status status)
{
    switch (status) {
    case NUMBER_NOT_FINITE:
        return "is not a finite number";
    case NUMBER_OUT_OF_RANGE:
        return "overflows the range of a double; scale the model";
    case NUMBER_INEXACT:
        return "overflows 2^53 and cannot be held exactly; scale the model down, or use qread "
               "--inexact";
    default:
        return "is not a number";
    }
}

static int32_t count_digits(uint64_t value)
{
    int32_t count = 1;
    for (; value >= 10000; value /= 10000)
        count += 4;
    return count + (value >= 10) + (value >= 100) + (value >= 1000);
}

/* Writes the last `count` digits of the value so that they end at `end`, and returns the rest. Two
 * at a time halve the chain of divisions. */
static inline uint64_t write_digits(char *end, uint64_t value, int32_t count)
{
    for (; count >= 2; count -= 2, value /= 100) {
        const uint32_t pair = (uint32_t)(value % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    if (count == 0)
        return value;
    end[-1] = (char)('0' + value % 10);
    return value / 10;
}

/* Writes mantissa / 10^places. */
static inline char *write_decimal(char *out, uint64_t mantissa, int32_t places)
{
    const int32_t whole = (int32_t)max64(count_digits(mantissa) - places, 1);
    char *const end = out + whole + (places > 0) + places;
    if (places > 0) {
        out[whole] = '.';
        mantissa = write_digits(end, mantissa, places);
    }
    write_digits(out + whole, mantissa, whole);
    return end;
}

char *number_write_int(char *out, int64_t value)
{
    if (value < 0)
        *out++ = '-';
    return write_decimal(out, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, 0);
}

/* magnitude * 10^places, correctly rounded. It must be below 10^18, and the magnitude below 2^47.
 */
static uint64_t scale_exactly(double magnitude, int32_t places)
{
    int exponent = 0;
    unsigned __int128 product = (uint64_t)(frexp(magnitude, &exponent) * EXACT_LIMIT);
    for (int32_t k = 0; k < places; k++)
        product *= 5;
    const int32_t shift = DBL_MANT_DIG - exponent - places;
    return (uint64_t)(((product >> (shift - 1)) + 1) >> 1);
}

static inline bool reads_back(double magnitude, int32_t places, uint64_t *mantissa)
{
    const int64_t digits = round64(magnitude * number_powers[places]);
    *mantissa = (uint64_t)digits;
    return (double)digits < EXACT_LIMIT && (double)digits / number_powers[places] == magnitude;
}

/* Writes a magnitude from 1e-7 to 1e14 with 15 or 16 digits if those read back, or else with 17. */
static char *write_fraction(char *out, double magnitude)
{
    uint64_t mantissa = 0;
    /* Most have few places, and would spend their time on losing zeros. */
    for (int32_t few = 1; few <= FEW_PLACES && magnitude < number_powers[SAFE_DIGITS - FEW_PLACES];
         few++)
        if (reads_back(magnitude, few, &mantissa))
            return write_decimal(out, mantissa, few);
    int32_t places = 0;
    while (magnitude * number_powers[places] < number_powers[SAFE_DIGITS - 1])
        places++;
    const int32_t most = places + 2;
    while (places < most && !reads_back(magnitude, places, &mantissa))
        places++;
    if (places == most)
        mantissa = scale_exactly(magnitude, places);
    for (; places > 0 && mantissa % 10 == 0; places--)
        mantissa /= 10;
    return write_decimal(out, mantissa, places);
}

char *number_write(char *out, double value)
{
    if (fabs(value) < EXACT_LIMIT && is_whole(value))
        return number_write_int(out, (int64_t)value);
    if (value < 0)
        *out++ = '-';
    const double magnitude = fabs(value);
    if (magnitude > 1e-7 && magnitude < 1e14)
        return write_fraction(out, magnitude);
    if (isinf(magnitude))
        return mempcpy(out, "inf", strlen("inf"));
    const int length = snprintf(out, NUMBER_CAPACITY - 1, "%.15g", magnitude);
    if (strtod(out, NULL) == magnitude)
        return out + length;
    return out + snprintf(out, NUMBER_CAPACITY - 1, "%.17g", magnitude);
}

number_text number_show(double value)
{
    number_text shown;
    *number_write(shown.text, value) = '\0';
    return shown;
}

double decimal_sum(double a, double b)
{
    for (int32_t places = 0; places < NUMBER_EXACT_POWERS; places++) {
        const double power = number_powers[places];
        if (!((fabs(a) + fabs(b)) * power < number_powers[SAFE_DIGITS]))
            break;
        const double whole_a = (double)round64(a * power), whole_b = (double)round64(b * power);
        if (whole_a / power == a && whole_b / power == b)
            return (whole_a + whole_b) / power;
    }
    return a + b;
}

double decimal_near(double value, double size)
{
    /* With more digits, any real would lie near a decimal. */
    enum { DIGITS = 13, ROUNDINGS = 8 };
    size = fmax(fabs(size), fabs(value));
    for (int32_t places = 0; places < NUMBER_EXACT_POWERS; places++) {
        const double power = number_powers[places];
        if (!(size * power < number_powers[DIGITS]))
            break;
        const double decimal = (double)round64(value * power) / power;
        if (fabs(decimal - value) <= ROUNDINGS * DBL_EPSILON * size)
            return decimal;
    }
    return value;
}
