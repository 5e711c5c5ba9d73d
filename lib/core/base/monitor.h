/* How a long computation learns that it should stop, and tells how far it has come. */
#ifndef BASE_MONITOR_H
#define BASE_MONITOR_H

#include "core/base/error.h"

#include <stdatomic.h>

typedef struct {
    double started;                  /* on the clock of clock_seconds() */
    double deadline;                 /* INFINITY for none */
    const atomic_int *signal;        /* not 0 once the user has interrupted; may be NULL */
    void (*show)(const char *state); /* may be NULL; called from any thread */
    double reserve;                  /* seconds from this deadline to that of the whole run */
} monitor;

double clock_seconds(void);

/* A monitor that never stops the work and shows nothing. */
monitor monitor_idle(void);

/* The seconds from its start to a reading of the clock, in whole microseconds, for a record. */
double monitor_elapsed(const monitor *m, double clock);

bool monitor_has_deadline(const monitor *m);
bool monitor_interrupted(const monitor *m);

/* True once interrupted or past the deadline. */
bool monitor_expired(const monitor *m);

/* Work that is under way at the run's deadline or at a signal gets a short grace, to turn what it
 * has into a result. This is true if that will have passed in so many seconds from now. */
bool monitor_overdue(const monitor *m, double seconds);

/* A copy that expires this much sooner, and is overdue no sooner. */
monitor monitor_sooner(const monitor *m, double seconds);

/* Such a copy that expires when this share of the remaining time has passed. */
monitor monitor_share(const monitor *m, double share);

/* A copy that is overdue soon after its own deadline, for a phase that must leave time to others.
 */
monitor monitor_alone(const monitor *m);

void monitor_show(const monitor *m, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
