/* Sums each problem up as a run, and finds the settings that are swept. */
#include "front/report/run_table.h"

#include "core/base/memory.h"
#include "core/model/identity.h"
#include "front/report/sections.h"

#include <math.h>

static void put_setting(record *settings, span tool, span option, span value)
{
    text key = {0};
    text_add_span(&key, tool);
    text_add(&key, "/");
    text_add_span(&key, option);
    if (!key.failed && memchr(tool.text, '=', tool.length) == NULL) {
        record_remove(settings, key.data);
        record_put_encoded(settings, text_span(&key), value);
    }
    settings->line.failed |= key.failed;
    text_free(&key);
}

/* A step of qreduce-slack may list the whole sweep, and then a run's own rho and weight are its
 * penalties'. Their rho may also be a row's gcd, so a step that names one rho is believed. */
static void put_penalties(run_summary *run, const problem_view *v)
{
    static const char *const keys[] = {"rho", "weight"};
    int64_t rho = 0;
    const bool one_rho = record_int(&run->settings, "qreduce-slack/rho", &rho);
    for (size_t k = one_rho ? 1 : 0; k < COUNT_OF(keys); k++) {
        const record_selection largest =
            view_select(v, "penalty", keys[k], SELECT_LARGEST_ABSOLUTE, 1);
        if (largest.count > 0)
            put_setting(&run->settings, span_of("qreduce-slack"), span_of(keys[k]),
                        record_find(largest.records[0], keys[k]));
    }
    run->slacks = view_next(v, "penalty", NULL) != NULL ? 0 : NAN;
    for (const record *r = NULL; (r = view_next(v, "penalty", r)) != NULL;)
        run->slacks += (double)count_in(r, "slacks");
}

/* A problem that merges runs with several values of rho or of the weight has none of its own. */
static void mark_mixed(run_summary *run, const problem_view *v)
{
    const record_list merged = view_merged_records(v);
    const record *first = NULL;
    for (const record *r = merged.items; r < merged.items + merged.count; r++) {
        if (!record_is_step_of(r, span_of("qreduce-slack")))
            continue;
        first = first != NULL ? first : r;
        static const char *const keys[] = {"rho", "weight"};
        for (size_t k = 0; k < COUNT_OF(keys); k++)
            if (!span_equal(record_find(r, keys[k]), record_find(first, keys[k])))
                put_setting(&run->settings, span_of("qreduce-slack"), span_of(keys[k]),
                            span_of("merged"));
    }
}

static void read_settings(run_summary *run, const problem_view *v)
{
    run->settings = record_start("settings");
    for (const record *r = NULL; (r = view_next(v, "step", r)) != NULL;) {
        const span tool = record_find(r, "tool");
        put_setting(&run->settings, tool, span_of(""), tool);
        span rest = record_fields(r), key, value;
        while (record_next_field(&rest, &key, &value))
            if (!span_is(key, "tool") && !span_is(key, "version"))
                put_setting(&run->settings, tool, key, value);
    }
    put_penalties(run, v);
    mark_mixed(run, v);
    const record *const result = records_last(&v->problem->records, "result");
    if (result != NULL && record_find(result, "by").text != NULL) {
        put_setting(&run->settings, span_of(""), span_of(""), span_of(""));
        put_setting(&run->settings, span_of(""), span_of("solver"), record_find(result, "by"));
    }
}

static void say_status(text *out, const problem_view *v)
{
    const record *const result = records_last(&v->problem->records, "result");
    const record *const decision = view_next(v, "robust", NULL);
    if (decision != NULL) {
        text_add(out, "decision ");
        say_standing(out, v, decision);
    } else if (v->study != NULL && view_next(v, "regret", NULL) != NULL) {
        const record_selection least = view_select(v, "regret", "value", SELECT_LEAST, 1);
        text_format(out, "greatest regret %s%.12g",
                    record_has(least.records[0], "exact", "yes") ? "" : "at least ",
                    least.numbers[0]);
    } else if (v->infeasible != NULL) {
        text_add(out, "infeasible");
    } else if (v->feasible == 0) {
        text_add(out, v->solutions.points.count > 0 ? "none feasible" : "no solution");
    } else if (v->optimal != NULL) {
        text_add(out, "optimal");
    } else if (result != NULL) {
        say_field(out, result, "status");
    }
}

static run_summary summarise(const problem_view *v)
{
    const record *const result = records_last(&v->problem->records, "result");
    const record *const decision = view_next(v, "robust", NULL);
    const record *const diversity = records_last(&v->problem->records, "diversity");
    run_summary run = {
        .support = v->optimal != NULL && v->study == NULL ? support_of_claim(v, v->optimal)
                                                          : CLAIM_ON_TRUST,
        .checked = problem_check_state(v->problem) >= CHECK_PARTIAL,
        .value = v->study != NULL ? NAN : v->value,
        .solutions = number_in(diversity, "count"),
        .apart = number_in(diversity, "mean"),
        .scenarios = number_in(v->study, "solved"),
        .choices = decision != NULL ? (double)records_count(&v->problem->records, "robust") : NAN,
        .share = number_in(decision, "share"),
        .bound = v->bound,
        .rounded = number_in(result, "rounded"),
        .work = fmax(number_in(result, "moves"), number_in(result, "nodes")),
        .seconds = number_in(result, "seconds"),
    };
    say_name(&run.name, v->problem);
    say_status(&run.status, v);
    read_settings(&run, v);
    return run;
}

