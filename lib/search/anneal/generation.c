#include "search/anneal/generation.h"

#include "core/base/memory.h"

typedef struct {
    offspring job;
    bool ok;
    error err;
} job_slot;

typedef struct {
    population *population;
    generation plan;
    ordered_jobs jobs;
    job_slot *slots;
    uint64_t *points;
    size_t stride; /* between the slots' points: whole cache lines */
    int32_t planned;
    pool *children;
    bool ok;
    error *err;
} generation_state;

static bool plan_job(void *context, int32_t slot)
{
    generation_state *const s = context;
    population *const p = s->population;
    if (s->planned == s->plan.jobs)
        return false;
    assert(slot == s->planned);
    const size_t members = p->members.points.count;
    const bool fresh = s->plan.kind == OFFSPRING_FRESH;
    s->slots[slot].job = (offspring){
        .kind = fresh && members > 0 && slot == 1 ? OFFSPRING_REHEATED : s->plan.kind,
        .parent = fresh || members == 0 ? 0 : (size_t)slot % members,
        .sweeps = s->plan.sweeps,
        .seconds = s->plan.seconds,
        .folds = s->plan.folds,
        .work = budget_grant(p->budget, s->plan.moves, &s->jobs),
        .child.x = s->points + (size_t)slot * s->stride,
    };
    s->planned++;
    return true;
}

static void run_job(void *context, int32_t slot, int32_t worker)
{
    const generation_state *const s = context;
    population *const p = s->population;
    job_slot *const own = &s->slots[slot];
    own->ok = offspring_make(&p->model, &p->members, &p->workspaces[worker], &own->job, &own->err);
}

static bool merge_job(void *context, int32_t slot)
{
    generation_state *const s = context;
    population *const p = s->population;
    const job_slot *const own = &s->slots[slot];
    const scored_point child = own->job.child;
    budget_refund(p->budget, &own->job.work);
    s->ok = own->ok;
    if (!own->ok)
        *s->err = own->err;
    if (!own->ok || child.score == INT64_MIN)
        return s->ok;
    if (own->job.kind == OFFSPRING_FRESH || p->members.points.count == 0)
        tally_restart(p->tally, child.score);
    if (child.score > p->best.score) {
        p->best.score = child.score;
        bits_copy(p->best.x, child.x, p->model.land->n);
        p->improved(p->context, p->best);
    }
    s->ok = pool_add(s->children, child.x, child.score, s->err);
    return s->ok && p->best.score < p->model.stop_at;
}

bool generation_run(population *p, generation plan, pool *children, error *err)
{
    assert(plan.jobs <= JOB_SLOTS);
    generation_state s = {
        .population = p,
        .plan = plan,
        .jobs = {&s, plan_job, run_job, merge_job, .in_flight = JOB_SLOTS},
        .stride = (bits_words(p->model.land->n) + 7) / 8 * 8,
        .children = children,
        .err = err,
    };
    s.ok = NEW(s.slots, plan.jobs, err) && NEW(s.points, (size_t)plan.jobs * s.stride, err);
    if (s.ok)
        budget_run(p->budget, &s.jobs);
    free(s.slots);
    free(s.points);
    return s.ok;
}
