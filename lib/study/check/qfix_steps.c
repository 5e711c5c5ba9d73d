#include "study/check/qfix_steps.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/suspect.h"
#include "prove/presolve/fix.h"

#include <inttypes.h>
#include <math.h>

/* Margins of real models are written to 15 digits. */
#define MARGIN_DIGITS 1e-14

static bool build(qfix_steps *q, error *err)
{
    const form *const f = &q->problem->objectives[0].function;
    q->built = true;
    q->flows = flow_finder_start();
    q->loss = grid_optimum_loss(f);
    q->coarse = fix_grid_is_coarse(f, q->loss);
    return fixings_open(&q->checker, q->problem, &q->flows.proposer, err) &&
           NEW(q->spins, q->problem->n + 1, err);
}

bool qfix_step_start(qfix_steps *q, const record *step, error *err)
{
    const problem *const p = q->problem;
    size_t earlier = 0;
    q->step = step;
    q->all_optima_remain = true;
    free(q->probes);
    q->probes = NULL;
    for (const record *r = p->records.items; r < step; r++) {
        earlier += record_is(r, "fix");
        q->all_optima_remain &= !record_is(r, "fix") || record_has(r, "holds", "every");
    }
    if (!q->built && !build(q, err))
        return false;
    memset(q->spins, 0, (size_t)p->n);
    if (!problem_fixings(p, earlier, q->spins, err))
        return false;
    fixings_assume(&q->checker, q->spins);
    return true;
}

typedef struct {
    qfix_steps *steps;
    const presolver *presolver;
} reason_search;

static bool note_reason(void *context, const fixing *f, spin value, error *err)
{
    (void)value;
    (void)err;
    const reason_search *const s = context;
    const fixing_evidence *const why = &s->presolver->evidence;
    s->steps->probes[f->vertex] = why->probe;
    if (f->rule == RULE_PROBING && why->witness != NULL) {
        graph_expand(why->rest->image, s->presolver->graph->m, why->witness, s->steps->spins);
        fixings_offer(&s->steps->checker, s->steps->spins);
    }
    return true;
}

/* Releases up to 0.3.0 wrote no probe and no witness. Their rules still give both, which are then
 * checked like any others. */
static bool find_reasons(qfix_steps *q, error *err)
{
    const monitor unhurried = monitor_idle();
    const problem *const p = q->problem;
    fix_run run;
    reason_search search = {q, &run.presolver};
    bool ok = fix_run_open(p, (size_t)(q->step - p->records.items), &unhurried, &run, err) &&
              NEW(q->probes, p->n + 1, err);
    run.presolver.observe = note_reason;
    run.presolver.context = &search;
    ok = ok && fix_run_apply(p, RULES_ALL, TIES_BROKEN, &run, err);
    fix_run_free(&run);
    return ok;
}

static bool read_witness(qfix_steps *q, const record *r, error *err)
{
    const span bits = record_find(r, "witness");
    if (bits.text == NULL)
        return true;
    if (bits.length != (size_t)q->problem->n)
        return FAIL_IN(q->problem, r, err, "the witness must have a bit for each variable");
    q->spins[0] = 1;
    for (size_t i = 0; i < bits.length; i++)
        q->spins[i + 1] = bits.text[i] == '1' ? 1 : -1;
    fixings_offer(&q->checker, q->spins);
    return true;
}

static bool read_claim(qfix_steps *q, const record *r, fixing_claim *claim, error *err)
{
    static const char *const rules[] = {
        [REASON_DOMINANCE] = "dominance", [REASON_ROOF] = "roof",
        [REASON_PART] = "part",           [REASON_SYMMETRY] = "symmetry",
        [REASON_PROBING] = "probing",     [REASON_PROPAGATION] = "propagation",
        [REASON_GROUP] = "group"};
    const problem *const p = q->problem;
    int64_t index = 0, round = -1, probe = -1, row = -1;
    size_t rule = 0;
    record_int(r, "index", &index);
    record_int(r, "round", &round);
    record_int(r, "probe", &probe);
    record_int(r, "row", &row);
    while (rule < COUNT_OF(rules) && !record_has(r, "rule", rules[rule]))
        rule++;
    if (q->step == NULL || rule == COUNT_OF(rules))
        return FAIL_IN(p, r, err, "the fixing of variable %" PRId64 " has lost its %s", index,
                       q->step == NULL ? "step of qfix" : "rule");
    if (rule == REASON_PROBING && probe < 0 && p->constraint_count == 0) {
        if (q->probes == NULL && !find_reasons(q, err))
            return false;
        probe = q->probes[index + 1] - 1;
    }
    *claim = (fixing_claim){literal_of((int32_t)index + 1, !record_has(r, "value", "1")),
                            (reason_kind)rule, round, (int32_t)probe + 1,
                            (int32_t)clamp64(row, -1, INT32_MAX)};
    return read_witness(q, r, err);
}

/* Rounding to the grid can turn a tie or a small loss into a gain. Release 0.1.0 overlooked that.
 */
static bool check_strength(qfix_steps *q, const record *r, fixing_verdict v, error *err)
{
    const double margin = q->checker.model.root.unit * (double)v.margin / 4;
    const bool beyond_rounding = q->loss == 0 || v.reach == AT_EVERY_POINT ||
                                 margin * (1 + MARGIN_DIGITS) > q->loss || step_is_old(q->step);
    double stated = margin;
    record_number(r, "margin", &stated);
    if (fabs(stated - margin) > (q->loss == 0 ? 0 : MARGIN_DIGITS * margin))
        return FAIL_IN(q->problem, r, err, "the fixing states the margin %s, but it is %s",
                       SHOW(stated), SHOW(margin));
    if (q->coarse && !beyond_rounding)
        return FAIL_IN(q->problem, r, err,
                       "the fixing may lose the optimum, as the largest coefficients round the "
                       "smallest by up to %.3g",
                       q->loss);
    q->all_optima_remain &= v.reach != IN_ONE_OPTIMUM && beyond_rounding;
    return q->all_optima_remain || !record_has(r, "holds", "every") ||
           FAIL_IN(q->problem, r, err,
                   "the fixing is known to hold in one optimum, not in every one");
}

bool qfix_step_check(qfix_steps *q, const record *fix, error *err)
{
    fixing_claim claim = {0};
    fixing_verdict verdict;
    error fault;
    if (!read_claim(q, fix, &claim, err))
        return false;
    if (fixings_check(&q->checker, &claim, &verdict, &fault))
        return check_strength(q, fix, verdict, err);
    if (!memory_ran_out(&fault))
        return FAIL_IN(q->problem, fix, err, "the reason for fixing variable %d does not hold: %s",
                       literal_vertex(claim.literal) - 1, fault.message);
    *err = fault;
    return false;
}

bool qfix_step_bound(qfix_steps *q, objective_bound *bound, error *err)
{
    const bool by_roof =
        q->problem->constraint_count == 0 && !record_has(q->step, "rules", "dominance");
    return fixings_bound(&q->checker, q->problem, by_roof, bound, err);
}

void qfix_steps_free(qfix_steps *q)
{
    fixings_close(&q->checker);
    flow_finder_free(&q->flows);
    free(q->spins);
    free(q->probes);
}
