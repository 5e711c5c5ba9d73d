/* The steps of program_deliver(), in their order. */
#ifndef IMPORT_PROGRAM_STEPS_H
#define IMPORT_PROGRAM_STEPS_H

#include "convert/import/program.h"
#include "core/base/number.h"
#include "core/model/encoding.h"

/* A variable without a name goes by its number, from 1. */
span program_name_of(const program *p, int32_t i, number_text *room);

typedef struct {
    double least, most;
} interval;

/* The range of a term within the columns' bounds. With `square` set, t.i == t.j is a square. */
interval term_range(const column *columns, term t, bool square);

/* Eliminates each continuous variable that is a constant, a range's slack, or the objective. */
bool eliminate_auxiliaries(const import *job, program *p, error *err);

/* Draws in missing and wide bounds of integers as far as the rows imply. If the rows leave an
 * integer no value, it keeps some, and the model stays infeasible. */
bool tighten_bounds(program *p, error *err);

/* Rewrites the model in bits, with a record for each constant and integer. All variables must be
 * constant or bounded integers. Sets a zeroed encoding, which the caller frees, to the integers. */
bool encode_integers(const import *job, program *p, bit_encoding *e, error *err);

/* Appends the rows for the integers' upper bounds. */
bool add_upper_bounds(const import *job, program *p, const bit_encoding *e, error *err);

/* Makes the rows linear and the objective quadratic, with a bit, a record and three rows for each
 * product that this takes. */
bool encode_products(const import *job, program *p, error *err);

/* Names the variables x1, x2 and so on, unless they have names. */
bool program_name_all(program *p, error *err);

/* Adds a name that is the given one, lengthened until no table has it. `other` may be NULL. */
bool add_fresh_name(name_table *names, const name_table *other, text *name, error *err);

#endif
