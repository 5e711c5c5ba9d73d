/* How a long computation hands over its state, for a file from which it can be resumed. */
#ifndef MODEL_CHECKPOINT_H
#define MODEL_CHECKPOINT_H

#include "core/model/problem.h"

typedef enum { CHECKPOINT_UNDER_WAY, CHECKPOINT_AT_END } checkpoint_moment;

/* Both are called from any thread, but from one at a time. */
typedef struct {
    bool (*is_due)(void);
    /* Takes a copy of the records with which the problem at hand would resume. */
    bool (*keep)(const problem *p, checkpoint_moment moment, error *err);
} checkpoint_keeper;

#endif
