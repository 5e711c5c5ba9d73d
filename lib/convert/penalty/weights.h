/* Weights that are provably enough: with such a weight on a row, and rho = 1 on all, no optimum of
 * the working model breaks that row, provided that the problem has a feasible point. */
#ifndef PENALTY_WEIGHTS_H
#define PENALTY_WEIGHTS_H

#include "core/model/encoding.h"
#include "core/model/penalty.h"

/* Sets thresholds[k] to the most that breaking row k can gain. */
bool weights_thresholds(const problem *p, const bit_encoding *e, const row_list *rows,
                        double *thresholds, error *err);

/* Whether row k is the last of a product, and so may have the shape "product". */
bool row_closes_product(const bit_encoding *e, const whole_row *row, size_t k);

/* Why a weight is not proven enough. */
typedef enum {
    DOUBT_NONE,
    DOUBT_WEIGHT,        /* it is not above the row's threshold */
    DOUBT_ROUNDED_ROW,   /* a point may break the constraint and pay nothing */
    DOUBT_ROUNDED_TERMS, /* the rounding of the expansion can outweigh what such a point pays */
    DOUBT_COUNT,
} doubt;

/* For constraint k with this whole row and threshold, in an expansion of this size. */
doubt weight_doubt(const problem *p, size_t k, const whole_row *row, const penalty *pen,
                   double threshold, form_size expansion);

/* A number that is a little greater and short to write; whole if the objective is. */
double weight_above(double threshold, bool whole);

#endif
