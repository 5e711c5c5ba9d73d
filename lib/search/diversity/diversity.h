/* How far apart solutions are, in Hamming distance: the number of the user's variables that differ.
 */
#ifndef DIVERSITY_DIVERSITY_H
#define DIVERSITY_DIVERSITY_H

#include "core/base/monitor.h"
#include "core/model/points.h"
#include "core/model/problem.h"

enum { HISTOGRAM_BINS = 16 };

/* Over all pairs. With fewer than two points, every figure but the count is 0. */
typedef struct {
    size_t count;
    int32_t min, max;
    double mean, median;
    int32_t bin_width, bins; /* the first bin starts at `min` */
    uint64_t histogram[HISTOGRAM_BINS];
} diversity;

bool diversity_measure(const point_list *points, const monitor *watch, diversity *d, error *err);

record diversity_record(const diversity *d);

/* Marks `count` of the points, which must be fewer than all, so that the least distance between
 * two marked ones is large. No exchange of one point for another would raise it. */
bool diversity_select(const point_list *points, size_t count, bool *chosen, error *err);

/* Drops all but the `keep` most spread out feasible solutions, unless `keep` is 0, and then
 * replaces the problem's diversity record. */
bool diversity_apply(problem *p, size_t keep, const monitor *watch, error *err);

#endif
