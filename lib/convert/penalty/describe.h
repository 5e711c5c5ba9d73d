/* The penalty record (formats/penalties.md). */
#ifndef PENALTY_DESCRIBE_H
#define PENALTY_DESCRIBE_H

#include "core/model/penalty.h"

/* Whether so few steps of the slack fit in the row's range that many feasible points pay. */
bool penalty_is_coarse(const penalty *pen, const whole_row *row);

/* The record for constraint k, whose whole row this is. */
record penalty_describe(const problem *p, size_t k, const whole_row *row, const penalty *pen,
                        bool enough);

#endif
