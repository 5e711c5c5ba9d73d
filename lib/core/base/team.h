/* Threads that share many short loops, each of which must end before the next begins. They stay
 * awake between loops, so a loop of some microseconds is worth sharing. For long jobs, and for work
 * that is planned as it goes, see ordered_jobs.h. */
#ifndef BASE_TEAM_H
#define BASE_TEAM_H

#include "core/base/error.h"

#include <stddef.h>

typedef struct team team;

/* The calling thread and as many helpers as idle CPUs allow, `threads` in all, for loops of about
 * this much work in the units of cancel.h. NULL stands for the calling thread alone, and is what
 * too little work or memory gives. */
team *team_open(int32_t threads, size_t loop_work);
void team_close(team *t);

typedef void (*team_task)(void *context, int32_t item);

/* Calls the task for each item below `count`, in any order and on any of the threads. `work` is
 * that of one item, and is booked for cancel.h and critical_path.h. It fails only if it is
 * cancelled, and some items are then left out. */
bool team_for(team *t, int32_t count, size_t work, team_task task, void *context, error *err);

#endif
