/* The runs of a sweep in words, and as a table. */
#include "front/report/run_table.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

static const struct {
    const char *heading;
    size_t offset;
    int digits;
} measures[] = {
    {"slack bits", offsetof(run_summary, slacks), 12},
    {"rounded", offsetof(run_summary, rounded), 12},
    {"value", offsetof(run_summary, value), 12},
    {"bound", offsetof(run_summary, bound), 12},
    {"solutions", offsetof(run_summary, solutions), 12},
    {"bits apart", offsetof(run_summary, apart), 4},
    {"scenarios", offsetof(run_summary, scenarios), 12},
    {"choices", offsetof(run_summary, choices), 12},
    {"work", offsetof(run_summary, work), 12},
    {"seconds", offsetof(run_summary, seconds), 3},
};

static span option_of(const text *key)
{
    span rest = text_span(key);
    span_take_until(&rest, '/');
    return rest;
}

void say_setting(text *out, const run_table *w, size_t setting)
{
    const span option = option_of(&w->swept[setting]);
    size_t namesakes = 0;
    for (size_t k = 0; k < w->swept_count; k++)
        namesakes += span_equal(option_of(&w->swept[k]), option);
    say_text(out, namesakes > 1 ? text_span(&w->swept[setting]) : option);
}

void say_run(text *out, const run_table *w, size_t run)
{
    if (w->swept_count == 0)
        text_format(out, "run %zu", run + 1);
    for (size_t k = 0; k < w->swept_count; k++) {
        text_add(out, k > 0 ? " " : "");
        say_setting(out, w, k);
        text_add(out, "=");
        say_setting_value(out, w, k, &w->runs[run]);
    }
}

static void add_leader(const run_table *w, block_list *s)
{
    const size_t leader = w->families[0].leader;
    const double best = w->runs[leader].value;
    if (isnan(best))
        return;
    size_t ties = 0;
    for (size_t k = 0; k < w->count; k++)
        ties += w->runs[k].value == best;
    text *const out = blocks_add_fact(s, "Best run");
    text_format(out, "%s with ", SHOW(best));
    say_run(out, w, leader);
    if (ties > 1)
        text_format(out, "; %zu of the %zu runs reach it", ties, w->count);
    text_add(out, "\n");
}

void run_table_totals(const run_table *w, block_list *s)
{
    section_faults(w->faults, s);
    if (w->fingerprints.count == 1)
        add_leader(w, s);
    text *const out = blocks_add_fact(s, "Problems");
    text_format(out, "%zu", w->count);
    if (w->fingerprints.count < w->count) {
        text_add(out, ", as runs of ");
        say_count(out, w->fingerprints.count, "model");
    }
    if (w->optimal > 0)
        text_format(out, "; %zu proven", w->optimal);
    if (w->checked > 0)
        text_format(out, "; %zu checked in full", w->checked);
    if (w->infeasible > 0)
        text_format(out, "; %zu infeasible", w->infeasible);
    if (w->unsolved > 0)
        text_format(out, "; %zu without a feasible solution", w->unsolved);
    text_add(out, "\n");
    if (w->scenarios > 0)
        text_format(out, "%zu of them are scenarios, which qfit-surface sums up as a decision\n",
                    w->scenarios);
}

static double measure_of(const run_summary *run, size_t measure)
{
    return *(const double *)((const char *)run + measures[measure].offset);
}

static void add_row(text *out, const run_table *w, const run_summary *run, const bool *present)
{
    const run_family *const f = &w->families[run->family];
    text_format(out, "%zu", (size_t)(run - w->runs) + 1);
    if (w->fingerprints.count > 1)
        text_format(out, "\t%s", text_span(&run->name).text);
    for (size_t k = 0; k < w->swept_count; k++) {
        text_add(out, "\t");
        say_setting_value(out, w, k, run);
    }
    for (size_t k = 0; k < COUNT_OF(measures); k++) {
        if (present[k] && isnan(measure_of(run, k)))
            text_add(out, "\t-");
        else if (present[k] && is_whole(measure_of(run, k)) &&
                 fabs(measure_of(run, k)) < EXACT_LIMIT)
            text_format(out, "\t%.0f", measure_of(run, k));
        else if (present[k])
            text_format(out, "\t%.*g", measures[k].digits, measure_of(run, k));
    }
    text_add(out, "\t");
    text_add_span(out, text_span(&run->status));
    const bool best = f->runs > 1 && run->value == w->runs[f->leader].value;
    text_add(out, !best ? "\n" : run->status.length > 0 ? ", best\n" : "best\n");
}

void run_table_rows(const run_table *w, size_t most, block_list *s)
{
    /* The number, the name if there are several, then settings and measures, then the status. */
    char columns[MAX_SWEPT + COUNT_OF(measures) + 4] = "rl";
    bool present[COUNT_OF(measures)] = {false};
    const size_t first = w->fingerprints.count > 1 ? 2 : 1;
    size_t width = first + w->swept_count;
    for (size_t k = 0; k < COUNT_OF(measures); k++) {
        for (size_t run = 0; run < w->count; run++)
            present[k] |= !isnan(measure_of(&w->runs[run], k));
        width += present[k];
    }
    memset(columns + first, 'r', width - first);
    columns[width] = 'l';
    text *const out = blocks_add_table(s, columns);
    text_add(out, first == 2 ? "#\tproblem" : "#");
    for (size_t k = 0; k < w->swept_count; k++) {
        text_add(out, "\t");
        say_setting(out, w, k);
    }
    for (size_t k = 0; k < COUNT_OF(measures); k++)
        if (present[k])
            text_format(out, "\t%s", measures[k].heading);
    text_add(out, "\tstatus\n");
    for (size_t run = 0; run < w->count && run < most; run++)
        add_row(out, w, &w->runs[run], present);
    if (w->count > most)
        text_format(blocks_add_fact(s, ""), "and %zu more; qwrite --table result lists them all\n",
                    w->count - most);
}
