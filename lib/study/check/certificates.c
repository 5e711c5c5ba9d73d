/* Semidefinite certificates and shifts, verified by a factorisation of our own matrix. */
#include "study/check/audit.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "prove/sdp/product_records.h"
#include "prove/sdp/records.h"
#include "prove/spin/termwise.h"
#include "study/check/decompositions.h"

#include <math.h>

typedef struct {
    size_t fixings;
    working_model working;
    spin_model model;
    double *y;
    cut_list cuts;
} rebuilt;

static bool count_fixings(const problem *p, const record *r, size_t *count, error *err)
{
    int64_t fixings = 0;
    record_int(r, "fixings", &fixings);
    if ((size_t)fixings > records_count(&p->records, "fix"))
        return FAIL_IN(p, r, err, "the %.*s rests on more fix records than there are",
                       SPAN_SHOWN(record_kind(r)));
    *count = (size_t)fixings;
    return true;
}

static bool rebuild(const problem *p, const record *r, rebuilt *b, error *err)
{
    if (!count_fixings(p, r, &b->fixings, err))
        return false;
    double strength = 0;
    record_number(r, "strength", &strength);
    if (strength < 0)
        return FAIL_IN(p, r, err, "a strength below 0 would reward breaking the constraints");
    return working_relaxed(p, b->fixings, strength, &b->working, err) &&
           spin_model_build(&b->working, &b->model, err) && NEW(b->y, b->model.graph.m, err);
}

static void release(rebuilt *b)
{
    cuts_free(&b->cuts);
    free(b->y);
    graph_free(&b->model.graph);
    working_free(&b->working);
}

typedef enum { MATRIX_ACCEPTED, MATRIX_REFUSED, MATRIX_TOO_LARGE } matrix_verdict;

static bool factorise(const spin_graph *g, const certificate *c, matrix_verdict *verdict,
                      error *err)
{
    *verdict = MATRIX_ACCEPTED;
    if (certificate_is_trivial(g, c))
        return true;
    prover p;
    bool accepted = false;
    const bool ok = prover_open(&p, g, c->cut_count > 0, err) && prover_test(&p, c, &accepted, err);
    if (!accepted)
        *verdict = isinf(p.flops) ? MATRIX_TOO_LARGE : MATRIX_REFUSED;
    prover_close(&p);
    return ok;
}

static bool locate(const problem *p, const record *r, error *err)
{
    const error cause = *err;
    if (memory_ran_out(err))
        return false;
    return FAIL_IN(p, r, err, "the %.*s is not valid: %s", SPAN_SHOWN(record_kind(r)),
                   cause.message);
}

/* `fault` says what is wrong with the record if its matrix is refused. */
static bool verify(audit *a, const record *r, const spin_graph *g, const certificate *c,
                   const char *fault, bool *verified, error *err)
{
    matrix_verdict verdict = MATRIX_REFUSED;
    if (!factorise(g, c, &verdict, err))
        return false;
    *verified = verdict == MATRIX_ACCEPTED;
    if (verdict == MATRIX_TOO_LARGE)
        return audit_unverified(a, r, "a matrix too large to factorise on this machine", err);
    return *verified || FAIL_IN(a->problem, r, err, "the %.*s is not valid: %s",
                                SPAN_SHOWN(record_kind(r)), fault);
}

/* Sets `bound` to what the certificate proves, if it is valid. */
static bool check_certificate(audit *a, const record *r, double *bound, error *err)
{
    const problem *const p = a->problem;
    rebuilt b = {0};
    bool ok = rebuild(p, r, &b, err), verified = false;
    ok = ok && (certificate_parse(r, &b.model, b.y, &b.cuts, err) || locate(p, r, err));
    const certificate c = {b.y, b.cuts.items, b.cuts.count};
    ok = ok && verify(a, r, &b.model.graph, &c, "its matrix is not positive semidefinite",
                      &verified, err);
    if (ok) {
        const objective_bound proven =
            spin_model_real_bound(&b.model, certificate_bound(&b.model.graph, &c));
        *bound = proven.value;
        if (verified)
            audit_prove(a, proven, b.fixings);
    }
    release(&b);
    return ok;
}

/* A shift says nothing of the linear terms, which are the edges of vertex 0. */
/* The same for one that uses the rows. */
static bool check_row_proof(audit *a, const record *r, double *bound, error *err)
{
    const problem *const p = a->problem;
    certified_model m = {0};
    row_proof proof = {0};
    size_t fixings = 0;
    double proven = INFINITY;
    bool ok = count_fixings(p, r, &fixings, err) && certified_model_build(&m, p, fixings, err);
    ok = ok && (row_proof_parse(r, &m, &proof, err) || locate(p, r, err));
    ok = ok && row_proof_test(&m, &proof, &proven, err);
    if (ok && isinf(proven))
        ok = FAIL_IN(p, r, err, "the certificate is not valid: a multiplier is below 0, or %s",
                     proof.termwise ? "its terms add up to more than y"
                                    : "its matrix is not positive semidefinite");
    if (ok) {
        const objective_bound user = spin_model_real_bound(&m.model, proven);
        *bound = user.value;
        audit_prove(a, user, fixings);
    }
    product_certificate_free(&proof.certificate);
    certified_model_free(&m);
    return ok;
}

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

static bool check_shift(audit *a, const record *r, error *err)
{
    const problem *const p = a->problem;
    rebuilt b = {0};
    bool verified = false;
    bool ok = rebuild(p, r, &b, err) &&
              (shift_parse(r, &b.working, &b.model, b.y, err) || locate(p, r, err));
    if (ok) {
        drop_fields(&b.model.graph);
        b.y[0] = 1;
        ok = verify(a, r, &b.model.graph, &(certificate){.y = b.y},
                    "it does not make the objective convex", &verified, err);
    }
    release(&b);
    return ok;
}

/* A semidefinite bound needs a certificate, above it, that proves as much. A run that had no time
 * for one gives the termwise bound. */
static bool check_certified_bound(audit *a, const record *r, double proven, error *err)
{
    const problem *const p = a->problem;
    const double claim = record_bound(r, "value").value;
    const objective_bound termwise = termwise_bound(p);
    if (!problem_prefers(p, termwise.value, claim)) {
        audit_prove(a, termwise, NO_FIXINGS);
        return true;
    }
    if (isnan(proven))
        return FAIL_IN(p, r, err, "the bound has lost its certificate");
    return !value_beats(p, proven, claim) ||
           FAIL_IN(p, r, err, "the certificate proves the bound %s, not %s", SHOW(proven),
                   SHOW(claim));
}

bool check_certificates(audit *a, error *err)
{
    const problem *const p = a->problem;
    double proven = NAN;
    bool ok = true;
    for (size_t k = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "certificate"))
            ok = (record_is_row_proof(r) ? check_row_proof : check_certificate)(a, r, &proven, err);
        else if (record_is(r, "decomposition"))
            ok = check_decomposition(a, r, &proven, err);
        else if (record_is(r, "shift"))
            ok = check_shift(a, r, err);
        else if (record_is(r, "bound") && record_has(r, "by", "qsdp-bound"))
            ok = check_certified_bound(a, r, proven, err);
    }
    return ok;
}
