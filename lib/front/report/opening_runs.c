/* The opening of a report on several problems. */
#include "front/report/opening.h"

#include "core/base/number.h"

#include <math.h>

static void say_best_run(const run_table *w, opening *o)
{
    const double best = w->runs[w->families[0].leader].value;
    claim_support support = CLAIM_ON_TRUST;
    bool checked = false;
    for (const run_summary *run = w->runs; run < w->runs + w->count; run++) {
        support = run->value == best && run->support > support ? run->support : support;
        checked |= run->value == best && run->checked;
    }
    if (w->count > 1)
        text_format(&o->answer, "The best of %zu runs has the value %s", w->count, SHOW(best));
    else
        text_format(&o->answer, "The only run has the value %s", SHOW(best));
    text_add(&o->answer, support == CLAIM_VERIFIED ? ", which is the optimum, proven and checked."
                         : support == CLAIM_PROVEN
                             ? ", which is the optimum; the proof is not checked."
                         : checked ? ", checked but not proven to be the optimum."
                                   : ", neither checked nor proven to be the optimum.");
    if (support == CLAIM_PROVEN)
        text_add(&o->next, "For a checked proof, run qbnb --proof and then qcheck --strict.");
    if (support == CLAIM_ON_TRUST)
        text_add(&o->next, "For a proof, join the runs with qmerge, and run qbnb.");
}

void opening_of_runs(const run_table *w, opening *o)
{
    if (w->fingerprints.count == 1 && !isnan(w->runs[w->families[0].leader].value)) {
        say_best_run(w, o);
        return;
    }
    size_t solved = 0;
    for (const run_summary *run = w->runs; run < w->runs + w->count; run++)
        solved += !isnan(run->value) || run->scenarios > 0;
    text_add(&o->answer, "Of ");
    say_count(&o->answer, w->count, "problem");
    text_format(&o->answer,
                ", %zu %s a feasible solution, %zu a proven optimum, and %zu %s checked in full.",
                solved, solved == 1 ? "has" : "have", w->optimal, w->checked,
                w->checked == 1 ? "is" : "are");
    if (w->scenarios > 0)
        text_add(&o->next, "To sum the scenarios up as a decision, run qfit-surface.");
    else if (w->optimal + w->infeasible < w->count)
        text_add(&o->next, "For proofs, run qbnb.");
}
