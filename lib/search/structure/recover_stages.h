/* The stages of recovery, in their order. Each takes what it finds out of the residual, and so
 * clears the view for the next. All can be cancelled. */
#ifndef STRUCTURE_RECOVER_STAGES_H
#define STRUCTURE_RECOVER_STAGES_H

#include "search/structure/recover_residual.h"

/* Weighted rows in which two or more variables have no other pairs, as slack bits have none. */
bool take_rows_by_twins(residual *r, error *err);

bool take_products(residual *r, error *err);

/* Weighted rows that stand far above the other terms on their pairs. */
bool take_rows_by_triangles(residual *r, error *err);

/* One-hot and cardinality groups. */
bool take_groups(residual *r, error *err);

/* Moves the pairs that are left within one-hot groups to `surplus`. */
bool take_surplus(residual *r, form *surplus, error *err);

/* Marks the variables of each row that only make up the difference to its target. */
bool take_slack_bits(residual *r, error *err);

bool take_conflicts(residual *r, error *err);

#endif
