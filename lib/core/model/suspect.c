#include "core/model/suspect.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/goal.h"
#include "core/model/penalty.h"
#include "core/model/rounding.h"

#include <math.h>

#define OLD_VERSION "0.1.0"

/* That release took this share of the size of all terms for rounding. */
#define OLD_ROUNDING 1e-12
/* Between values that come in no steps, a gap of this share of the smallest term is a real one. */
#define REAL_GAP 1e-4

/* A smaller model never took the path that lost the constant. */
enum { LEAST_MISBOUNDED_VARIABLES = 600 };

static const char *const tools[] = {"qread",  "qreduce-slack", "qfix",         "qtabu-goal",
                                    "qbnb",   "qmerge",        "qfit-surface", "qsdp-bound",
                                    "qcheck", "qdesign"};

const char *fault_warning(release_fault fault)
{
    static const char *const warnings[FAULT_COUNT] = {
        [FAULT_CONSTRAINED_BOUND] =
            "qbnb " OLD_VERSION " could give a false bound or optimum for a "
            "constrained model of 600 variables or more; run qbnb again",
        [FAULT_HIDDEN_GAP] = "release " OLD_VERSION " called a value optimal with a gap that is "
                             "more than rounding; run qbnb again",
        [FAULT_GOAL_TOLERANCE] = "qtabu-goal " OLD_VERSION " let a huge term or a penalty widen a "
                                 "tolerance, and counted a value that misses; run qtabu-goal again",
        [FAULT_ROUNDED_PENALTY] = "qreduce-slack " OLD_VERSION " called a weight enough for a row "
                                  "that is rounded, so the optimum of the expanded QUBO may be "
                                  "infeasible; run qreduce-slack again",
        [FAULT_RANGE_SLACK] = "qread " OLD_VERSION " called the slack variable of a range a "
                              "constant at 0; the model is right, and qread no longer writes that "
                              "record",
        [FAULT_STUDY_GAP] = "qfit-surface " OLD_VERSION " could take a real gap beside a huge term "
                            "for a tie or a proof; solve and fit the scenarios again",
        [FAULT_MERGED_STUDIES] = "qmerge " OLD_VERSION " mixed the records of two studies; run "
                                 "qmerge on its inputs again",
    };
    return warnings[fault];
}

bool step_is_old(const record *r)
{
    return record_is(r, "step") && record_has(r, "version", OLD_VERSION);
}

static uint32_t bit_of(span tool)
{
    for (size_t k = 0; tool.text != NULL && k < COUNT_OF(tools); k++)
        if (span_is(tool, tools[k]))
            return UINT32_C(1) << k;
    return 0;
}

static uint32_t survey(const problem *p)
{
    uint32_t old = 0;
    for (size_t k = 0; k < p->records.count; k++)
        if (step_is_old(&p->records.items[k]))
            old |= bit_of(record_find(&p->records.items[k], "tool"));
    return old;
}

bool problem_has_old_step(const problem *p, const char *tool)
{
    return (survey(p) & bit_of(span_of(tool))) != 0;
}

/* For the tools whose steps stand below their work. */
static bool was_ever_old(suspect_scan *scan, const char *tool)
{
    if (!scan->surveyed)
        scan->ever_old = survey(scan->problem);
    scan->surveyed = true;
    return (scan->ever_old & bit_of(span_of(tool))) != 0;
}

bool suspect_tool_is_old(const suspect_scan *scan, const char *tool)
{
    return (scan->old_tools & bit_of(span_of(tool))) != 0;
}

static bool is_by_old_tool(const suspect_scan *scan, const record *r)
{
    return (scan->old_tools & bit_of(record_find(r, "by"))) != 0;
}

static bool is_open_work(const record *r)
{
    return record_is(r, "tree") || record_is(r, "node") || record_is(r, "share");
}

static bool states_bound(const record *r)
{
    return record_is(r, "bound") || record_is(r, "result") || record_is(r, "trace");
}

static bool rests_on_constrained_bound(const suspect_scan *scan, const record *r)
{
    const problem *const p = scan->problem;
    if (!scan->old_tree || p->constraint_count == 0 || p->n < LEAST_MISBOUNDED_VARIABLES)
        return false;
    if (is_open_work(r))
        return suspect_tool_is_old(scan, "qbnb");
    if (record_is(r, "study"))
        return suspect_tool_is_old(scan, "qfit-surface");
    return states_bound(r) && (record_has(r, "by", "qbnb") || record_has(r, "by", "qmerge")) &&
           is_by_old_tool(scan, r);
}

