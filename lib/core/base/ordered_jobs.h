/* Runs jobs on threads so that the outcome does not depend on the number of threads.
 *
 * Jobs are planned, run and merged. Planning and merging happen one at a time, in job order, and
 * each plan sees the state left by a fixed number of merges. Only running is concurrent, and a
 * running job touches nothing but its slot, its worker's scratch space and constant data. */
#ifndef BASE_ORDERED_JOBS_H
#define BASE_ORDERED_JOBS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most jobs under way at once, and so the most threads that find work. */
enum { JOB_SLOTS = 64 };

typedef struct {
    void *context;
    /* Prepares a job in the slot. False means none for now; it is asked again after a merge. */
    bool (*plan)(void *context, int32_t slot);
    void (*run)(void *context, int32_t slot, int32_t worker);
    /* Takes a job's outcome. False ends the run, and later jobs are dropped. */
    bool (*merge)(void *context, int32_t slot);
    /* Jobs under way at first. Few let early results guide the plans; it grows with each merge. */
    int32_t in_flight;
    /* Set once the run has ended. Running jobs poll it to give up early. */
    atomic_bool ended;
} ordered_jobs;

/* Returns when nothing is left to run. Workers are numbered below `threads`. */
void jobs_run(ordered_jobs *r, int32_t threads);

/* Calls `task` for each item below `count`, in any order, on workers numbered below `threads`. */
void parallel_for(size_t count, int32_t threads,
                  void (*task)(void *context, size_t item, int32_t worker), void *context);

/* From now on, runs of jobs start a helper only while fewer than `count` threads are at work, and
 * go on trying as they run. Runs of jobs on several threads so share the CPUs, and the last gets
 * them all. */
void jobs_limit_cpus(int32_t count);

/* A thread that is no run's helper says that it starts work with -1, and that it stops with 1. */
void jobs_lend_cpus(int32_t change);

/* Takes an idle CPU for a new thread, if there is one. jobs_lend_cpus() gives it back. */
bool jobs_claim_cpu(void);

/* The CPUs that this process may use. */
int32_t available_cpus(void);

#endif
