/* The rules of a plan's Makefile as a list of tasks, in the order in which Make would start them.
 */
#ifndef PIPELINE_TASKS_H
#define PIPELINE_TASKS_H

#include "front/pipeline/plan.h"

typedef enum {
    TASK_JOB,
    TASK_OUTPUT,  /* copies a job's result to the user's file */
    TASK_OUTPUTS, /* stands for all of those of a stage, and does nothing */
} task_kind;

typedef struct {
    task_kind kind;
    output_file file; /* for TASK_JOB, just its `result` */
    struct {
        size_t *items; /* of earlier tasks */
        size_t count;
    } needs;
} task;

typedef struct {
    task *items;
    size_t count;
} task_list;

bool tasks_list(const job_plan *p, arena *memory, task_list *out, error *err);

#endif
