#include "prove/bnb/group_branching.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <float.h>
#include <math.h>

enum { CANDIDATES = 4, TRIAL_SWEEPS = 3, DIVES = 16 };

/* Real scores, in gaps, are sorted as whole multiples of this. */
#define SCORE_STEP 1e-6
/* A child counts as gaining at least this fraction of the gap. */
#define LEAST_GAIN 1e-3

/* What two labels lose together by their link, as a fraction of the gap and at most all of it. */
static float link_loss(float entry, float messages, float per_gap)
{
    const float loss = (messages - entry) * per_gap;
    return loss < 0 ? 0 : loss < 1 ? loss : 1;
}

static double mean_loss(const group_dual *d, const group_link *link, float per_gap)
{
    const int32_t first = link->groups[0], second = link->groups[1];
    const int32_t *const others = live_labels(d, second);
    const float *const theirs = d->messages + link->messages[1];
    double sum = 0;
    for (int32_t k = 0; k < d->counts[first]; k++) {
        const int32_t a = live_labels(d, first)[k];
        const float *const line = link_line(d->groups, link, 0, a);
        const float own = d->messages[link->messages[0] + (size_t)a];
        for (const int32_t *b = others; b < others + d->counts[second]; b++)
            sum += link_loss(line[*b], own + theirs[*b], per_gap);
    }
    return sum / d->counts[first] / d->counts[second];
}

/* The groups whose links hide most for each label come first, and those that are decided last. */
static void rank_groups(const group_dual *d, float per_gap, scored_index *ranking)
{
    const group_model *const g = d->groups;
    for (int32_t group = 0; group < g->count; group++)
        ranking[group] = (scored_index){d->counts[group] > 1, group};
    for (const group_link *link = g->links; link < g->links + g->link_count; link++) {
        if (d->counts[link->groups[0]] == 1 || d->counts[link->groups[1]] == 1)
            continue;
        const double loss = mean_loss(d, link, per_gap) / SCORE_STEP;
        for (int32_t side = 0; side < 2; side++)
            ranking[link->groups[side]].score += (int64_t)(loss / d->counts[link->groups[side]]);
    }
    sort_by_score(ranking, (size_t)g->count);
}

static void add_distances(const group_dual *d, const group_link *link, int32_t side, int32_t pole,
                          float per_gap, scored_index *labels)
{
    const int32_t group = link->groups[side], other = link->groups[1 - side];
    const int32_t *const others = live_labels(d, other);
    const float *const own = d->messages + link->messages[side];
    const float *const theirs = d->messages + link->messages[1 - side];
    const float *const pole_line = link_line(d->groups, link, side, pole);
    for (scored_index *a = labels; a < labels + d->counts[group]; a++) {
        const float *const line = link_line(d->groups, link, side, a->index);
        double sum = 0;
        for (const int32_t *b = others; b < others + d->counts[other]; b++)
            sum += fabsf(link_loss(line[*b], own[a->index] + theirs[*b], per_gap) -
                         link_loss(pole_line[*b], own[pole] + theirs[*b], per_gap));
        a->score += (int64_t)(sum / d->counts[other] / SCORE_STEP);
    }
}

/* Adds each label's distance from the pole to its score, and sorts them. */
static void sort_by_distance(const group_dual *d, int32_t group, int32_t pole, float per_gap,
                             scored_index *labels)
{
    const group_model *const g = d->groups;
    for (const group_link *link = g->links; link < g->links + g->link_count; link++)
        for (int32_t side = 0; side < 2; side++)
            if (link->groups[side] == group && d->counts[link->groups[1 - side]] > 1)
                add_distances(d, link, side, pole, per_gap, labels);
    sort_by_score(labels, (size_t)d->counts[group]);
}

