#include "core/base/cancel.h"

#include "core/base/threshold.h"

#include <assert.h>

enum { LOOK_NANOSECONDS = 5000000, SECOND = 1000000000 };

_Thread_local int64_t cancel_credit;
static _Thread_local cancel_scope *innermost;

void cancel_open(cancel_scope *scope, const monitor *watch)
{
    *scope = (cancel_scope){.watch = watch, .outer = innermost, .outer_credit = cancel_credit};
    innermost = scope;
    cancel_credit = threshold(CANCEL_PERIOD);
}

bool cancel_close(cancel_scope *scope, bool ok)
{
    assert(scope == innermost);
    innermost = scope->outer;
    cancel_credit = scope->outer_credit;
    return ok || scope->cancelled;
}

bool cancel_unless_time_for(double seconds)
{
    if (innermost != NULL && !innermost->cancelled)
        innermost->cancelled = monitor_overdue(innermost->watch, seconds);
    const bool cancelled = innermost != NULL && innermost->cancelled;
    cancel_credit = cancelled ? -1 : threshold(CANCEL_PERIOD);
    return cancelled;
}

struct timespec cancel_next_look(void)
{
    struct timespec wake;
    clock_gettime(CLOCK_REALTIME, &wake);
    wake.tv_nsec += LOOK_NANOSECONDS;
    wake.tv_sec += wake.tv_nsec / SECOND;
    wake.tv_nsec %= SECOND;
    return wake;
}

bool cancel_is_possible(void)
{
    return innermost != NULL;
}
