/* A study as a decision: the most robust choice, its rivals, and what the study rests on. */
#include "front/report/sections.h"

#include "study/design/scenario.h"

#include <math.h>
#include <stdlib.h>

static void add_scope(const problem_view *v, block_list *s)
{
    static const char *const kinds[] = {"scenario", "random scenario", "worst case"};
    const size_t rows = count_in(v->study, "rows"), solved = count_in(v->study, "solved");
    text *const out = blocks_add_fact(s, "Study");
    if (solved < rows)
        text_format(out, "%zu of ", solved);
    say_count(out, rows, kinds[design_of(v->study)]);
    text_add(out, design_of(v->study) == DESIGN_ORTHOGONAL ? " at the ends of " : " within ");
    say_count(out, count_in(v->study, "factors"), "range");
    text_add(out,
             solved > 0 && count_in(v->study, "unproven") == 0 ? ", solved to optimality\n" : "\n");
}

static void add_doubts(const problem_view *v, block_list *s)
{
    static const struct {
        const char *key, *state;
    } doubts[] = {
        {"missing", "missing"},
        {"repeated", "repeated; the best copy of each counts once"},
        {"infeasible", "infeasible"},
        {"unsolved", "without a feasible solution, and left out"},
        {"unproven", "not proven optimal, so shares and regrets are estimates"},
        {"improved", "solved better by the solution of another"},
    };
    for (size_t k = 0; k < sizeof doubts / sizeof *doubts; k++) {
        const size_t count = count_in(v->study, doubts[k].key);
        if (count > 0)
            text_format(blocks_add_warning(s), "%zu %s %s\n", count,
                        count == 1 ? "scenario is" : "scenarios are", doubts[k].state);
    }
}

static void say_merits(text *out, const problem_view *v, const record *choice)
{
    say_standing(out, v, choice);
    text_add(out, " of the scenarios");
    if (number_in(choice, "regret") > 0) {
        text_add(out, ", and at most ");
        say_number(out, number_in(choice, "regret"));
        text_add(out, " behind in the others");
    }
    text_add(out, "\n");
}

/* Names the choice that leads by another measure, if that is not the first. */
static void add_alternative(const problem_view *v, const char *key, double sign, const char *label,
                            const char *merit, block_list *s)
{
    const record *const first = view_next(v, "robust", NULL), *best = first;
    size_t place = 1, best_place = 1;
    for (const record *r = first; r != NULL; r = view_next(v, "robust", r), place++) {
        if (sign * number_in(r, key) > sign * number_in(best, key)) {
            best = r;
            best_place = place;
        }
    }
    if (best == first)
        return;
    text *const out = blocks_add_fact(s, label);
    text_format(out, "choice %zu %s, ", best_place, merit);
    say_number(out, number_in(best, key));
    text_add(out, " against ");
    say_number(out, number_in(first, key));
    text_add(out, ", but is ");
    say_standing(out, v, best);
    text_add(out, ":\n");
    say_choice(out, v, record_find(best, "x"), record_find(first, "x"), "the decision");
    text_add(out, "\n");
}

bool section_decision(const problem_view *v, block_list *s, error *err)
{
    const record *const first = view_next(v, "robust", NULL);
    if (first != NULL) {
        text *const out = blocks_add_fact(s, "Decision");
        say_choice(out, v, record_find(first, "x"), (span){0}, NULL);
        text_add(out, "\n");
        say_merits(out, v, first);
        uint64_t *const x = scenario_point(first, "x", v->problem->n, err);
        if (x == NULL)
            return false;
        section_groups(v, x, s);
        free(x);
        add_alternative(v, "centre", v->problem->objectives[0].sense, "Average",
                        "leads at the centre of the box", s);
        add_alternative(v, "regret", -1, "Safest", "has the least regret", s);
    } else if (count_in(v->study, "solved") == 0) {
        text_add(blocks_add_fact(s, "Decision"),
                 count_in(v->study, "infeasible") > 0
                     ? "none: the constraints cannot be met\n"
                     : "none: no scenario has a feasible solution\n");
    }
    add_scope(v, s);
    add_doubts(v, s);
    return true;
}

static void add_table(const problem_view *v, block_list *s)
{
    static const char *const keys[] = {"scenarios", "mean", "centre", "worst", "regret"};
    const record *const first = view_next(v, "robust", NULL);
    text *const out = blocks_add_table(s, "rrrrrrrl");
    text_add(out, "#\tshare\tfound\tmean\tcentre\tworst\tregret\tchoice\n");
    size_t place = 1;
    for (const record *r = first; r != NULL && place <= v->limits.top;
         r = view_next(v, "robust", r), place++) {
        text_format(out, "%zu\t", place);
        say_percentage(out, number_in(r, "share"));
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
            text_add(out, "\t");
            say_number(out, number_in(r, keys[k]));
        }
        text_add(out, "\t");
        if (r == first)
            text_add(out, "the decision");
        else
            say_choice(out, v, record_find(r, "x"), record_find(first, "x"), "1");
        text_add(out, "\n");
    }
    text_add(blocks_add_fact(s, ""),
             "share: of the scenarios in which it is best; regret: the most that it falls short\n"
             "found: times it was the solver's answer; mean: its value then\n"
             "centre, worst: its value at the centre of the ranges, and in its worst scenario\n");
}

/* Lists the variables that are on in a share of the scenarios from `least` to `most`. */
static void add_frequencies(const problem_view *v, const char *label, double least, double most,
                            block_list *s)
{
    text *out = NULL;
    size_t count = 0;
    for (const record *r = NULL; (r = view_next(v, "frequency", r)) != NULL;) {
        const double share = number_in(r, "share");
        if (view_hides(v, r) || share < least || share > most || count++ >= v->limits.names)
            continue;
        out = out != NULL ? out : blocks_add_fact(s, label);
        text_add(out, count > 1 ? ", " : "");
        say_variable(out, v, count_in(r, "index"));
        if (least < most) {
            text_add(out, " ");
            say_percentage(out, share);
        }
    }
    if (count > v->limits.names)
        text_format(out, " and %zu more", count - v->limits.names);
    if (count > 0)
        text_add(out, "\n");
}

void section_choices(const problem_view *v, block_list *s)
{
    const size_t count = records_count(&v->problem->records, "robust");
    if (count == 0)
        return;
    text *const out = blocks_add_fact(s, "Choices");
    text_format(out, "%zu", count);
    if (v->limits.top > 0 && v->limits.top < count)
        text_format(out, ", of which the most robust %zu:", v->limits.top);
    text_add(out, "\n");
    if (v->limits.top > 0)
        add_table(v, s);
    const bool spins = v->problem->domain == DOMAIN_SPIN;
    add_frequencies(v, spins ? "Always +1" : "Always on", 1, 1, s);
    add_frequencies(v, spins ? "Always -1" : "Never on", 0, 0, s);
    add_frequencies(v, spins ? "Partly +1" : "Partly on", nextafter(0, 1), nextafter(1, 0), s);
}
