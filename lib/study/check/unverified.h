/* What a check that has refuted nothing still has to say. */
#ifndef CHECK_UNVERIFIED_H
#define CHECK_UNVERIFIED_H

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

#endif
