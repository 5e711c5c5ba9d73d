/* Turns a model and its box into scenarios, one at a time. */
#ifndef DESIGN_DESIGN_H
#define DESIGN_DESIGN_H

#include "core/base/monitor.h"
#include "study/design/box.h"
#include "study/design/scenario.h"

typedef struct {
    design_kind kind;
    int64_t draws; /* of a random design */
    uint64_t seed;
    size_t widest;         /* 0 for all */
    int64_t shard, shards; /* from 1 */
    bool force;            /* write a design of any size */
    monitor watch;
    notice_handler notice;
    bool (*emit)(const problem *p, error *err);
} design_request;

/* Gives a box that was opened for `p` the ranges between two models, in the variables of `p`, and
 * gives `p` the coefficients on which they agree. `p` may be one of the two. */
bool design_generators(problem *p, const problem *lower, const problem *upper, box *b, error *err);

/* Emits the request's share of the scenarios, each of which is `p` with other coefficients. The
 * problem's last record is the step that they will carry. */
bool design_write(problem *p, box *b, const design_request *request, error *err);

#endif
