#include "prove/sdp/group_ascent.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

static void add_times(float *restrict sums, const float *restrict values, float times,
                      int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        sums[k] += times * values[k];
}

static void book_messages(group_dual *d, const group_link *link, float times)
{
    const group_model *const g = d->groups;
    for (int32_t side = 0; side < 2; side++)
        add_times(d->beliefs + g->start[link->groups[side]], d->messages + link->messages[side],
                  times, group_size(g, link->groups[side]));
}

bool group_dual_init(group_dual *d, const group_model *g, const float *messages, error *err)
{
    *d = (group_dual){.groups = g, .total = g->start[g->count]};
    if (!NEW(d->messages, g->message_count, err) || !NEW(d->beliefs, d->total, err) ||
        !NEW(d->live, d->total, err) || !NEW(d->counts, g->count, err))
        return false;
    for (int32_t group = 0; group < g->count; group++) {
        d->counts[group] = group_size(g, group);
        for (int32_t k = 0; k < d->counts[group]; k++)
            live_labels(d, group)[k] = k;
    }
    for (int32_t label = 0; label < d->total; label++)
        d->beliefs[label] = (float)g->profits[label];
    if (messages != NULL)
        memcpy(d->messages, messages, g->message_count * sizeof *messages);
    for (size_t k = 0; messages != NULL && k < g->link_count; k++)
        book_messages(d, &g->links[k], 1);
    return true;
}

void group_dual_free(group_dual *d)
{
    free(d->messages);
    free(d->beliefs);
    free(d->live);
    free(d->counts);
}

void group_dual_copy(group_dual *to, const group_dual *from)
{
    const group_model *const g = from->groups;
    const size_t labels = (size_t)g->start[g->count];
    memcpy(to->messages, from->messages, g->message_count * sizeof *to->messages);
    memcpy(to->beliefs, from->beliefs, labels * sizeof *to->beliefs);
    memcpy(to->live, from->live, labels * sizeof *to->live);
    memcpy(to->counts, from->counts, (size_t)g->count * sizeof *to->counts);
    to->total = from->total;
}

/* Sets the messages to the other side: for each of its labels, the most that a live label of this
 * side gives with `sign` times its value. */
static void send(group_dual *d, const group_link *link, int32_t side, const float *values,
                 float sign)
{
    const group_model *const g = d->groups;
    const int32_t count = d->counts[link->groups[side]],
                  width = group_size(g, link->groups[1 - side]);
    const int32_t *const live = live_labels(d, link->groups[side]);
    float *restrict const out = d->messages + link->messages[1 - side];
    const float *restrict line = link_line(g, link, side, live[0]);
    float value = sign * values[live[0]];
    for (int32_t b = 0; b < width; b++)
        out[b] = line[b] + value;
    for (int32_t k = 1; k < count; k++) {
        line = link_line(g, link, side, live[k]);
        value = sign * values[live[k]];
        for (int32_t b = 0; b < width; b++)
            out[b] = line[b] + value > out[b] ? line[b] + value : out[b];
    }
}

/* The handshake of MPLP++ (Tourani, Shekhovtsov, Rother and Savchynskyy): the first group takes
 * half of what the link and both groups give, and then each in turn takes all that is left. */
static void update_link(group_dual *d, const group_link *link)
{
    const group_model *const g = d->groups;
    float *const first = d->messages + link->messages[0];
    const float *const own = d->beliefs + g->start[link->groups[0]];
    book_messages(d, link, -1);
    send(d, link, 1, d->beliefs + g->start[link->groups[1]], 1);
    for (int32_t a = 0, size = group_size(g, link->groups[0]); a < size; a++)
        first[a] = (first[a] - own[a]) / 2;
    send(d, link, 0, first, -1);
    send(d, link, 1, d->messages + link->messages[1], -1);
    book_messages(d, link, 1);
}

int32_t group_dual_favourite(const group_dual *d, int32_t group)
{
    const float *const beliefs = d->beliefs + d->groups->start[group];
    const int32_t *const live = live_labels(d, group);
    int32_t best = live[0];
    for (int32_t k = 1; k < d->counts[group]; k++)
        best = beliefs[live[k]] > beliefs[best] ? live[k] : best;
    return best;
}

double group_dual_sweep(group_dual *d)
{
    const group_model *const g = d->groups;
    for (const group_link *link = g->links; link < g->links + g->link_count; link++)
        update_link(d, link);
    double estimate = (double)g->constant;
    for (int32_t group = 0; group < g->count; group++)
        estimate += d->beliefs[g->start[group] + group_dual_favourite(d, group)];
    return estimate;
}

double group_dual_improve(group_dual *d, double target, int64_t sweeps, double least_gain)
{
    for (double earlier = INFINITY;;) {
        const double estimate = group_dual_sweep(d);
        if (estimate < target || --sweeps <= 0 ||
            !(earlier - estimate > least_gain * (estimate - target)) ||
            cancel_requested(d->groups->entry_count))
            return estimate;
        earlier = estimate;
    }
}

void group_dual_prune(group_dual *d, double room)
{
    for (int32_t group = 0; group < d->groups->count; group++) {
        const float *const beliefs = d->beliefs + d->groups->start[group];
        const double least = beliefs[group_dual_favourite(d, group)] - fmax(room, 0);
        for (int32_t k = d->counts[group] - 1; k >= 0; k--)
            if (beliefs[live_labels(d, group)[k]] < least)
                group_dual_remove(d, group, k);
    }
}
