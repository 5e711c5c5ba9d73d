/* The steps that tie vertices together. Each reads what follows its word from the script, checks
 * its reason, and fails if that does not hold. */
#ifndef CHECKER_TIES_H
#define CHECKER_TIES_H

#include "verify/checker/script.h"

/* What a step makes of a piece: up to two smaller ones that hold a best point of it, unless that
 * is among the points that it drops. */
typedef struct {
    int32_t *ties[2]; /* each vertex equals this literal, which is its own or of a lower vertex */
    int32_t count;
    wide dropped; /* bounds those points */
} division;

/* Starts with one piece and no ties. Close it even after a failure. */
bool division_open(division *d, const piece *p, error *err);
void division_close(division *d);

/* Builds piece k of the division, once. */
bool division_take(division *d, int32_t k, const piece *p, piece *out, error *err);

/* Makes s_v equal to the literal in the first piece. It fails if they are tied already. */
bool division_tie(division *d, int32_t v, int32_t literal, error *err);

bool step_follow(const piece *p, span *script, division *d, error *err);
bool step_force(const piece *p, span *script, division *d, error *err);
bool step_fix(const piece *p, span *script, division *d, error *err);
bool step_branch(const piece *p, span *script, division *d, error *err);
bool step_group(const piece *p, span *script, division *d, error *err);

#endif
