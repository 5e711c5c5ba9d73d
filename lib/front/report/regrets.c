/* The greatest regret of a solution, anywhere in its box. */
#include "front/report/sections.h"

#include <math.h>
#include <stdlib.h>

static void say_regret(text *out, const problem_view *v, span x, span alternative, regret r)
{
    if (r.exact && r.least == 0) {
        text_add(out, "greatest regret exactly 0: optimal everywhere in the box\n");
    } else {
        text_format(out, "greatest regret %s %.12g", r.exact ? "exactly" : "at least", r.least);
        if (!r.exact && !isnan(r.most))
            text_format(out, " and at most %.12g", r.most);
        text_add(out, r.exact ? "\n" : "; qbnb makes it exact\n");
    }
    text_add(out, "for the choice: ");
    say_choice(out, v, x, (span){0}, NULL);
    text_add(out, "\n");
    if (r.least > 0 && alternative.text != NULL) {
        text_format(out, "which there has the value %.12g, and loses to: ", r.own);
        say_choice(out, v, alternative, x, "it");
        text_add(out, "\n");
    }
}

void section_least_regret(const problem_view *v, block_list *s)
{
    const record_selection least = view_select(v, "regret", "value", SELECT_LEAST, 1);
    if (least.count == 0)
        return;
    const record *const r = least.records[0];
    say_regret(blocks_add_fact(s, "Worst case"), v, record_find(r, "x"), record_find(r, "rival"),
               (regret){.own = number_in(r, "own"),
                        .least = least.numbers[0],
                        .most = number_in(r, "most"),
                        .exact = record_has(r, "exact", "yes")});
}

void section_regrets(const problem_view *v, block_list *s)
{
    const record_selection least = view_select(v, "regret", "value", SELECT_LEAST, v->limits.top);
    if (least.total < 2 || least.count == 0)
        return;
    text *out = blocks_add_fact(s, "Choices");
    text_format(out, "%zu", least.total);
    if (least.count < least.total)
        text_format(out, ", of which the safest %zu:", least.count);
    text_add(out, "\n");
    out = blocks_add_table(s, "rrrl");
    text_add(out, "#\tscenario\tgreatest regret\tchoice\n");
    for (size_t k = 0; k < least.count; k++) {
        const record *const r = least.records[k];
        text_format(out, "%zu\t%zu\t%s%.12g\t", k + 1, count_in(r, "row"),
                    record_has(r, "exact", "yes") ? "" : "at least ", least.numbers[k]);
        say_choice(out, v, record_find(r, "x"),
                   k > 0 ? record_find(least.records[0], "x") : (span){0}, "1");
        text_add(out, "\n");
    }
}

bool section_scenario(const problem_view *v, block_list *s, error *err)
{
    verdict found = {0};
    bool ok = true, judged = false;
    for (const record *r = NULL; ok && (r = view_next(v, "scenario", r)) != NULL;) {
        if (design_of(r) != DESIGN_WORST)
            continue;
        regret loss;
        ok = (judged || scenario_verdict(v->problem, &found, err)) &&
             scenario_regret(v->problem, r, &found, &loss, err);
        judged = true;
        if (ok && found.x == NULL)
            text_add(blocks_add_fact(s, "Worst case"),
                     "not solved yet; qbnb gives the greatest regret\n");
        else if (ok)
            say_regret(blocks_add_fact(s, "Worst case"), v, record_find(r, "x"),
                       record_find(view_solution(v, 0), "x"), loss);
    }
    free(found.x);
    return ok;
}

bool worst_case_regret(const problem_view *v, regret *loss, error *err)
{
    const record *r = view_next(v, "scenario", NULL);
    while (r != NULL && design_of(r) != DESIGN_WORST)
        r = view_next(v, "scenario", r);
    if (r == NULL)
        return true;
    verdict found = {0};
    const bool ok = scenario_verdict(v->problem, &found, err) &&
                    (found.x == NULL || scenario_regret(v->problem, r, &found, loss, err));
    free(found.x);
    return ok;
}
