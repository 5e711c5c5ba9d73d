#include "core/model/share.h"

#include "core/base/memory.h"

#include <inttypes.h>
#include <math.h>

bool share_add(record_list *records, span split, int64_t index, int64_t count,
               share_progress progress, error *err)
{
    record r = record_start("share");
    record_put_encoded(&r, span_of("split"), split);
    record_put_int(&r, "index", index);
    record_put_int(&r, "of", count);
    return records_add(records, r, err) &&
           share_update(&records->items[records->count - 1], progress, err);
}

bool share_update(record *share, share_progress progress, error *err)
{
    record_remove(share, "value");
    record_remove(share, "bound");
    record_remove(share, "rounding");
    record_remove(share, "finished");
    if (!isnan(progress.value))
        record_put_number(share, "value", progress.value);
    record_put_bound(share, "bound", progress.bound);
    record_put_flag(share, "finished", progress.finished);
    return text_check(&share->line, err);
}

typedef struct {
    objective_bound bound; /* the tightest of its records */
    bool present, finished;
} share_state;

static bool same_split(const record *a, const record *b)
{
    return record_is(a, "share") && span_equal(record_find(a, "split"), record_find(b, "split"));
}

static bool note_share(const problem *p, const record *r, share_state *shares, split_state *state,
                       error *err)
{
    int64_t index = 0, count = 0;
    const objective_bound bound = record_bound(r, "bound");
    record_int(r, "index", &index);
    record_int(r, "of", &count);
    if (index < 1 || index > count || count != state->count)
        return FAIL_IN(p, r, err, "there is no share %" PRId64 " of %" PRId64 " in this split",
                       index, count);
    share_state *const share = &shares[index - 1];
    const bool finished = record_has(r, "finished", "yes");
    share->bound = !share->present || problem_prefers(p, share->bound.value, bound.value)
                       ? bound
                       : share->bound;
    state->present += !share->present;
    state->finished += finished && !share->finished;
    share->present = true;
    share->finished |= finished;
    return true;
}

static bool assess_split(const problem *p, size_t first, split_state *state, error *err)
{
    const record *const head = &p->records.items[first];
    *state = (split_state){.bound = NO_BOUND};
    record_int(head, "of", &state->count);
    share_state *shares = NULL;
    bool ok = (state->count <= MAX_SHARES ||
               FAIL_IN(p, head, err, "a split has at most %d shares", MAX_SHARES)) &&
              NEW(shares, state->count, err);
    for (size_t k = first; ok && k < p->records.count; k++)
        ok = !same_split(&p->records.items[k], head) ||
             note_share(p, &p->records.items[k], shares, state, err);
    for (int64_t k = 0; ok && k < state->count; k++)
        if (shares[k].present && (isnan(state->bound.value) ||
                                  problem_prefers(p, shares[k].bound.value, state->bound.value)))
            state->bound = shares[k].bound;
    state->complete = state->present == state->count;
    free(shares);
    return ok;
}

bool shares_assess(const problem *p, split_state *state, error *err)
{
    *state = (split_state){.bound = NO_BOUND};
    const record *previous = NULL;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "share") || (previous != NULL && same_split(r, previous)))
            continue;
        previous = r;
        split_state other;
        if (!assess_split(p, k, &other, err))
            return false;
        /* Fewer shares left to do is further, and a missing one counts most. */
        const int64_t left = other.count - other.finished + (other.complete ? 0 : MAX_SHARES);
        if (state->count == 0 ||
            left < state->count - state->finished + (state->complete ? 0 : MAX_SHARES))
            *state = other;
    }
    return true;
}