/* Orders the live labels along the line between the favourite and the one least like it. */
static void line_up(group_dual *d, int32_t group, float per_gap, scored_index *labels)
{
    int32_t *const live = live_labels(d, group);
    for (int32_t k = 0; k < d->counts[group]; k++)
        labels[k] = (scored_index){0, live[k]};
    sort_by_distance(d, group, group_dual_favourite(d, group), per_gap, labels);
    for (int32_t k = 0; k < d->counts[group]; k++)
        labels[k].score = -labels[k].score;
    sort_by_distance(d, group, labels[0].index, per_gap, labels);
    for (int32_t k = 0; k < d->counts[group]; k++)
        live[k] = labels[k].index;
}

static void keep_side(group_dual *d, group_split split, int32_t side)
{
    const int32_t first = side == 0 ? split.split : 0;
    for (int32_t k = side == 0 ? d->counts[split.group] : split.split; k-- > first;)
        group_dual_remove(d, split.group, k);
}

/* The product of the children's gains. */
static double try_split(const group_dual *d, group_dual *trial, group_split split, group_gap gap)
{
    double merit = 1;
    for (int32_t side = 0; side < 2; side++) {
        group_dual_copy(trial, d);
        keep_side(trial, split, side);
        const double estimate = group_dual_improve(trial, gap.target, TRIAL_SWEEPS, 0);
        merit *= fmin(fmax((gap.estimate - estimate) / (gap.estimate - gap.target), LEAST_GAIN), 1);
    }
    return merit;
}

bool group_split_choose(group_dual *d, group_gap gap, group_split *chosen, error *err)
{
    const group_model *const g = d->groups;
    /* Single precision may see no gap where the bound has one. */
    gap.estimate = fmax(gap.estimate, gap.target + fmax(1, FLT_EPSILON * fabs(gap.target)));
    const float per_gap = (float)(1 / (gap.estimate - gap.target));
    scored_index *ranking = NULL, *labels = NULL;
    group_dual trial;
    bool ok = group_dual_init(&trial, g, NULL, err) && NEW(ranking, g->count, err) &&
              NEW(labels, g->widest, err);
    if (ok)
        rank_groups(d, per_gap, ranking);
    double best = 0;
    for (int32_t k = 0; ok && best < 1 && k < min64(CANDIDATES, g->count) && ranking[k].score > 0;
         k++) {
        const group_split split = {ranking[k].index, d->counts[ranking[k].index] / 2};
        line_up(d, split.group, per_gap, labels);
        const double merit = try_split(d, &trial, split, gap);
        *chosen = merit > best ? split : *chosen;
        best = fmax(best, merit);
        ok = cancel_point(g->link_count, err);
    }
    group_dual_free(&trial);
    free(ranking);
    free(labels);
    return ok;
}

/* What a node does, on the estimates alone. False if that closes it. */
static bool imitate_node(group_dual *d, group_gap *gap)
{
    for (double before = INFINITY; d->total < GROUP_SHRINKING * before;) {
        before = d->total;
        gap->estimate = group_dual_improve(d, gap->target, GROUP_SWEEPS, GROUP_LEAST_GAIN);
        if (gap->estimate < gap->target)
            return false;
        group_dual_prune(d, gap->estimate - gap->target);
    }
    return d->total > d->groups->count;
}

/* Takes the nodes of a tree that is everywhere as deep as this dive off `nodes`. */
static bool dive(group_dual *d, group_gap gap, rng *random, double *nodes, error *err)
{
    int64_t width = 1;
    do {
        group_split split = {0};
        if (!group_split_choose(d, gap, &split, err))
            return false;
        keep_side(d, split, rng_below(random, 2));
        width *= 2;
        *nodes -= (double)width;
    } while (*nodes > 0 && imitate_node(d, &gap));
    return true;
}

bool group_tree_is_small(const group_dual *d, group_gap gap, double nodes, rng *random, bool *small,
                         error *err)
{
    group_dual diver;
    double left = DIVES * nodes;
    bool ok = group_dual_init(&diver, d->groups, NULL, err);
    for (int32_t k = 0; ok && k < DIVES && left > 0; k++) {
        group_dual_copy(&diver, d);
        ok = dive(&diver, gap, random, &left, err);
    }
    *small = left > 0;
    group_dual_free(&diver);
    return ok;
}
