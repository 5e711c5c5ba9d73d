#include "model/suspect.h"

#include "base/memory.h"
#include "model/rounding.h"

#include <math.h>

#define OLD_VERSION "0.1.0"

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

release_fault suspect_next(suspect_scan *scan, const record *r)
{
    if (record_is(r, "step")) {
        const uint32_t bit = bit_of(record_find(r, "tool"));
        const bool old = step_is_old(r);
        scan->old_tools = old ? scan->old_tools | bit : scan->old_tools & ~bit;
        scan->old_tree |= old && record_has(r, "tool", "qbnb");
        return FAULT_NONE;
    }
    if (scan->old_tools == 0)
        return FAULT_NONE;
    if (rests_on_constrained_bound(scan, r))
        return FAULT_CONSTRAINED_BOUND;
    return hides_gap(scan, r) ? FAULT_HIDDEN_GAP : FAULT_NONE;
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
