#include "prove/bnb/with_penalties.h"

#include "core/base/memory.h"
#include "prove/bnb/exact_penalties.h"
#include "prove/bnb/with_rows.h"
#include "prove/spin/heuristic.h"

typedef struct {
    unfolded_graph unfolded;
    void *relaxations; /* of the method for rows, once the penalties are proven */
} penalised_part;

static part_model with_rows(const penalised_part *p)
{
    return (part_model){&p->unfolded.objective, &p->unfolded.rows, p->relaxations};
}

bool penalties_find(const spin_graph *g, void **prepared, bool *found, error *err)
{
    penalised_part *p = NULL;
    if (!NEW(p, 1, err))
        return false;
    *prepared = p;
    return unfold(g, &p->unfolded, found, err);
}

const unfolded_graph *penalties_unfolded(const void *prepared)
{
    const penalised_part *const p = prepared;
    return &p->unfolded;
}

bool penalties_adopt(void *prepared, int64_t incumbent, const monitor *watch, bool *proven,
                     error *err)
{
    penalised_part *const p = prepared;
    const part_model part = with_rows(p);
    if (!penalties_are_exact(&p->unfolded, incumbent, proven, err))
        return false;
    return !*proven || method_with_rows.prepare(&part, watch, &p->relaxations, err);
}

static void release(void *prepared)
{
    penalised_part *const p = prepared;
    if (p->relaxations != NULL)
        method_with_rows.release(p->relaxations);
    unfolded_free(&p->unfolded);
    free(p);
}

static int64_t node_budget(const part_model *part, bool asked)
{
    const part_model inner = with_rows(part->prepared);
    return method_with_rows.node_budget(&inner, asked);
}

/* It runs before the penalties are proven, since their proof may need its outcome, and only then.
 */
static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    const penalised_part *const p = part->prepared;
    return p->relaxations != NULL || graph_incumbent(part->graph, effort, budget, s, err);
}

static const spin_graph *relaxed_graph(const part_model *part)
{
    (void)part;
    return NULL;
}

/* The slack bits are set aside at 0, as no row and no term of the objective has them. The children
 * leave them free even if the node did not: a point that dominates another may need other bits. */
static bool examine(subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    const spin_graph *const whole = v->whole;
    const penalised_part *const p = v->prepared;
    const unfolded_graph *const u = &p->unfolded;
    for (int32_t i = 0; i < u->n; i++)
        s->ties[i + 1] = u->is_slack[i] ? literal_of(0, true) : s->ties[i + 1];
    v->whole = &u->objective;
    v->rows = &u->rows;
    v->prepared = p->relaxations;
    const bool ok = method_with_rows.examine(s, r, err);
    for (int32_t side = 0; side < 2 && v->children[side] != NULL; side++)
        for (int32_t i = 0; i < u->n; i++)
            if (u->is_slack[i])
                v->children[side]->ties[i + 1] = literal_of(i + 1, false);
    if (v->improved)
        unfolded_set_slacks(u, v->point);
    return ok && GUARD(!v->improved || graph_value(whole, v->point) == v->incumbent, err);
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    const part_model inner = with_rows(part->prepared);
    return method_with_rows.looks_hopeless(&inner, progress);
}

const node_method method_with_penalties = {
    .node_budget = node_budget,
    .release = release,
    .guess = guess,
    .relaxed_graph = relaxed_graph,
    .examine = examine,
    .looks_hopeless = looks_hopeless,
};
