/* A mathematical program, as LP, MPS, OPB, QPLIB and dimod's files state it: variables of any kind,
 * and an objective and rows that are polynomials in them. Delivering it encodes all that in bits.
 *
 * A reader adds variables with program_variable() and sets their columns, adds rows with
 * imported_add_row() and sets their limits, and adds terms with program_add_term(). A constant or a
 * linear term may also go straight into the form of the objective or a row. */
#ifndef IMPORT_PROGRAM_H
#define IMPORT_PROGRAM_H

#include "convert/import/import.h"

/* These formats' readers take any bound of this size as infinite. */
#define PROGRAM_INFINITY 1e20

/* In place of the position of a row. */
enum { PROGRAM_OBJECTIVE = -1 };

/* The limits to the growth of a model as it is encoded. */
enum {
    MAX_PRODUCTS = 500000,
    MAX_ADDED_TERMS = 20000000, /* from writing integers as bits */
    MAX_FACTORS = 4000000,      /* in all terms of degree 3 or more */
};

typedef enum { COLUMN_CONTINUOUS, COLUMN_INTEGER, COLUMN_BINARY } column_kind;

typedef struct {
    double lower, upper;
    double stated_upper; /* before the rows drew it in */
    int64_t line;        /* where it first stands, or where its kind is declared */
    column_kind kind;
    bool bounded;    /* the file gives a bound */
    bool eliminated; /* it only stood for something else, and is fixed without a record */
} column;

/* A term of degree 3 or more, in variables that are binary. */
typedef struct {
    double value;
    int32_t row;    /* or PROGRAM_OBJECTIVE */
    int32_t degree; /* its factors are distinct, and in order */
    size_t first;   /* their position in the list's `factors` */
} monomial;

typedef struct {
    monomial *items;
    size_t count, capacity;
    int32_t *factors;
    size_t factor_count, factor_capacity;
} monomial_list;

/* Starts zeroed, but for the model's sense. */
typedef struct {
    imported_model model;
    column *columns; /* NULL if all variables are binary */
    size_t capacity;
    form squares; /* of the objective, as a row has them */
    monomial_list monomials;
    int32_t first_number; /* of variables without names, should the encoding need names */
} program;

/* Finds the variable, or adds it as continuous and at least 0. A program whose variables are all
 * binary may use imported_variable() instead, or just set model.n. */
bool program_variable(program *p, const line_reader *in, span name, int32_t *index, error *err);

/* Adds value * x_i * x_j to a row or the objective. With i == j that is a square. */
bool program_add_product(program *p, int32_t row, int32_t i, int32_t j, double value, error *err);

/* Adds value times the product of any number of variables, which it may reorder. A degree above 2
 * needs a program without columns. */
bool program_add_term(program *p, const line_reader *in, int32_t row, int32_t *factors,
                      int32_t degree, double value, error *err);

/* Renumbers a program without columns as imported_order_by_number() does. */
bool program_order_by_number(program *p, const char *prefix, error *err);

/* A bound as these formats mean it. */
double program_limit(double value);

/* Removes what stands for something else, refuses the first variable that cannot be encoded,
 * encodes the others, and delivers. The program is then good only for freeing. */
bool program_deliver(import *job, program *p, error *err);

void program_free(program *p);

#endif
