/* A mathematical program, as LP, MPS and QPLIB files state it. Its variables may be of any kind,
 * and it is ours to solve only if they all turn out to be binary or constant. */
#ifndef IMPORT_PROGRAM_H
#define IMPORT_PROGRAM_H

#include "convert/import/import.h"

/* These formats' readers take any bound of this size as infinite. */
#define PROGRAM_INFINITY 1e20

typedef enum { COLUMN_CONTINUOUS, COLUMN_INTEGER, COLUMN_BINARY } column_kind;

typedef struct {
    double lower, upper;
    double square; /* the coefficient of x^2, which is x only if the variable is binary */
    int64_t line;  /* where it first stands, or where its kind is declared */
    column_kind kind;
    bool bounded;     /* the file gives a bound */
    bool range_slack; /* it has become the limits of its row, and has no one value */
} column;

/* Starts zeroed, but for the model's sense. */
typedef struct {
    imported_model model;
    column *columns;
    size_t capacity;
} program;

/* Finds the variable, or adds it as continuous and at least 0. */
bool program_variable(program *p, const line_reader *in, span name, int32_t *index, error *err);

/* Adds value * x_i * x_j to the objective. */
bool program_add_product(program *p, int32_t i, int32_t j, double value, error *err);

/* A bound as these formats mean it. */
double program_limit(double value);

bool program_refuse_quadratic_row(const line_reader *in, span row, error *err);

/* Substitutes the constants, refuses the first variable that is not binary, and delivers. */
bool program_deliver(import *job, program *p, error *err);

void program_free(program *p);

#endif
