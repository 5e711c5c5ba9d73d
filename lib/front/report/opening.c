/* Scripts search a report for the statuses "optimal" and "infeasible", so no sentence here has one
 * of those words unless it is true. */
#include "front/report/opening.h"

#include "core/base/number.h"

#include <math.h>

static void advise(opening *o, const char *sentence)
{
    text_format(&o->next, "%s%s", o->next.length > 0 ? " " : "", sentence);
}

static void advise_check(const problem_view *v, opening *o)
{
    if (problem_check_state(v->problem) == CHECK_MISSING)
        advise(o, "To check it, put qcheck before qreport.");
}

/* Ends a sentence that rests on all claims of the problem. */
static void say_check(const problem_view *v, text *out)
{
    const check_state state = problem_check_state(v->problem);
    text_add(out, state == CHECK_COMPLETE  ? "; this is checked."
                  : state == CHECK_PARTIAL ? "; this is checked only in part."
                                           : "; this is not checked.");
}

/* Ends a sentence that states the claim of this record. */
static void say_proof(const problem_view *v, const record *claim, opening *o)
{
    const claim_support support = support_of_claim(v, claim);
    const bool checked = problem_check_state(v->problem) != CHECK_MISSING;
    if (support == CLAIM_VERIFIED) {
        text_add(&o->answer, ", proven and checked.");
        return;
    }
    if (support == CLAIM_ON_TRUST)
        text_add(&o->answer, ", if the unchecked claims of another program are true.");
    else if (checked && v->feasible > 0)
        text_add(&o->answer, ", proven; the solution is checked, but the proof is not.");
    else
        text_add(&o->answer, ", proven but not checked.");
    if (support == CLAIM_ON_TRUST)
        advise(o, "For a proof, run qbnb --proof on the model alone, and then qcheck --strict.");
    else if (checked || (record_has(claim, "by", "qbnb") && view_next(v, "proof", NULL) == NULL))
        advise(o, "For a checked proof, run qbnb --proof and then qcheck --strict.");
    else
        advise_check(v, o);
}

static void say_value_of_best(const problem_view *v, text *out)
{
    text_add(out, SHOW(v->value));
    if (problem_inexactness(v->problem) > 0)
        text_format(out, " (to within %.3g)", problem_inexactness(v->problem));
}

/* A long fraction is rounded away from the solutions, so that it stays a bound. */
static void say_short_bound(const problem_view *v, text *out)
{
    enum { DIGITS = 7, LONGEST = 12 };
    const double sign = v->problem->objectives[0].sense;
    if (strlen(SHOW(v->bound)) <= LONGEST || fabs(v->bound) >= 1e6 || fabs(v->bound) < 1e-6) {
        text_add(out, SHOW(v->bound));
        return;
    }
    const double step = pow(10, floor(log10(fabs(v->bound))) + 1 - DIGITS);
    text_format(out, "%.*g", DIGITS, sign * (floor(sign * v->bound / step) + 1) * step);
}

static void say_bound(const problem_view *v, text *out)
{
    if (v->tightest != NULL) {
        const bool verified = support_of_claim(v, v->tightest) == CLAIM_VERIFIED;
        text_format(out, "; %s bound puts the optimum at ",
                    verified ? "a checked" : "an unchecked");
        say_short_bound(v, out);
        text_add(out, v->problem->objectives[0].sense == SENSE_MAX ? " or less" : " or more");
    }
    text_add(out, ".");
}

static const record *last_result(const problem_view *v)
{
    const record *last = NULL;
    for (const record *r = NULL; (r = view_next(v, "result", r)) != NULL;)
        last = record_has(r, "by", "qmerge") && last != NULL ? last : r;
    return last;
}

/* Whether a solver reached a better value than any solution has, as after qhamming --select. */
static bool lost_better_solution(const problem_view *v)
{
    for (const record *r = NULL; (r = view_next(v, "result", r)) != NULL;)
        if (problem_prefers(v->problem, number_in(r, "value"), v->value))
            return true;
    return false;
}

