#include "front/pipeline/tasks.h"

#include "core/base/order.h"

#include <stdlib.h>

typedef struct {
    uint64_t key;
    size_t place; /* of its task, from 1; 0 until it has one */
} keyed_task;

typedef struct {
    const job_plan *plan;
    arena *memory;
    task_list *out;
    keyed_task *jobs; /* sorted; jobs with one key have one file, and so one task */
    size_t job_count;
    size_t *outputs, *stages; /* places as above */
    error *err;
} lister;

static bool append(lister *l, task t, size_t *place)
{
    *place = l->out->count + 1;
    return ARENA_PUSH(l->memory, *l->out, t, l->err);
}

static bool need(lister *l, task *t, size_t place)
{
    return place != 0 && ARENA_PUSH(l->memory, t->needs, place - 1, l->err);
}

/* These return the place of a task, having listed what it needs before it; or 0 on failure. */
static size_t list_job(lister *l, const job *j);

static size_t list_output(lister *l, size_t k)
{
    task t = {TASK_OUTPUT, .file = l->plan->outputs.items[k]};
    const bool ok = l->outputs[k] != 0 ||
                    (need(l, &t, list_job(l, t.file.result)) && append(l, t, &l->outputs[k]));
    return ok ? l->outputs[k] : 0;
}

static size_t list_outputs_of(lister *l, const stage *s)
{
    size_t *const place = &l->stages[s - l->plan->spec->stages];
    task t = {.kind = TASK_OUTPUTS};
    if (*place != 0)
        return *place;
    for (size_t k = 0; k < l->plan->outputs.count; k++)
        if (strcmp(l->plan->outputs.items[k].result->stage, s->key->text) == 0 &&
            !need(l, &t, list_output(l, k)))
            return 0;
    return append(l, t, place) ? *place : 0;
}

static size_t list_job(lister *l, const job *j)
{
    keyed_task *const known = bsearch(&j->key, l->jobs, l->job_count, sizeof *known, order_uint64);
    assert(known != NULL);
    if (known->place != 0)
        return known->place;
    const job_inputs *const reads = &j->reads;
    task t = {TASK_JOB, .file.result = j};
    bool ok = true;
    for (size_t k = 0; ok && k < reads->results.count; k++)
        ok = need(l, &t, list_job(l, reads->results.items[k].job));
    for (size_t k = 0; ok && k < reads->side_files_of.count; k++)
        ok = need(l, &t, list_job(l, reads->side_files_of.items[k]->result));
    for (size_t k = 0; ok && k < reads->outputs_of.count; k++)
        ok = need(l, &t, list_job(l, reads->outputs_of.items[k]->result)) &&
             need(l, &t, list_outputs_of(l, reads->outputs_of.items[k]));
    return ok && append(l, t, &known->place) ? known->place : 0;
}

bool tasks_list(const job_plan *p, arena *memory, task_list *out, error *err)
{
    lister l = {.plan = p, .memory = memory, .out = out, .err = err};
    *out = (task_list){0};
    if (!ARENA_NEW(l.memory, l.jobs, p->jobs.count + 1, err) ||
        !ARENA_NEW(l.memory, l.outputs, p->outputs.count + 1, err) ||
        !ARENA_NEW(l.memory, l.stages, p->spec->count, err))
        return false;
    for (size_t k = 0; k < p->jobs.count; k++)
        if (!p->jobs.items[k]->is_duplicate)
            l.jobs[l.job_count++].key = p->jobs.items[k]->key;
    qsort(l.jobs, l.job_count, sizeof *l.jobs, order_uint64);
    for (size_t k = 0; k < p->outputs.count; k++)
        if (list_output(&l, k) == 0)
            return false;
    for (size_t k = 0; k < p->spec->count; k++)
        if (p->spec->order[k]->result != NULL && list_job(&l, p->spec->order[k]->result) == 0)
            return false;
    return true;
}
