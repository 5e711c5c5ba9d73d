/* What the bits of a problem mean, from its integer and product records (formats/stream.md). Each
 * value of the user's variables has exactly one point that keeps the rows of the encoding. */
#ifndef MODEL_ENCODING_H
#define MODEL_ENCODING_H

#include "core/base/bits.h"
#include "core/model/problem.h"

enum { NOT_ENCODED = -1, MAX_INTEGER_BITS = 52 };

/* Its value is base + the sum of 2^k * x[first + k] over k < width. */
typedef struct {
    char *name;
    int64_t base;
    int64_t upper; /* the greatest value that it may take */
    int32_t first, width;
} encoded_integer;

/* x[bit] = x[left] * x[right], with left < right < bit. A factor may itself be a product. */
typedef struct {
    int32_t bit, left, right;
    size_t rows[3]; /* the constraints bit <= left, bit <= right and left + right - bit <= 1 */
} encoded_product;

/* Owns all that it points to. Both lists are in the order of their bits, so factors come before
 * their products. The last three are NULL if both lists are empty; use the functions below. */
typedef struct bit_encoding {
    int32_t n;
    encoded_integer *integers;
    int32_t integer_count;
    encoded_product *products;
    int32_t product_count;
    int32_t *integer_of, *product_of; /* for each bit: a position in the list, or NOT_ENCODED */
    bool *own_rows;                   /* for each constraint: it only serves the bit_encoding */
} bit_encoding;

/* Fails on a record that is malformed, or that the problem's rows do not enforce. Free the encoding
 * even after a failure. */
bool encoding_read(const problem *p, bit_encoding *e, error *err);
void encoding_free(bit_encoding *e);

/* Whether every bit is one of the user's variables. */
static inline bool encoding_is_plain(const bit_encoding *e)
{
    return e->integer_count == 0 && e->product_count == 0;
}

/* The integer that has this bit, or NULL. */
static inline const encoded_integer *encoding_integer(const bit_encoding *e, int32_t bit)
{
    return e->integer_count > 0 && e->integer_of[bit] != NOT_ENCODED
               ? &e->integers[e->integer_of[bit]]
               : NULL;
}

/* The product that is this bit, or NULL. */
static inline const encoded_product *encoding_product(const bit_encoding *e, int32_t bit)
{
    return e->product_count > 0 && e->product_of[bit] != NOT_ENCODED
               ? &e->products[e->product_of[bit]]
               : NULL;
}

/* Whether the constraint is a row of a product, or the upper bound of an integer. */
static inline bool encoding_owns_row(const bit_encoding *e, size_t row)
{
    return e->own_rows != NULL && e->own_rows[row];
}

/* Whether one of the user's variables starts at this bit: a binary one, or an integer. */
static inline bool encoding_starts_variable(const bit_encoding *e, int32_t bit)
{
    const encoded_integer *const v = encoding_integer(e, bit);
    return v != NULL ? v->first == bit : encoding_product(e, bit) == NULL;
}

/* The number of the user's variables. */
int32_t encoding_count_variables(const bit_encoding *e);

/* The greatest value that the bits can spell, which may be above `upper`. */
static inline int64_t integer_reach(const encoded_integer *v)
{
    return v->base + (INT64_C(1) << v->width) - 1;
}

int64_t integer_value(const encoded_integer *v, const uint64_t *x);

/* Sets the integer's bits to a value from its base to its reach. */
void integer_put(const encoded_integer *v, int64_t value, uint64_t *x);

/* The value of the integer that has this bit, or else that of the bit. */
int64_t encoding_value(const bit_encoding *e, int32_t bit, const uint64_t *x);

/* Sets every product from its factors. */
void encoding_complete(const bit_encoding *e, uint64_t *x);

/* The number of the user's variables in which two points differ. Bits past n, such as slack
 * bits, do not count. */
int32_t encoding_distance(const bit_encoding *e, const uint64_t *a, const uint64_t *b);

record integer_record(const encoded_integer *v);
record product_record(const encoded_product *product);

#endif