static span find_setting(const record *settings, span key)
{
    span rest = record_fields(settings), name, value;
    while (record_next_field(&rest, &name, &value))
        if (span_equal(name, key))
            return value;
    return (span){0};
}

static void mark_swept(run_table *w, span key)
{
    for (size_t k = 0; k < w->swept_count; k++)
        if (span_equal(text_span(&w->swept[k]), key))
            return;
    if (w->swept_count < MAX_SWEPT)
        text_add_span(&w->swept[w->swept_count++], key);
}

/* A setting that `other` lacks differs only if the same tool ran there, as with a flag. */
static void compare_settings(run_table *w, const record *one, const record *other)
{
    span rest = record_fields(one), key, value;
    while (record_next_field(&rest, &key, &value)) {
        const span theirs = find_setting(other, key);
        span option = key;
        const span tool = {key.text, span_take_until(&option, '/').length + 1};
        if (theirs.text != NULL ? !span_equal(value, theirs)
                                : find_setting(other, tool).text != NULL)
            mark_swept(w, key);
    }
}

static void join_family(run_table *w, run_family *f, const run_summary *run)
{
    compare_settings(w, &run->settings, &f->seen);
    compare_settings(w, &f->seen, &run->settings);
    span rest = record_fields(&run->settings), key, value;
    while (record_next_field(&rest, &key, &value))
        if (find_setting(&f->seen, key).text == NULL)
            record_put_encoded(&f->seen, key, value);
    const double best = w->runs[f->leader].value;
    if (!isnan(run->value) && (isnan(best) || (double)f->sense * (run->value - best) > 0))
        f->leader = (size_t)(run - w->runs);
    f->runs++;
}

static bool find_family(run_table *w, const problem *p, size_t *family, error *err)
{
    const record *const scenario = records_last(&p->records, "scenario");
    const uint64_t key = problem_fingerprint(p) + count_in(scenario, "row");
    w->fingerprints.n = 64;
    if (!points_find(&w->fingerprints, &key, family, err))
        return false;
    if (*family < w->fingerprints.count)
        return true;
    if (!RESERVE(w->families, w->family_capacity, *family + 1, err) ||
        !points_add(&w->fingerprints, &key, err))
        return false;
    w->families[*family] = (run_family){
        .seen = record_start("settings"), .sense = p->objectives[0].sense, .leader = w->count};
    return true;
}

bool run_table_add(run_table *w, const problem_view *v, error *err)
{
    size_t family = 0;
    if (!RESERVE(w->runs, w->capacity, w->count + 1, err) ||
        !find_family(w, v->problem, &family, err))
        return false;
    run_summary *const run = &w->runs[w->count++];
    *run = summarise(v);
    run->family = family;
    if (!text_check(&run->name, err) || !text_check(&run->status, err) ||
        !text_check(&run->settings.line, err))
        return false;
    join_family(w, &w->families[family], run);
    w->scenarios += records_last(&v->problem->records, "scenario") != NULL;
    w->optimal += run->support >= CLAIM_PROVEN;
    w->checked += problem_check_state(v->problem) == CHECK_COMPLETE;
    suspects_find(v->problem, w->faults);
    w->infeasible += v->infeasible != NULL;
    w->unsolved += v->infeasible == NULL && v->feasible == 0;
    return text_check(&w->families[family].seen.line, err);
}

bool run_table_is_one_study(const run_table *w)
{
    size_t studies = 0, decisions = 0;
    for (size_t k = 0; k < w->count; k++) {
        studies += isnan(w->runs[k].scenarios) ? 0U : 1U;
        decisions += isnan(w->runs[k].share) ? 0U : 1U;
    }
    return w->fingerprints.count == 1 && studies == w->count && decisions == 1;
}

void say_setting_value(text *out, const run_table *w, size_t setting, const run_summary *run)
{
    const span value = find_setting(&run->settings, text_span(&w->swept[setting]));
    say_value(out, value.text != NULL ? value : span_of("-"));
}

void run_table_free(run_table *w)
{
    for (size_t k = 0; k < w->count; k++) {
        text_free(&w->runs[k].name);
        text_free(&w->runs[k].status);
        record_free(&w->runs[k].settings);
    }
    for (size_t k = 0; k < w->fingerprints.count; k++)
        record_free(&w->families[k].seen);
    for (size_t k = 0; k < w->swept_count; k++)
        text_free(&w->swept[k]);
    free(w->runs);
    free(w->families);
    points_free(&w->fingerprints);
    *w = (run_table){0};
}