static bool hides_gap(const suspect_scan *scan, const record *r)
{
    const objective_bound bound = record_is(r, "result") ? record_bound(r, "bound") : NO_BOUND;
    double value = 0;
    return !isnan(bound.value) && record_has(r, "status", "optimal") && is_by_old_tool(scan, r) &&
           !form_is_exact(form_measure(&scan->problem->objectives[0].function)) &&
           record_number(r, "value", &value) && !bound_meets_value(scan->problem, bound, value);
}

static double stated_value(const record *solution, size_t which)
{
    span list = record_find(solution, which == 0 ? "value" : "values"), word = {0};
    double value = NAN;
    for (size_t k = 0; k <= which; k++)
        word = list.text != NULL ? span_take_until(&list, ',') : list;
    return word.text != NULL && number_parse(word.text, word.length, &value) == NUMBER_OK ? value
                                                                                          : NAN;
}

/* Whether a solution meets the goal only because its default tolerance was wider. */
static bool widens_goal(const suspect_scan *scan, const record *r)
{
    const problem *const p = scan->problem;
    goal_limits stated;
    if (!record_is(r, "goal") || record_find(scan->search, "tolerance").text != NULL ||
        record_has(r, "found", "0") || !goal_of_record(p, r, &stated) || stated.tolerance == 0)
        return false;
    goal_limits right = stated;
    right.tolerance = goal_default_tolerance(&p->objectives[stated.objective].function,
                                             stated.lower, stated.upper);
    for (const record *s = p->records.items; stated.tolerance > right.tolerance && s < r; s++) {
        const double value = record_is(s, "solution") ? stated_value(s, stated.objective) : NAN;
        if (goal_holds(&stated, value) && !goal_holds(&right, value))
            return true;
    }
    return false;
}

static bool widens_stop(const suspect_scan *scan, const record *r)
{
    double stop_at = 0, value = 0;
    if (!record_is(r, "result") || !record_has(r, "by", "qtabu-goal") ||
        !record_has(r, "status", "goal-met") || !record_number(r, "value", &value) ||
        !record_number(scan->search, "stop-at", &stop_at))
        return false;
    const goal_limits right = goal_of_stop(scan->problem, stop_at);
    goal_limits old = right;
    old.tolerance = grid_choose(&scan->problem->objectives[0].function).error;
    return goal_holds(&old, value) && !goal_holds(&right, value);
}

static bool overlooks_rounding(const suspect_scan *scan, const record *r)
{
    size_t row = 0;
    error ignored;
    return record_is(r, "penalty") && record_has(r, "enough", "yes") &&
           suspect_tool_is_old(scan, "qreduce-slack") &&
           penalty_locate(scan->problem, r, &row, &ignored) &&
           (record_has(r, "exact", "no") ||
            !constraint_survives_rounding(&scan->problem->constraints[row]));
}

static bool is_range_slack(suspect_scan *scan, const record *r)
{
    const problem *const p = scan->problem;
    if (!record_is(r, "constant") || !record_has(r, "value", "0") ||
        !span_starts_any_case(record_find(r, "name"), "Rg") || !was_ever_old(scan, "qread"))
        return false;
    for (size_t k = 0; k < p->constraint_count; k++)
        if (p->constraints[k].lower < p->constraints[k].upper)
            return true;
    return false;
}

/* Of the coefficients of a model and the ends of its ranges. */
typedef struct {
    double total, smallest;
    int32_t places; /* -1 if they are no decimals */
} coefficient_sizes;

static void note_coefficient(coefficient_sizes *sizes, double value)
{
    term one = {.value = value};
    const int32_t places = form_places(&(form){.terms = &one, .count = 1});
    sizes->total += fabs(value);
    sizes->smallest = value != 0 ? fmin(sizes->smallest, fabs(value)) : sizes->smallest;
    sizes->places = places < 0 || sizes->places < 0 ? -1 : (int32_t)max64(places, sizes->places);
}

static void note_ranges(coefficient_sizes *sizes, span ranges)
{
    while (ranges.text != NULL) {
        span parts = span_take_until(&ranges, ',');
        for (int32_t k = 0; parts.text != NULL; k++) {
            const span word = span_take_until(&parts, ':');
            double end = 0;
            if (k >= 2 && number_parse(word.text, word.length, &end) == NUMBER_OK &&
                fabs(end) < MAX_MAGNITUDE)
                note_coefficient(sizes, end);
        }
    }
}

