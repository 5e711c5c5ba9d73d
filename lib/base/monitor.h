/* How a long computation learns that it should stop, and tells how far it has come. */
#ifndef BASE_MONITOR_H
#define BASE_MONITOR_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    double started;                  /* on the clock of clock_seconds() */
    double deadline;                 /* INFINITY for none */
    const atomic_int *signal;        /* not 0 once the user has interrupted; may be NULL */
    void (*show)(const char *state); /* may be NULL; called from any thread */
} monitor;

double clock_seconds(void);

/* A monitor that never stops the work and shows nothing. */
monitor monitor_idle(void);

bool monitor_has_deadline(const monitor *m);
bool monitor_interrupted(const monitor *m);

/* True once interrupted or past the deadline. */
bool monitor_expired(const monitor *m);

/* A copy that expires when this share of the remaining time has passed. */
monitor monitor_share(const monitor *m, double share);

void monitor_show(const monitor *m, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
