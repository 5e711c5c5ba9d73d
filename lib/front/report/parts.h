/* A solution as the choices that it makes. A part is a place of a permutation, a one-hot group, an
 * integer, or a binary variable outside all of those. The groups are numbered first, and then a
 * variable has the number of its first bit. */
#ifndef REPORT_PARTS_H
#define REPORT_PARTS_H

#include "front/report/view.h"

/* One more than the last number. Not every number below it is a part. */
size_t parts_end(const problem_view *v);

/* False for a number that is no part. */
bool part_differs(const problem_view *v, size_t part, const uint64_t *a, const uint64_t *b);

size_t parts_apart(const problem_view *v, const uint64_t *a, const uint64_t *b);

void say_part(text *out, const problem_view *v, size_t part);

/* The option of a group, the value of an integer, +1 or -1, or yes or no. */
void say_part_value(text *out, const problem_view *v, size_t part, const uint64_t *x);

/* The first few parts in which x differs from `other`, with their values in x. */
void say_changes(text *out, const problem_view *v, const uint64_t *x, const uint64_t *other);

#endif
