#include "prove/bnb/subproblem.h"

#include "core/base/memory.h"

#include <string.h>

bool subproblem_open(subproblem *s, visit *v, error *err)
{
    const int32_t m = v->whole->m;
    *s = (subproblem){.visit = v};
    if (!NEW(s->ties, m, err) || !NEW(s->image, m, err) || !NEW(s->vertices, m, err) ||
        !NEW(s->spins, m, err))
        return false;
    memcpy(s->ties, v->node->ties, (size_t)m * sizeof *s->ties);
    return true;
}

void subproblem_close(subproblem *s)
{
    if (s->warm_start != NULL && s->warm_start->holders == 0)
        free(s->warm_start);
    prover_close(&s->prover);
    graph_free(&s->graph);
    free(s->ties);
    free(s->image);
    free(s->vertices);
    free(s->spins);
}

bool subproblem_contract(subproblem *s, const spin_graph *g, error *err)
{
    assert(g->m == s->visit->whole->m);
    ties_flatten(s->ties, g->m);
    graph_free(&s->graph);
    const int32_t m = ties_number(s->ties, g->m, s->image, s->vertices);
    if (!graph_contract(g, s->image, m, &s->graph, err))
        return false;
    s->values = graph_lattice(&s->graph);
    return true;
}

bool subproblem_is_closed(const subproblem *s)
{
    return s->visit->bound <= s->visit->incumbent + s->visit->allowance;
}

double subproblem_target(const subproblem *s, int64_t allowance)
{
    return (double)(lattice_floor(s->values, s->visit->incumbent + allowance) + s->values.step -
                    s->graph.constant);
}

void subproblem_take_bound(subproblem *s, const certificate *c)
{
    if (s->witness != NULL)
        s->witness->take(s->witness, c, NULL, certificate_bound(&s->graph, c));
    else
        s->visit->bound = certificate_lower(&s->graph, s->values, c, s->visit->bound);
}

void subproblem_take_real_bound(subproblem *s, double bound)
{
    s->visit->bound = bound_lower(&s->graph, s->values, bound, s->visit->bound);
}

void subproblem_offer(subproblem *s, int64_t value)
{
    visit *const v = s->visit;
    if (value <= v->incumbent || v->rows != NULL)
        return;
    graph_expand(s->image, v->whole->m, s->spins, v->point);
    v->incumbent = v->rules->heuristics ? graph_descend(v->whole, v->point) : value;
    v->improved = true;
}

bool subproblem_keep_warm_start(subproblem *s, int32_t rank, size_t cut_count, size_t extra_bytes,
                                error *err)
{
    s->warm_start = warm_start_new(s->graph.m, rank, cut_count, extra_bytes, err);
    if (s->warm_start != NULL)
        memcpy(s->warm_start->vertices, s->vertices, (size_t)s->graph.m * sizeof *s->vertices);
    return s->warm_start != NULL;
}

bool subproblem_inherit_cuts(const subproblem *s, cut_list *cuts, error *err)
{
    const warm_start *const parent = s->visit->node->warm_start;
    if (!cuts_index(cuts, parent->cut_count, err))
        return false;
    for (size_t k = 0; k < parent->cut_count; k++) {
        cut c = parent->cuts[k];
        for (int32_t a = 0; a < c.size; a++)
            c.members[a] = (uint16_t)(s->image[parent->vertices[literal_vertex(c.members[a])]] ^
                                      (c.members[a] & 1));
        if (cut_normalise(&c))
            cuts_insert(cuts, &c);
    }
    return true;
}

bool subproblem_bear_children(subproblem *s, error *err)
{
    visit *const v = s->visit;
    const int32_t m = v->whole->m;
    v->outcome = VISIT_BRANCHED;
    for (int32_t side = 0; side < 2; side++) {
        node *const child = node_new(m, v->bound, err);
        if (child == NULL)
            return false;
        v->children[side] = child;
        child->share = v->node->share;
        memcpy(child->ties, s->ties, (size_t)m * sizeof *s->ties);
        child->warm_start = s->warm_start;
        if (s->warm_start != NULL)
            s->warm_start->holders++;
    }
    return true;
}

bool subproblem_branch(subproblem *s, error *err)
{
    assert(max64(s->first, s->second) < s->graph.m);
    if (!subproblem_bear_children(s, err))
        return false;
    for (int32_t side = 0; side < 2; side++)
        node_tie(s->visit->children[side], s->visit->whole->m,
                 literal_of(s->vertices[s->first], false),
                 literal_of(s->vertices[s->second], side));
    return true;
}
