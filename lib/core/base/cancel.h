/* Cancels work that is of no use unless it is whole, such as building a model or a factorisation.
 *
 * A caller that can do without the work opens a scope around it. Once the scope's monitor is
 * overdue, the next cancellation point on that thread fails, and the work unwinds as it does after
 * any failure. Outside a scope no point ever fails, so qcheck and the readers finish what they do.
 */
#ifndef BASE_CANCEL_H
#define BASE_CANCEL_H

#include "core/base/monitor.h"

#include <stddef.h>
#include <time.h>

typedef struct cancel_scope {
    const monitor *watch;
    bool cancelled; /* some of the work in the scope was left undone */
    struct cancel_scope *outer;
    int64_t outer_credit;
} cancel_scope;

/* Scopes nest, and only the innermost counts. A new one allows CANCEL_PERIOD units of work whatever
 * the clock says, so a small model always gets its answer. */
void cancel_open(cancel_scope *scope, const monitor *watch);

/* Takes the outcome of the work, and is false if that failed without being cancelled. */
bool cancel_close(cancel_scope *scope, bool ok);

/* Cancels the scope at once if a step of so many seconds could not end in time. True if the scope
 * is cancelled. */
bool cancel_unless_time_for(double seconds);

extern _Thread_local int64_t cancel_credit;

/* Books some work, in units of about one access to memory. True if the scope is cancelled. */
static inline bool cancel_requested(size_t work)
{
    cancel_credit -= (int64_t)work;
    return cancel_credit < 0 && cancel_unless_time_for(0);
}

/* The failure of cancelled work. */
static inline bool cancel_failure(error *err)
{
    return FAIL(err, "the work was cancelled");
}

/* A cancellation point: cancel_requested() for work that then fails. */
static inline bool cancel_point(size_t work, error *err)
{
    return !cancel_requested(work) || cancel_failure(err);
}

/* A cancellation point for step k of a tight loop, in which each step is one unit of work. */
static inline bool cancel_step(size_t k, error *err)
{
    enum { STRIDE = 1024 };
    return k % STRIDE != 0 || cancel_point(k == 0 ? 1 : STRIDE, err);
}

/* When a thread that waits in a scope should wake to look at it again, on CLOCK_REALTIME. */
struct timespec cancel_next_look(void);

/* Whether this thread has a scope open. */
bool cancel_is_possible(void);

#endif
