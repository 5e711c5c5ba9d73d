/* Checks fixings one after another, each by its reason and after those before it. */
#ifndef FIXINGS_FIXINGS_H
#define FIXINGS_FIXINGS_H

#include "core/base/text.h"
#include "verify/fixings/model.h"

typedef enum {
    REASON_DOMINANCE,
    REASON_ROOF,
    REASON_PART,
    REASON_SYMMETRY,
    REASON_PROBING,
    REASON_PROPAGATION,
    REASON_GROUP,
} reason_kind;

typedef struct {
    int32_t literal;
    reason_kind kind;
    int64_t round;      /* below 0 if it is not given */
    int32_t probe;      /* a vertex, or 0 */
    int32_t constraint; /* its position, or below 0 */
} fixing_claim;

/* Where it holds, among the points that have the fixings before it. */
typedef enum { IN_ONE_OPTIMUM, IN_EVERY_OPTIMUM, AT_EVERY_POINT } fixing_reach;

typedef struct {
    fixing_reach reach;
    int64_t margin; /* of dominance, in the piece's values; otherwise 0 */
} fixing_verdict;

/* Writes the moves `z` and `t` of a maximum flow among the free vertices. For a source of 0 it is
 * that of roof duality. For any other literal it goes on from the last such flow, with that literal
 * as a further source. Nothing rests on it: a wrong flow can only get a true fixing refused. */
typedef struct flow_proposer {
    bool (*propose)(struct flow_proposer *self, const assignment *a, int32_t source, text *moves,
                    error *err);
} flow_proposer;

typedef struct {
    fixing_model model;
    flow_proposer *flows;
    fixing_claim last; /* whose round is under way, if its literal is not 0 */
    int32_t *waiting;  /* the literals of that round that are not set yet */
    int32_t waiting_count;
    int8_t *implied[2]; /* a sign or 0 for each vertex, under each value of the last probe */
    int32_t *members;   /* room for a component */
    int32_t *places;    /* of each vertex in it, from 1; otherwise 0 */
    wide witnessed;     /* the value of the best point that has been offered */
} fixing_checker;

/* It must not move. Close it even after a failure. */
bool fixings_open(fixing_checker *c, const problem *p, flow_proposer *flows, error *err);
void fixings_close(fixing_checker *c);

/* Takes these as the fixings so far: a sign or 0 for each variable. */
void fixings_assume(fixing_checker *c, const int8_t *given);

/* A sign for each vertex. Probing must rule a value out by a bound below the best such point. */
void fixings_offer(fixing_checker *c, const int8_t *spins);

/* Adds the fixing, or fails with what is wrong with its reason. Then it can only be closed. */
bool fixings_check(fixing_checker *c, const fixing_claim *claim, fixing_verdict *verdict,
                   error *err);

/* The bound under the fixings so far: that of roof duality, or else of the terms alone. */
bool fixings_bound(fixing_checker *c, const problem *p, bool by_roof, objective_bound *bound,
                   error *err);

#endif