static void advise_solver(const problem_view *v, opening *o)
{
    if (v->feasible > 0 && lost_better_solution(v))
        advise(o, "A solver found better solutions, which a later step has dropped.");
    else if (view_next(v, "proof", NULL) != NULL)
        advise(o, "The proof is unfinished; give this stream to qbnb --proof to go on with it.");
    else if (view_next(v, "node", NULL) != NULL)
        advise(o, "The proof is unfinished; give this stream to qbnb to go on with it.");
    else if (v->solutions.points.count == 0)
        advise(o, "Run qtabu-goal for good solutions, or qbnb for a proven optimum.");
    else if (v->feasible == 0)
        advise(o, "Give qtabu-goal a longer --time-limit, or run qbnb, which can prove that there "
                  "is none.");
    else if (best_was_found_once(v))
        advise(o, "A longer search may do better: give qtabu-goal a --time-limit. For a proof, "
                  "run qbnb.");
    else if (v->tightest != NULL)
        advise(o, "To close the gap, run qbnb.");
    else
        advise(o, "For a proof, run qbnb; for a bound on a large model, run qsdp-bound.");
    if (v->feasible > 0 || v->tightest != NULL)
        advise_check(v, o);
}

/* A search for the best value that tried every point. */
static const record *find_enumeration(const problem_view *v)
{
    suspect_scan scan = {.problem = v->problem};
    const record_list *const all = &v->problem->records;
    for (const record *r = all->items; r < all->items + all->count; r++)
        if (suspect_next(&scan, r) == FAULT_NONE && record_is(r, "result") &&
            record_has(r, "exhaustive", "yes") && record_has(r, "by", "qtabu-goal") &&
            number_in(r, "value") == v->value && view_goal_of(v, r) == NULL)
            return r;
    return NULL;
}

static void say_unproven(const problem_view *v, opening *o)
{
    const bool checked = problem_check_state(v->problem) != CHECK_MISSING;
    const record *const enumeration = find_enumeration(v);
    if (enumeration != NULL && support_of_claim(v, enumeration) != CLAIM_ON_TRUST) {
        text_add(&o->answer, "The best value is ");
        say_value_of_best(v, &o->answer);
        text_format(&o->answer, ", found by trying every point%s checked.",
                    support_of_claim(v, enumeration) == CLAIM_VERIFIED ? ", and" : ", but not");
        advise_check(v, o);
        return;
    }
    text_format(&o->answer, "The best value %s is ", lost_better_solution(v) ? "kept" : "found");
    say_value_of_best(v, &o->answer);
    text_add(&o->answer, checked ? ", checked but not proven to be the optimum"
                                 : ", neither checked nor proven to be the optimum");
    say_bound(v, &o->answer);
    advise_solver(v, o);
}

/* Without its full stop. */
static void say_goal_count(const problem_view *v, const record *result, text *out)
{
    const record *const goal = view_goal_of(v, result);
    const size_t count = count_in(result, "count"), wanted = count_in(result, "wanted");
    text_format(out, "The %ssearch found ", view_next(v, "result", NULL) != result ? "last " : "");
    if (count < wanted)
        text_format(out, "%zu of the ", count);
    say_count(out, count < wanted ? wanted : count, "solution");
    text_add(out, count < wanted ? " wanted" : "");
    const record *const another = view_next(v, "goal", goal);
    text_add(out, another == NULL || another > result ? " for its goal" : " for its goals");
    if (v->feasible < count)
        text_format(out, ", of which %zu %s kept", v->feasible, v->feasible == 1 ? "is" : "are");
}

static void say_goal_search(const problem_view *v, const record *result, opening *o)
{
    const check_state state = problem_check_state(v->problem);
    const bool any = count_in(result, "count") > 0;
    say_goal_count(v, result, &o->answer);
    if (any && v->feasible > 0 && record_find(view_solution(v, 0), "goal").text != NULL)
        text_format(&o->answer, "; the best has the value %s, %s.", SHOW(v->value),
                    state == CHECK_MISSING ? "not checked" : "checked");
    else
        say_check(v, &o->answer);
    bool ruled_out = false;
    for (const record *r = view_goal_of(v, result); r < result; r++)
        ruled_out |= record_find(r, "ruled-out").text != NULL;
    if (ruled_out)
        advise(o, "No point can meet a goal that is called impossible below; change it.");
    else if (count_in(result, "count") < count_in(result, "wanted"))
        advise(o, record_has(result, "exhaustive", "yes")
                      ? "It tried every point, so widen the goal to get more."
                      : "For more, give qtabu-goal a longer --time-limit, or widen the goal.");
    advise_check(v, o);
}

