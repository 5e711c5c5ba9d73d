#include "core/base/monitor.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

/* The grace is so many seconds and a share of the run's time. It leaves most of the allowance in
 * docs/limits.md for the records. A batch system kills soon after its signal, hence the cap. */
#define LEAST_GRACE 0.04
#define GRACE_FRACTION 0.04
#define LONGEST_GRACE 1.0

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

monitor monitor_idle(void)
{
    return (monitor){.started = clock_seconds(), .deadline = INFINITY};
}

double monitor_elapsed(const monitor *m, double clock)
{
    return round(1e6 * (clock - m->started)) / 1e6;
}

bool monitor_has_deadline(const monitor *m)
{
    return isfinite(m->deadline);
}

/* When a signal was first noticed. It is one moment for all problems of the process. */
static _Atomic double interruption = INFINITY;

bool monitor_interrupted(const monitor *m)
{
    if (m->signal == NULL || atomic_load_explicit(m->signal, memory_order_relaxed) == 0)
        return false;
    if (isinf(interruption))
        interruption = clock_seconds();
    return true;
}

bool monitor_expired(const monitor *m)
{
    return monitor_interrupted(m) || (monitor_has_deadline(m) && clock_seconds() >= m->deadline);
}

/* A longer grace turns more unfinished work into results, and a shorter one keeps the limit. */
static double grace_seconds(double run_seconds)
{
    return fmin(LEAST_GRACE + GRACE_FRACTION * fmax(0, run_seconds), LONGEST_GRACE);
}

bool monitor_overdue(const monitor *m, double seconds)
{
    const bool interrupted = monitor_interrupted(m);
    if (!interrupted && !monitor_has_deadline(m))
        return false;
    const double end = fmin(m->deadline + m->reserve, interrupted ? interruption : INFINITY);
    return clock_seconds() + seconds >= end + grace_seconds(end - m->started);
}

monitor monitor_sooner(const monitor *m, double seconds)
{
    monitor part = *m;
    part.deadline -= seconds;
    part.reserve += seconds;
    return part;
}

monitor monitor_share(const monitor *m, double share)
{
    if (!monitor_has_deadline(m))
        return *m;
    return monitor_sooner(m, (1 - share) * fmax(0, m->deadline - clock_seconds()));
}

monitor monitor_alone(const monitor *m)
{
    monitor part = *m;
    part.reserve = 0;
    return part;
}

void monitor_show(const monitor *m, const char *format, ...)
{
    if (m->show == NULL)
        return;
    char state[160];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(state, sizeof state, format, arguments);
    va_end(arguments);
    m->show(state);
}
