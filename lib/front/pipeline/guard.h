/* Runs a program and all that it starts in a process group of their own, under a guard that ends
 * the group when this process is told to stop, or dies. */
#ifndef PIPELINE_GUARD_H
#define PIPELINE_GUARD_H

#include "front/pipeline/process.h"

/* One at a time, and before any thread is started. The guard keeps this process's descriptors open,
 * and so its locks, for as long as the program runs. */
bool guard_start(const launch *what, error *err);

bool guard_is_stopping(void);

/* The program's status. If a signal has stopped the run, `*signal_number` is set to it. */
int guard_wait(int *signal_number);

#endif
