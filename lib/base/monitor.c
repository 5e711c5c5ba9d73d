#include "base/monitor.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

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

bool monitor_has_deadline(const monitor *m)
{
    return isfinite(m->deadline);
}

bool monitor_interrupted(const monitor *m)
{
    return m->signal != NULL && atomic_load_explicit(m->signal, memory_order_relaxed) != 0;
}

bool monitor_expired(const monitor *m)
{
    return monitor_interrupted(m) || (monitor_has_deadline(m) && clock_seconds() >= m->deadline);
}

monitor monitor_share(const monitor *m, double share)
{
    monitor part = *m;
    if (monitor_has_deadline(m))
        part.deadline -= (1 - share) * fmax(0, m->deadline - clock_seconds());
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
