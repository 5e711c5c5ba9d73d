/* Numbers to text and back, without loss and whatever the locale. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    NUMBER_OK,
    NUMBER_MALFORMED,
    NUMBER_NOT_FINITE, /* nan or inf, spelled out */
    NUMBER_OUT_OF_RANGE,
    NUMBER_INEXACT, /* a whole number that no double holds */
} number_status;

static inline bool is_numeral(char c)
{
    return c >= '0' && c <= '9';
}

/* Reads the decimal number that is exactly text[0..length). The byte after it must be readable
 * and not continue the number. */
number_status number_parse(const char *text, size_t length, double *value);

/* From now on, in all threads, a whole number that no double holds is rounded like any real. */
void number_round_whole_numbers(void);

/* The same as number_parse(), but "inf", "+inf" and "-inf" are numbers too. */
number_status number_parse_limit(const char *text, size_t length, double *value);

bool number_parse_int(const char *text, size_t length, int64_t *value);

/* Reads "i j value" with single blanks, as nearly every term is written, in one pass. False for any
 * other text, which may still be sound. A terminator must follow somewhere after it. */
bool number_parse_triple(const char *text, size_t length, int64_t *i, int64_t *j, double *value);

/* Completes a sentence that starts with the offending text: "is not a number". */
const char *number_fault(number_status status);

enum { NUMBER_CAPACITY = 32 };

/* Both write at most NUMBER_CAPACITY bytes and no terminator, and return the end. */
char *number_write_int(char *out, int64_t value);
char *number_write(char *out, double value);

typedef struct {
    char text[NUMBER_CAPACITY + 1];
} number_text;

number_text number_show(double value);

/* A number as an argument for "%s", valid until the end of the statement. */
#define SHOW(value) (number_show(value).text)

/* The sum of two numbers that were written as decimals: 0.3 - 0.1 is 0.2, not its neighbour. */
double decimal_sum(double a, double b);

/* The short decimal within the rounding of a sum whose summands have this size in all, or else the
 * value. Without it, 0.1 v = 100.1 would lose its solution once a base of 1000 is taken out of v.
 */
double decimal_near(double value, double size);

/* The product of two such numbers: 0.1 * 3 is 0.3. */
static inline double decimal_product(double a, double b)
{
    return decimal_near(a * b, a * b);
}

enum { NUMBER_EXACT_POWERS = 23 };

/* The powers of ten that a double holds exactly. */
extern const double number_powers[NUMBER_EXACT_POWERS];

#endif
