/* Starting other programs, and waiting for them. */
#ifndef PIPELINE_PROCESS_H
#define PIPELINE_PROCESS_H

#include "core/base/error.h"

#include <sys/types.h>

enum { STATUS_SIGNAL_BASE = 128 };

/* The further descriptors that every shell can open. */
enum { FIRST_DESCRIPTOR = 3, LAST_DESCRIPTOR = 9 };

typedef struct {
    const char *const *words;  /* the program's path first, and NULL last */
    const char *folder;        /* NULL for the current one */
    int in, out, errors;       /* -1 keeps ours */
    const char *const *opened; /* NULL, or files to read from FIRST_DESCRIPTOR on, and NULL last */
} process_setup;

/* The program starts with the default handling of signals. */
bool process_start(const process_setup *what, pid_t *pid, error *err);

/* A pipe that programs inherit only as `in`, `out` or `errors`. */
bool process_pipe(int ends[2], error *err);

int process_wait(pid_t pid);

#endif
