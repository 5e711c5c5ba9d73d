/* What a point pays for breaking a row (formats/penalties.md). With t for the row's sum:
 *
 *   equal   weight (t - b)^2
 *   pairs   weight (t - b) (t - b - 1) / 2, for a row that allows only two neighbouring sums
 *   slack   weight (t + rho s - high)^2 or weight (t - rho s - low)^2, with s made of slack bits
 *   product weight (x - z) (y - z), for the row x + y - z <= 1 of a product z. With the pairs of
 * its other two rows that is weight (3 z - 2 x z - 2 y z + x y), and needs no slack. */
#ifndef MODEL_PENALTY_H
#define MODEL_PENALTY_H

#include "core/model/rows.h"

typedef enum { SHAPE_NONE, SHAPE_EQUAL, SHAPE_PAIRS, SHAPE_SLACK, SHAPE_PRODUCT } penalty_shape;

extern const char *const penalty_shape_names[];

#define MAX_RHO INT64_C(1000000000000000)

typedef struct {
    penalty_shape shape;
    double weight;
    int64_t rho;
    int64_t anchor;   /* b, high or low */
    int64_t divisor;  /* of the row's coefficients; 0 if only their signs count */
    int32_t slacks;   /* bits */
    int64_t reach;    /* the greatest s */
    int64_t stride;   /* rho, or -rho for a row that has only a floor */
    int64_t residual; /* the most by which a point that satisfies the row can miss the anchor */
} penalty;

penalty penalty_design(const whole_row *row, int64_t rho, double weight);

/* The same, but a slack moves at least by the gcd of the row's coefficients, as the row's sum does.
 * The penalty's rho tells its step. */
penalty penalty_design_by_gcd(const whole_row *row, int64_t rho, double weight);

/* For the last row of a product. It also charges x = y = 0 with z = 1, which only the product's
 * other rows forbid. */
penalty penalty_design_product(const whole_row *row, int64_t rho, double weight);

/* What an entry of the row, or a slack bit, adds to the penalty's sum. */
int64_t penalty_coefficient(const penalty *pen, row_entry entry);
int64_t penalty_slack_step(const penalty *pen, int32_t bit);

/* The slack bits, from bit 0, at which the point pays least. */
uint64_t penalty_best_slack(const penalty *pen, const whole_row *row, const uint64_t *x);

/* The most that a point which satisfies the row pays at its best slack. */
double penalty_residual(const penalty *pen);

/* Bounds the sum of the sizes of the expanded terms. */
double penalty_magnitude(const penalty *pen, const whole_row *row);

/* The least that a point which breaks the whole row pays, if the slack's step divides its gcd. */
double penalty_least_charge(const penalty *pen, const whole_row *row);

/* Adds the penalty to the size of an expansion, which starts as that of the objective. */
void expansion_add(form_size *size, const penalty *pen, const whole_row *row);

/* Bounds what rounding takes from any value of an expansion of so many rows, whose terms have this
 * size in all. */
double expansion_rounding(form_size size, size_t rows);

/* The number of quadratic terms in the expansion. */
double penalty_pairs(const penalty *pen, const whole_row *row);

/* Appends sign times the penalty. Its slack bits are the variables from `first_slack` on. */
bool penalty_expand(const penalty *pen, const whole_row *row, int32_t first_slack, double sign,
                    form *f, error *err);

/* Checks a penalty record, and finds the position of its constraint. `row` starts as a guess. */
bool penalty_locate(const problem *p, const record *r, size_t *row, error *err);

/* Sets found[k] to the penalty record of constraint k, and fails if one has none. */
bool penalty_records(const problem *p, const record **found, error *err);

/* The penalty that such a record stands for. */
penalty penalty_of_record(const record *r, const whole_row *row);

#endif
