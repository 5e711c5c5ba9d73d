/* Runs a program and all that it starts in a process group of their own, under a supervisor that
 * ends the group when this process is told to stop, or dies. */
#ifndef PIPELINE_SUPERVISOR_H
#define PIPELINE_SUPERVISOR_H

#include "front/pipeline/process.h"

/* Starts the program, in the supervisor's process. */
typedef bool (*program_starter)(const void *context, pid_t *pid, error *err);

/* One at a time, and before any thread is started. The supervisor keeps this process's descriptors
 * open, and so its locks, for as long as the program runs. If that cannot start, the reason goes
 * to the descriptor `errors`. */
bool supervisor_start(program_starter start, const void *context, int errors, error *err);

bool supervisor_is_stopping(void);

/* The program's status. If a signal has stopped the run, `*signal_number` is set to it. */
int supervisor_wait(int *signal_number);

#endif
