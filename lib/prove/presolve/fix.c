#include "prove/presolve/fix.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/result.h"
#include "core/model/rows.h"
#include "core/model/solution.h"
#include "prove/spin/termwise.h"

#include <math.h>
#include <stdio.h>

#define TOOL "qfix"

enum { NEAR_MISSES = 10 };

const char *const rule_level_names[] = {"dominance", "roof", "all", NULL};

rule_level rule_level_named(span name)
{
    for (int32_t k = 0; k < RULES_ALL; k++)
        if (span_is(name, rule_level_names[k]))
            return (rule_level)k;
    return RULES_ALL;
}

static bool assume_fixings(const problem *p, size_t records, presolver *ps, error *err)
{
    const record_list earlier = {.items = p->records.items, .count = records};
    spin *given = NULL;
    bool ok =
        NEW(given, p->n, err) && problem_fixings(p, records_count(&earlier, "fix"), given, err);
    for (int32_t i = 0; ok && i < p->n; i++) {
        if (given[i] != 0)
            presolver_assume(ps, i + 1, given[i]);
        ok = cancel_step((size_t)i, err);
    }
    for (size_t k = 0; k < records; k++)
        ps->all_optima_remain &= !record_is(&p->records.items[k], "fix") ||
                                 record_has(&p->records.items[k], "holds", "every");
    free(given);
    return ok;
}

/* A size for the objective's values that a few huge terms do not sway: the number of terms times
 * their geometric mean. */
static double typical_value(const form *f)
{
    double exponents = 0, count = 0;
    for (size_t k = 0; k < f->count; k++) {
        exponents += f->terms[k].value != 0 ? ilogb(f->terms[k].value) : 0;
        count += f->terms[k].value != 0;
    }
    return ldexp(count, (int)floor(exponents / fmax(count, 1)));
}

bool fix_grid_is_coarse(const form *f, double loss)
{
    return loss > 0 && loss > form_resolution(f, typical_value(f));
}

bool fix_run_open(const problem *p, size_t records, const monitor *watch, fix_run *run, error *err)
{
    const working_model whole = working_view(p, 0);
    *run = (fix_run){.loss = grid_optimum_loss(&whole.function)};
    if (!spin_model_build(&whole, &run->model, err))
        return false;
    if (!presolver_init(&run->presolver, &run->model.graph, watch, err))
        return false;
    return assume_fixings(p, records, &run->presolver, err);
}

bool fix_run_apply(const problem *p, rule_level level, tie_policy ties, fix_run *run, error *err)
{
    const form *const f = &p->objectives[0].function;
    presolver *const ps = &run->presolver;
    const bool coarse = ties == TIES_KEPT && fix_grid_is_coarse(f, run->loss);
    if (coarse)
        ps->least_margin = (int64_t)fmin(ceil(run->loss / run->model.unit), 0x1p62);
    if (p->constraint_count > 0)
        return presolve_with_rows(ps, p, level, err);
    return presolve(ps, coarse ? RULES_DOMINANCE : level, err);
}

void fix_run_free(fix_run *run)
{
    presolver_free(&run->presolver);
    graph_free(&run->model.graph);
}

double fix_run_margin(const fix_run *run, int64_t margin)
{
    const double value = run->model.unit * (double)margin;
    if (run->model.whole)
        return value;
    /* The last digits are the grid's rounding. */
    char digits[40];
    snprintf(digits, sizeof digits, "%.15g", value);
    return strtod(digits, NULL);
}

objective_bound fix_run_bound(const fix_run *run)
{
    return spin_model_bound(&run->model, run->presolver.bound);
}

/* Writes each fixing as it is made, so that nothing is left to do when a limit ends the run. */
typedef struct {
    problem *problem;
    const fix_run *run;
    bool certain;      /* each fixing so far holds in every optimum */
    int64_t witnessed; /* the value of the last witness that was written */
} fix_writer;

/* A witness serves all later fixings, so only a better one is written. */
static void put_witness(fix_writer *w, const fixing_evidence *why, record *r)
{
    const int64_t value = graph_value(&why->rest->graph, why->witness);
    if (value <= w->witnessed)
        return;
    w->witnessed = value;
    text_add(&r->line, " witness=");
    char *const bits = text_extend(&r->line, (size_t)w->problem->n);
    for (int32_t i = 0; bits != NULL && i < w->problem->n; i++) {
        const literal l = why->rest->image[i + 1];
        bits[i] = literal_sign(l) * why->witness[literal_vertex(l)] == why->witness[0] ? '1' : '0';
    }
}

static bool add_fixing(void *context, const fixing *f, spin value, error *err)
{
    fix_writer *const w = context;
    const fix_run *const run = w->run;
    static const char *const names[] = {"dominance", "dominance",   "roof",    "part", "symmetry",
                                        "probing",   "propagation", "probing", "group"};
    const bool on = value > 0;
    const bool dominance = f->rule == RULE_DOMINANCE || f->rule == RULE_ONE_SIDED;
    const double margin = fix_run_margin(run, f->margin);
    record r = record_start("fix");
    record_put_int(&r, "index", f->vertex - 1);
    record_put_int(&r, "value", on);
    record_put_text(&r, "rule", names[f->rule]);
    if (dominance) {
        record_put_number(&r, "margin", margin);
        text_format(&r.line, " case=%d%s", on ? 1 : 2, f->rule == RULE_ONE_SIDED ? "a" : "");
    }
    if (f->row != NOT_BY_ROW)
        record_put_int(&r, "row", f->row);
    const fixing_evidence *const why = &run->presolver.evidence;
    if (f->rule == RULE_PROBING || f->rule == RULE_ROW_PROBING)
        record_put_int(&r, "probe", why->probe - 1);
    if (f->rule == RULE_PROBING && why->witness != NULL)
        put_witness(w, why, &r);
    record_put_int(&r, "round", f->round);
    /* Rounding can turn a tie of a real model into a strict preference. */
    w->certain &= f->in_every_optimum && (run->model.whole || f->rule >= RULE_PROPAGATION ||
                                          (dominance && margin > run->loss));
    record_put_text(&r, "holds", w->certain ? "every" : "one");
    record_put_text(&r, "by", TOOL);
    return records_add(&w->problem->records, r, err);
}

