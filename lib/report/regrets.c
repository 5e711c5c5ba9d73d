/* The greatest regret of a solution, anywhere in its box. */
#include "report/sections.h"

#include "design/scenario.h"

#include <math.h>
#include <stdlib.h>

static void say_regret(text *out, const view *v, span x, span rival, regret r)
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
    if (r.least > 0 && rival.text != NULL) {
        text_format(out, "which there has the value %.12g, and loses to: ", r.own);
        say_choice(out, v, rival, x, "it");
        text_add(out, "\n");
    }
}

void section_regrets(const view *v, sheet *s)
{
    const picked least =
        view_pick(v, "regret", "value", PICK_LEAST, v->limits.top > 0 ? v->limits.top : 1);
    if (least.total > least.count)
        text_format(sheet_fact(s, "Solutions"), "%zu, of which the %zu of least regret:\n",
                    least.total, least.count);
    for (size_t k = 0; k < least.count; k++) {
        const record *const r = least.records[k];
        say_regret(sheet_fact(s, "Worst case"), v, record_find(r, "x"), record_find(r, "rival"),
                   (regret){.own = number_in(r, "own"),
                            .least = least.numbers[k],
                            .most = number_in(r, "most"),
                            .exact = record_has(r, "exact", "yes")});
    }
}

bool section_scenario(const view *v, sheet *s, error *err)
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
            text_add(sheet_fact(s, "Worst case"),
                     "not solved yet; qbnb gives the greatest regret\n");
        else if (ok)
            say_regret(sheet_fact(s, "Worst case"), v, record_find(r, "x"),
                       record_find(view_solution(v, 0), "x"), loss);
    }
    free(found.x);
    return ok;
}
