/* Hashes that tell models apart, the same on every machine. */
#ifndef DESIGN_FINGERPRINT_H
#define DESIGN_FINGERPRINT_H

#include "core/model/problem.h"

uint64_t fingerprint_number(uint64_t hash, double value);

/* Of the name, the first objective and the constraints. */
uint64_t problem_fingerprint(const problem *p);

#endif
