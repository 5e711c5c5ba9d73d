#include "front/cli/checkpoint.h"

#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/model/frontier_records.h"
#include "core/model/identity.h"
#include "core/stream/stream.h"
#include "front/cli/output.h"

#include <sys/stat.h>

typedef struct {
    problem problem;
    key_text input; /* names its records as they were read */
} entry;

static struct {
    checkpoint_settings settings;
    entry *entries;
    size_t count, capacity;
    size_t current; /* the one at hand */
    size_t resumed;
    double due;
} state;

static bool save_entry(sink *out, entry *e, error *err)
{
    record mark = record_start("checkpoint");
    record_put_text(&mark, "input", e->input.text);
    const bool ok =
        records_add(&e->problem.records, mark, err) && stream_write(out, &e->problem, err);
    records_remove(&e->problem.records, "checkpoint");
    return ok;
}

static bool save(error *err)
{
    output out;
    bool ok = output_open(&out, state.settings.path, cli_common().plain, err);
    out.durable = true;
    for (size_t k = 0; ok && k < state.count; k++)
        ok = save_entry(out.sink, &state.entries[k], err);
    ok = ok && output_commit(&out, err);
    output_close(&out);
    state.due = clock_seconds() + state.settings.period;
    return ok;
}

static bool is_due(void)
{
    return clock_seconds() >= state.due;
}

static bool keep(const problem *p, checkpoint_moment moment, error *err)
{
    record_list *const kept = &state.entries[state.current].problem.records;
    records_free(kept);
    if (!records_copy(&p->records, kept, err))
        return false;
    const bool last = moment == CHECKPOINT_AT_END && state.current + 1 == state.count;
    return !(last || is_due()) || save(err);
}

const checkpoint_keeper checkpoint_file = {is_due, keep};

/* The tools before this one write their version into their steps. So that an upgrade loses no work,
 * a step counts as the one in its place in `saved`, if that is of the same tool in another version.
 */
static key_text input_key(const record_list *given, const record_list *saved)
{
    uint64_t hash = 0;
    size_t at = 0;
    for (size_t k = 0; k < given->count; k++) {
        const record *r = &given->items[k];
        while (record_is(r, "step") && at < saved->count && !record_is(&saved->items[at], "step"))
            at++;
        if (record_is(r, "step") && at < saved->count) {
            const record *const earlier = &saved->items[at++];
            if (span_equal(record_find(r, "tool"), record_find(earlier, "tool")) &&
                !span_equal(record_find(r, "version"), record_find(earlier, "version")))
                r = earlier;
        }
        hash = mix64(hash + record_hash(r));
    }
    return key_show(hash);
}

static bool take_input(problem *p, error *err)
{
    if (!RESERVE(state.entries, state.capacity, state.count + 1, err))
        return false;
    records_remove(&p->records, "checkpoint");
    state.entries[state.count++] = (entry){*p, input_key(&p->records, &(record_list){0})};
    *p = (problem){0};
    return true;
}

static bool take_saved(problem *saved, error *err)
{
    (void)err;
    const record *const mark = records_last(&saved->records, "checkpoint");
    entry *const e = state.current < state.count ? &state.entries[state.current++] : NULL;
    if (e == NULL || mark == NULL || !problems_share_model(&e->problem, saved))
        return true;
    const key_text upgraded = input_key(&e->problem.records, &saved->records);
    if (!record_has(mark, "input", e->input.text) && !record_has(mark, "input", upgraded.text))
        return true;
    records_remove(&saved->records, "checkpoint");
    problem_free(&e->problem);
    e->problem = *saved;
    *saved = (problem){0};
    state.resumed++;
    return true;
}

static bool resume(error *err)
{
    struct stat file;
    if (stat(state.settings.path, &file) != 0 || file.st_size == 0)
        return true;
    if (!input_each(&state.settings.path, 1, take_saved, err))
        return false;
    if (state.resumed > 0)
        console_notice("going on from %s", state.settings.path);
    else
        console_notice("%s was made from other input, and is replaced", state.settings.path);
    return true;
}

static bool solve_current(error *err)
{
    problem p = state.entries[state.current].problem;
    bool ok = records_copy(&state.entries[state.current].problem.records, &p.records, err);
    ok = ok && cli_add_step(&p, err);
    ok = ok && state.settings.solve(&p, err);
    ok = ok && cli_write(&p, err);
    records_free(&p.records);
    return ok;
}

bool checkpoint_run(const checkpoint_settings *settings, cli_operands operands, error *err)
{
    state.settings = *settings;
    bool ok = input_each((const char *const *)operands.words, operands.count, take_input, err);
    ok = ok && (!settings->resume || resume(err));
    /* A file that cannot be written is better known now than after the first period. */
    ok = ok && save(err);
    for (state.current = 0; ok && state.current < state.count; state.current++)
        ok = solve_current(err);
    for (size_t k = 0; k < state.count; k++)
        problem_free(&state.entries[k].problem);
    free(state.entries);
    return ok;
}