/* Whether what that release took for rounding could hold a gap between two values of a scenario. */
static bool may_hide_study_gap(const suspect_scan *scan, const record *r)
{
    const problem *const p = scan->problem;
    const form *const f = &p->objectives[0].function;
    if (!record_is(r, "study") || !suspect_tool_is_old(scan, "qfit-surface"))
        return false;
    coefficient_sizes sizes = {.total = fabs(f->offset), .smallest = INFINITY};
    for (size_t k = 0; k < f->count; k++)
        note_coefficient(&sizes, f->terms[k].value);
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "box"))
            note_ranges(&sizes, record_find(&p->records.items[k], "ranges"));
    const bool steps = sizes.places >= 0 && !record_has(r, "design", "random");
    /* Whole numbers were compared exactly. */
    if (steps && sizes.places == 0 && is_whole(f->offset) && sizes.total < EXACT_LIMIT / 4)
        return false;
    const double least_gap = steps ? 1 / number_powers[sizes.places] : REAL_GAP * sizes.smallest;
    return OLD_ROUNDING * sizes.total >= least_gap;
}

static bool has_findings_twice(const problem *p, const record *study)
{
    double solved = 0, returned = 0;
    record_number(study, "solved", &solved);
    for (size_t k = 0; k < p->records.count; k++) {
        double scenarios = 0;
        if (record_is(&p->records.items[k], "robust"))
            record_number(&p->records.items[k], "scenarios", &scenarios);
        returned += scenarios;
    }
    const size_t rows =
        records_count(&p->records, "outcome") + records_count(&p->records, "regret");
    return records_count(&p->records, "study") > 1 || (double)rows > solved || returned > solved;
}

static bool has_boxes_of_two(const problem *p, const record *scenario)
{
    const record *const last = records_last(&p->records, "scenario");
    return !span_equal(record_find(scenario, "study"), record_find(last, "study")) &&
           records_count(&p->records, "box") > 1;
}

static bool mixes_studies(suspect_scan *scan, const record *r)
{
    const bool study = record_is(r, "study");
    if (!(study || record_is(r, "scenario")) || !was_ever_old(scan, "qmerge"))
        return false;
    return study ? has_findings_twice(scan->problem, r) : has_boxes_of_two(scan->problem, r);
}

release_fault suspect_next(suspect_scan *scan, const record *r)
{
    if (record_is(r, "step")) {
        const uint32_t bit = bit_of(record_find(r, "tool"));
        const bool old = step_is_old(r);
        scan->old_tools = old ? scan->old_tools | bit : scan->old_tools & ~bit;
        scan->old_tree |= old && record_has(r, "tool", "qbnb");
        scan->search = record_has(r, "tool", "qtabu-goal") ? r : scan->search;
        return FAULT_NONE;
    }
    if (is_range_slack(scan, r))
        return FAULT_RANGE_SLACK;
    if (mixes_studies(scan, r))
        return FAULT_MERGED_STUDIES;
    if (scan->old_tools == 0)
        return FAULT_NONE;
    if (rests_on_constrained_bound(scan, r))
        return FAULT_CONSTRAINED_BOUND;
    if (hides_gap(scan, r))
        return FAULT_HIDDEN_GAP;
    if (suspect_tool_is_old(scan, "qtabu-goal") && (widens_goal(scan, r) || widens_stop(scan, r)))
        return FAULT_GOAL_TOLERANCE;
    if (overlooks_rounding(scan, r))
        return FAULT_ROUNDED_PENALTY;
    return may_hide_study_gap(scan, r) ? FAULT_STUDY_GAP : FAULT_NONE;
}

void suspects_find(const problem *p, bool found[FAULT_COUNT])
{
    suspect_scan scan = {.problem = p};
    for (size_t k = 0; k < p->records.count; k++)
        found[suspect_next(&scan, &p->records.items[k])] = true;
    found[FAULT_NONE] = false;
}

void suspects_withdraw(problem *p, notice_handler notice)
{
    suspect_scan scan = {.problem = p};
    bool any = false;
    for (size_t k = 0; k < p->records.count; k++) {
        record *const r = &p->records.items[k];
        const release_fault fault = suspect_next(&scan, r);
        if ((fault == FAULT_CONSTRAINED_BOUND || fault == FAULT_HIDDEN_GAP) &&
            (states_bound(r) || is_open_work(r))) {
            record_free(r);
            any = true;
        }
    }
    records_compact(&p->records);
    if (any)
        notice("%s: dropped the claims that a fault of release " OLD_VERSION
               " may have touched; the solutions stay",
               p->name);
}