static void say_optimum(const problem_view *v, const record *goal_search, opening *o)
{
    text_add(&o->answer, "The optimum is ");
    say_value_of_best(v, &o->answer);
    if (goal_search != NULL) {
        say_goal_count(v, goal_search, &o->next);
        text_add(&o->next, ".");
    } else if (v->feasible > 1) {
        text_add(&o->next, "The search also found ");
        say_count(&o->next, v->feasible - 1, "alternative");
        text_add(&o->next, ".");
    }
    say_proof(v, v->optimal, o);
}

static void say_infeasible(const problem_view *v, opening *o)
{
    text_add(&o->answer, "The problem is infeasible");
    if (record_find(v->infeasible, "constraint").text != NULL) {
        say_if_present(&o->next, "No point can meet the constraint ", v->infeasible, "constraint");
        text_add(&o->next, ", so relax that.");
    } else {
        advise(o, "No point meets all constraints at once, so relax one of them.");
    }
    say_proof(v, v->infeasible, o);
}

static void say_loss(const char *subject, double loss, bool exact, opening *o)
{
    text_format(&o->answer, "In its worst case, %s falls short of the optimum by %s%.12g", subject,
                exact ? "" : "at least ", loss);
    if (!exact)
        advise(o, "For the exact figure, solve the worst case with qbnb.");
}

static void say_study(const problem_view *v, opening *o)
{
    const record *const decision = view_next(v, "robust", NULL);
    const record_selection least = view_select(v, "regret", "value", SELECT_LEAST, 1);
    if (decision != NULL) {
        text_add(&o->answer, "The most robust choice is ");
        say_standing(&o->answer, v, decision);
        text_add(&o->answer, " of ");
        say_count(&o->answer, count_in(v->study, "solved"), "scenario");
        if (count_in(v->study, "unproven") > 0)
            advise(o, "For exact shares, solve the scenarios with qbnb.");
        else if (v->encoding.integer_count == 0)
            advise(o,
                   "Scenarios are a sample; qdesign --worst-case tests all values in the ranges.");
    } else if (least.count > 0) {
        say_loss(least.total > 1 ? "the safest choice" : "the choice", least.numbers[0],
                 record_has(least.records[0], "exact", "yes"), o);
    } else {
        text_add(&o->answer, "No feasible solution was found in any scenario");
    }
    say_check(v, &o->answer);
    advise_check(v, o);
}

static void say_worst_case(const problem_view *v, regret loss, opening *o)
{
    const bool exact = loss.exact && v->optimal != NULL;
    say_loss("the choice", loss.least, exact, o);
    if (exact) {
        say_proof(v, v->optimal, o);
        return;
    }
    say_check(v, &o->answer);
    advise_check(v, o);
}

bool opening_of_problem(const problem_view *v, opening *o, error *err)
{
    const record *const last = last_result(v);
    const record *const goal_search = last != NULL && view_goal_of(v, last) != NULL ? last : NULL;
    const bool missed = count_in(goal_search, "count") < count_in(goal_search, "wanted");
    regret loss = {.least = NAN};
    if (v->study == NULL && !worst_case_regret(v, &loss, err))
        return false;
    if (v->study != NULL) {
        say_study(v, o);
    } else if (!isnan(loss.least)) {
        say_worst_case(v, loss, o);
    } else if (v->infeasible != NULL) {
        say_infeasible(v, o);
    } else if (v->feasible > 0 && v->optimal != NULL && !missed) {
        say_optimum(v, goal_search, o);
    } else if (goal_search != NULL) {
        say_goal_search(v, goal_search, o);
    } else if (v->feasible > 0) {
        say_unproven(v, o);
    } else {
        text_add(&o->answer, v->solutions.points.count > 0
                                 ? "No feasible solution was found, though one may exist"
                                 : "The model is not solved yet");
        say_bound(v, &o->answer);
        advise_solver(v, o);
    }
    return true;
}
