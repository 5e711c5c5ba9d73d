/* Makes a long library call cancellable. It runs on a thread of its own, and if the caller's scope
 * is cancelled, the caller goes on without it. */
#ifndef BASE_ABANDON_H
#define BASE_ABANDON_H

#include "core/base/error.h"

typedef struct {
    void *context; /* all that the call touches */
    void (*run)(void *context);
    void (*discard)(void *context);
} library_call;

/* True once the call has returned. After a failure the context is no longer the caller's: it is
 * discarded as soon as no call is using it. */
bool call_or_abandon(library_call call, error *err);

#endif
