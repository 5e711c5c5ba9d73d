/* A problem as its user wrote it, with integers and quadratic rows, for the formats that hold
 * those. */
#ifndef EXPORT_USER_PROGRAM_H
#define EXPORT_USER_PROGRAM_H

#include "core/model/encoding.h"

/* Both are normalised. In `quadratic`, the term "i i v" adds v * x_i^2. */
typedef struct {
    form linear, quadratic;
} polynomial;

/* An integer variable, which is binary if its bounds are 0 and 1. */
typedef struct {
    int32_t bit; /* its first in the problem, or NOT_ENCODED for the one that carries the offset */
    double lower, upper;
} program_column;

typedef struct {
    const char *name; /* the problem's */
    double lower, upper;
    polynomial sum;
} program_row;

/* Owns all but the names. A product that a term of degree 3 or more needs stays, as a binary
 * variable with its rows. */
typedef struct {
    bit_encoding encoding; /* plain if the bits are written as they are */
    program_column *columns;
    int32_t n, kept_products;
    program_row *rows;
    int32_t row_count;
    polynomial objective; /* the first; the offset is that of its linear part */
} user_program;

static inline bool column_is_binary(const program_column *c)
{
    return c->lower == 0 && c->upper == 1;
}

/* The problem must outlive the program. Free it even after a failure. */
bool user_program_build(const problem *p, notice_handler notice, user_program *u, error *err);

/* Moves an offset that is not 0 to a last variable, which is fixed at 1. */
bool user_program_carry_offset(user_program *u, error *err);

void user_program_free(user_program *u);

#endif
