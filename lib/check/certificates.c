/* Semidefinite certificates and shifts, verified by a factorisation of our own matrix. */
#include "check/audit.h"

#include "base/memory.h"
#include "bound/records.h"

#include <math.h>

typedef struct {
    working_model working;
    spin_model model;
    double *y;
    cut_list cuts;
} rebuilt;

static bool rebuild(const problem *p, const record *r, rebuilt *b, error *err)
{
    int64_t fixings = 0;
    record_int(r, "fixings", &fixings);
    if ((size_t)fixings > records_count(&p->records, "fix"))
        return FAIL_IN(p, r, err, "the %.*s rests on more fix records than there are",
                       SPAN_SHOWN(record_kind(r)));
    double strength = 0;
    record_number(r, "strength", &strength);
    if (strength < 0)
        return FAIL_IN(p, r, err, "a strength below 0 would reward breaking the constraints");
    return working_relaxed(p, (size_t)fixings, strength, &b->working, err) &&
           spin_model_build(&b->working, &b->model, err) && NEW(b->y, b->model.graph.m, err);
}

static void release(rebuilt *b)
{
    cuts_free(&b->cuts);
    free(b->y);
    graph_free(&b->model.graph);
    working_free(&b->working);
}

static bool verify(const spin_graph *g, const certificate *c, const char *fault, error *err)
{
    if (certificate_is_trivial(g, c))
        return true;
    prover p;
    const bool ok =
        prover_open(&p, g, c->cut_count > 0, err) &&
        (isfinite(p.flops) || FAIL(err, "its matrix is too large to factorise on this machine")) &&
        (prover_accepts(&p, c) || FAIL(err, "%s", fault));
    prover_close(&p);
    return ok;
}

static bool locate(const problem *p, const record *r, error *err)
{
    const error cause = *err;
    return FAIL_IN(p, r, err, "the %.*s is not valid: %s", SPAN_SHOWN(record_kind(r)),
                   cause.message);
}

bool check_certificate(const problem *p, const record *r, double *bound, error *err)
{
    rebuilt b = {0};
    bool ok = rebuild(p, r, &b, err);
    ok = ok && (certificate_parse(r, &b.model, b.y, &b.cuts, err) || locate(p, r, err));
    const certificate c = {b.y, b.cuts.items, b.cuts.count};
    ok = ok && (verify(&b.model.graph, &c, "its matrix is not positive semidefinite", err) ||
                locate(p, r, err));
    if (ok)
        *bound = spin_model_real_bound(&b.model, certificate_bound(&b.model.graph, &c));
    release(&b);
    return ok;
}

/* A shift says nothing of the linear terms, which are the edges of vertex 0. */
static void drop_fields(spin_graph *g)
{
    size_t kept = 0, from = g->start[1];
    g->start[1] = 0;
    for (int32_t i = 1; i < g->m; i++) {
        for (; from < g->start[i + 1]; from++) {
            g->column[kept] = g->column[from];
            g->weight[kept] = g->weight[from];
            kept += g->column[from] != 0;
        }
        g->start[i + 1] = kept;
    }
}

bool check_shift(const problem *p, const record *r, error *err)
{
    rebuilt b = {0};
    bool ok = rebuild(p, r, &b, err) &&
              (shift_parse(r, &b.working, &b.model, b.y, err) || locate(p, r, err));
    if (ok) {
        drop_fields(&b.model.graph);
        b.y[0] = 1;
        ok = verify(&b.model.graph, &(certificate){.y = b.y},
                    "it does not make the objective convex", err) ||
             locate(p, r, err);
    }
    release(&b);
    return ok;
}
