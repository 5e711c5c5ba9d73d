/* Verifies what a problem's records claim, from the model alone. */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "core/base/monitor.h"
#include "core/model/suspect.h"

typedef struct {
    const record *record; /* the first of its kind and author */
    const char *what;     /* a constant that completes "not verified: " */
} unverified_claim;

/* Starts zeroed, and is valid until the problem's records change. The caller frees `unverified`. */
typedef struct {
    unverified_claim *unverified;
    size_t count, capacity;
    bool suspect[FAULT_COUNT];
} check_findings;

/* Fails at the first claim that the stream refutes, and names its line. */
bool check_problem(const problem *p, const monitor *watch, check_findings *findings, error *err);

/* Replaces the problem's unverified records by these findings. */
bool check_record_findings(problem *p, const check_findings *findings, error *err);

#endif
