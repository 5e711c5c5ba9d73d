/* Scenarios, and the record that heads the findings of a study. */
#include "study/check/study_audit.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Gathering them checks their terms against their rows. */
static bool check_scenarios(audit *a, error *err)
{
    const record_list *const all = &a->problem->records;
    study_list list = {0};
    problem view = *a->problem;
    bool ok = studies_add(&list, &view, err);
    studies_free(&list);
    for (size_t k = 0; ok && k < all->count; k++) {
        uint64_t *x = NULL;
        if (record_is(&all->items[k], "scenario") && design_of(&all->items[k]) == DESIGN_WORST)
            ok = study_feasible_point(&(study_audit){.audit = a}, &all->items[k], "x", &x, err);
        free(x);
    }
    return ok;
}

static bool check_centre(const study_audit *c, error *err)
{
    const problem *const p = c->audit->problem;
    box moved = {0};
    form room = {0};
    const form *const stated = study_recover(&c->study, p, &room, err);
    bool ok = stated != NULL && box_between(stated, study_coefficients(&c->study), &moved, err);
    form_free(&room);
    if (ok && moved.count > 0)
        ok = FAIL_IN(p, c->head, err, "the model is not the centre of the study's box");
    box_free(&moved);
    return ok;
}

static double count_in(const record *r, const char *key)
{
    double count = 0;
    record_number(r, key, &count);
    return count;
}

static bool check_counts(const study_audit *c, error *err)
{
    audit *const a = c->audit;
    const problem *const p = a->problem;
    const record *const r = c->head;
    const double solved = (double)c->solved, infeasible = count_in(r, "infeasible");
    const double listed = solved + infeasible + count_in(r, "missing") + count_in(r, "unsolved");
    const bool complete = record_find(r, "missing").text != NULL;
    if (complete ? listed != (double)c->study.rows : listed > (double)c->study.rows)
        return FAIL_IN(p, r, err,
                       "the rows that are solved, missing, unsolved and infeasible do not "
                       "add up to %" PRId64,
                       c->study.rows);
    if (count_in(r, "unproven") > solved || count_in(r, "improved") > solved)
        return FAIL_IN(p, r, err, "more rows are unproven or improved than solved");
    if (!study_compare(c, r, "factors", (double)c->study.box.count, 0, err))
        return false;
    if (infeasible == 0 || audit_is_suspect(a, r))
        return true;
    if (p->constraint_count == 0 || solved > 0 || !isnan(a->best))
        return FAIL_IN(p, r, err,
                       "rows are called infeasible, but all have the same constraints, "
                       "and these can be met");
    return a->proven_infeasible || audit_unverified(a, r, "that scenarios are infeasible", err);
}

static void choose_rules(study_audit *c)
{
    const record *const step = audit_step_above(c->audit, c->head, "qfit-surface");
    if (step != NULL && !step_is_old(step))
        return;
    c->noise = study_rounding(c);
    c->study.ties = TIES_BY_BOX;
}

static bool check_study(audit *a, const record *head, error *err)
{
    study_audit c = {.audit = a, .head = head, .scenario = *a->problem};
    record_int(head, "solved", &c.solved);
    bool ok = study_open(&c.study, a->problem, head, err);
    c.scenario.objectives = c.study.model.objectives;
    ok = ok && check_centre(&c, err) && check_counts(&c, err);
    if (ok)
        choose_rules(&c);
    ok = ok && (c.study.kind == DESIGN_WORST ? check_regrets : check_findings_of_study)(&c, err);
    ok = ok && check_predictions(&c, err);
    study_free(&c.study);
    return ok;
}

/* Fails at a finding that the study cannot have, or that has no study. */
static bool check_kinds(const problem *p, const record *head, error *err)
{
    const bool worst = head != NULL && design_of(head) == DESIGN_WORST;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        const bool of_worst = record_is(r, "regret");
        if (record_is(r, "study") && r != head)
            return FAIL_IN(p, r, err, "a problem can hold the findings of one study only");
        if (!of_worst &&
            !span_among(record_kind(r), "robust frequency surface effect outcome prediction"))
            continue;
        if (head == NULL || of_worst != worst)
            return FAIL_IN(p, r, err, "the %.*s record belongs to no study of this problem",
                           SPAN_SHOWN(record_kind(r)));
    }
    return true;
}

bool check_studies(audit *a, error *err)
{
    const problem *const p = a->problem;
    const record *const head = records_last(&p->records, "study");
    if (a->findings->suspect[FAULT_MERGED_STUDIES])
        return true;
    if (!check_kinds(p, head, err))
        return false;
    if (head != NULL)
        return check_study(a, head, err);
    return records_last(&p->records, "scenario") == NULL || check_scenarios(a, err);
}