static bool add_near_misses(problem *p, const fix_run *run, error *err)
{
    const presolver *const ps = &run->presolver;
    int32_t nearest[NEAR_MISSES + 1], count = 0;
    for (int32_t i = 1; i <= p->n; i++) {
        /* Where dominance was cut short, some variables lack nothing. */
        if (ps->state[i] != 0 || ps->pinned[i] || presolver_margin(ps, i) > ps->least_margin)
            continue;
        int32_t at = count;
        for (; at > 0 && presolver_margin(ps, nearest[at - 1]) < presolver_margin(ps, i); at--)
            nearest[at] = nearest[at - 1];
        nearest[at] = i;
        count += count < NEAR_MISSES;
    }
    records_remove(&p->records, "near");
    for (int32_t k = 0; k < count; k++) {
        record r = record_start("near");
        record_put_int(&r, "index", nearest[k] - 1);
        record_put_int(&r, "value", ps->field[nearest[k]] > 0);
        record_put_number(&r, "shortfall", fix_run_margin(run, -presolver_margin(ps, nearest[k])));
        if (!records_add(&p->records, r, err))
            return false;
    }
    return true;
}

static bool add_result(problem *p, const proof_summary *summary, int32_t free_count,
                       const monitor *watch, bool timings, error *err)
{
    record r = proof_result(summary, watch);
    record_put_int(&r, "fixed", p->n - free_count);
    record_put_int(&r, "free", free_count);
    return proof_add(p, summary, r, timings ? watch : NULL, err);
}

static bool conclude_unbuilt(problem *p, const monitor *watch, bool timings, error *err)
{
    const proof_summary summary = {TOOL, STATUS_LIMIT, NAN, termwise_bound(p)};
    int32_t free_count = 0;
    return problem_count_free(p, ALL_FIXINGS, &free_count, err) &&
           add_result(p, &summary, free_count, watch, timings, err);
}

static bool fix_and_conclude(problem *p, rule_level level, fix_run *run, bool timings, error *err)
{
    presolver *const ps = &run->presolver;
    const monitor *const watch = ps->watch;
    fix_writer writer = {p, run, true, INT64_MIN};
    ps->observe = add_fixing;
    ps->context = &writer;
    bool ok = fix_run_apply(p, level, TIES_KEPT, run, err);
    ps->observe = NULL;
    ps->context = NULL;
    point_list found = {.n = p->n};
    ok = ok && add_near_misses(p, run, err);
    if (ok && ps->free_count == 0)
        ok = spins_add_point(ps->state, &found, err);
    proof_summary summary = {.by = TOOL, .value = NAN};
    if (ok && found.count > 0 && problem_feasible(p, points_at(&found, 0)))
        ok = solutions_add_best(p, &found, TOOL, &summary.value, err);
    if (ok) {
        summary.bound = fix_run_bound(run);
        summary.status = bound_meets_value(p, summary.bound, summary.value) ? STATUS_OPTIMAL
                         : monitor_expired(watch)                           ? STATUS_LIMIT
                                                                            : STATUS_DONE;
        ok = add_result(p, &summary, ps->free_count, watch, timings, err);
    }
    points_free(&found);
    return ok;
}

static bool find_impossible(const problem *p, size_t *position, error *err)
{
    row_list rows = {0};
    const bool ok = rows_build(p->constraints, p->constraint_count, &rows, err);
    if (ok)
        *position = rows_first_impossible(&rows);
    rows_free(&rows);
    return ok;
}

static bool conclude_impossible(problem *p, const constraint *c, int32_t free_count,
                                const monitor *timed, error *err)
{
    record r = result_impossible(TOOL, c);
    record_put_int(&r, "fixed", p->n - free_count);
    record_put_int(&r, "free", free_count);
    return result_add(p, r, timed, err);
}

bool fix_problem(problem *p, rule_level level, const monitor *watch, bool timings, error *err)
{
    fix_run run;
    cancel_scope scope;
    cancel_open(&scope, watch);
    size_t impossible = p->constraint_count;
    const bool built =
        fix_run_open(p, p->records.count, watch, &run, err) && find_impossible(p, &impossible, err);
    bool ok = cancel_close(&scope, built);
    if (ok && impossible < p->constraint_count)
        ok = conclude_impossible(p, &p->constraints[impossible], run.presolver.free_count,
                                 timings ? watch : NULL, err);
    else if (ok)
        ok = built ? fix_and_conclude(p, level, &run, timings, err)
                   : conclude_unbuilt(p, watch, timings, err);
    fix_run_free(&run);
    return ok;
}
