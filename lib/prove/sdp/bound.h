/* Bounds a user's problem by semidefinite programming, and adds the proof to it. */
#ifndef SDP_BOUND_H
#define SDP_BOUND_H

#include "core/model/result.h"

typedef enum { SDP_LOWRANK, SDP_PLANE } sdp_method;

typedef struct {
    sdp_method method;
    double tolerance;
    bool cuts, cold;
    int64_t iterations; /* the most, or -1 for the method's own limit */
    int64_t restarts;   /* of the plane projection */
    solver_run run;
    notice_handler notice;
} bound_request;

bool bound_problem(problem *p, const bound_request *request, error *err);

#endif
