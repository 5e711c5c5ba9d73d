/* A clique is a group if its members' linear terms pay for the square, and if local optima agree on
 * how many of them are on. The linear terms alone cannot tell that number where groups overlap. */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/structure/recover_clique.h"

#include <math.h>

enum {
    DESCENTS = 16, /* one bit of a uint16_t each */
    MOST_SWEEPS = 20,
    LEAST_VOTES = 5,
    /* A smaller clique, or one with a higher target, is a group only if nothing else on its members
       comes near its level. */
    CONVINCING_SIZE = 5,
    VALIDATION_ROUNDS = 2,
};

/* The least fraction of a square's linear terms that the objective leaves standing. */
#define LEAST_CREDIT 0.25
/* The linear terms of a square with a target of 2, in weights. With less, 1 needs fewer votes. */
#define CREDIT_OF_TWO 3.0
/* A clique with this many rival pairs for each of its own was picked from a graph of conflicts. */
#define MOST_RIVALS 0.25

/* The pairs that rival those of a group, in units of its level. */
typedef struct {
    double below, low, high;
} rival_levels;

static const rival_levels strict_rivals = {-0.25, 0.6, 1.5}, loose_rivals = {-0.9, 0.9, 1.5};

typedef struct {
    residual *residual;
    clique_finder clique;
    uint16_t *optima; /* each variable's values in the local optima; NULL until they are needed */
    bool *grouped;
} group_finder;

static bool descend(const residual *r, uint16_t bit, const int32_t *order, double *field,
                    uint16_t *optima, error *err)
{
    memcpy(field, r->linear, (size_t)r->n * sizeof *field);
    bool moved = true;
    for (int32_t sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
        moved = false;
        for (int32_t k = 0; k < r->n; k++) {
            const int32_t i = order[k];
            const double change = (optima[i] & bit) != 0 ? -1 : 1;
            if (change * field[i] >= 0)
                continue;
            if (!cancel_point(1 + r->start[i + 1] - r->start[i], err))
                return false;
            optima[i] ^= bit;
            for (size_t m = r->start[i]; m < r->start[i + 1]; m++)
                field[r->column[m]] += change * r->value[m];
            moved = true;
        }
    }
    return true;
}

/* The seed is fixed, so that what is recovered depends on the QUBO alone. */
static bool find_local_optima(group_finder *g, error *err)
{
    const residual *const r = g->residual;
    int32_t *order = NULL;
    double *field = NULL;
    rng random = rng_seeded(0);
    bool ok = NEW(g->optima, r->n, err) && NEW(order, r->n, err) && NEW(field, r->n, err);
    for (int32_t k = 0; ok && k < DESCENTS; k++) {
        for (int32_t i = 0; i < r->n; i++) {
            const int32_t place = rng_below(&random, i + 1);
            order[i] = order[place];
            order[place] = i;
        }
        ok = descend(r, (uint16_t)(1U << k), order, field, g->optima, err);
    }
    free(order);
    free(field);
    return ok;
}

/* The number of members that are on in enough of the local optima, or 0. */
static int32_t elect_target(const group_finder *g, double credit)
{
    int32_t on[DESCENTS] = {0}, target = 0, most_votes = LEAST_VOTES - 1;
    for (int32_t k = 0; k < g->clique.count; k++)
        for (int32_t d = 0; d < DESCENTS; d++)
            on[d] += (g->optima[g->clique.members[k].index] >> d) & 1;
    for (int32_t d = 0; d < DESCENTS; d++) {
        int32_t votes = 0;
        for (int32_t e = 0; e < DESCENTS; e++)
            votes += on[e] == on[d];
        if (on[d] == 1 && votes >= (credit < CREDIT_OF_TWO ? 2 : LEAST_VOTES))
            return 1;
        if (votes > most_votes) {
            most_votes = votes;
            target = on[d];
        }
    }
    return target;
}

/* Whether a small clique is sure to have rivals, whatever other groups are found. That spares a
 * sparse model without groups the local optima. */
static bool is_hopeless(const residual *r, const clique_finder *c)
{
    double rivals = 0;
    for (int32_t k = 0; c->count < CONVINCING_SIZE && k < c->count; k++) {
        for (size_t m = r->start[c->members[k].index]; m < r->start[c->members[k].index + 1]; m++)
            rivals += r->value[m] < strict_rivals.below * c->level;
    }
    return rivals > 0 && rivals >= MOST_RIVALS * c->count * (c->count - 1);
}

/* The target of the clique that was found, or 0 if it is no group. */
static bool find_target(group_finder *g, int32_t *target, error *err)
{
    const clique_finder *const c = &g->clique;
    double credit = 0;
    bool overlaps = false;
    for (int32_t k = 0; k < c->count; k++) {
        credit -= g->residual->linear[c->members[k].index] / (c->count * c->level / 2);
        overlaps |= g->grouped[c->members[k].index];
    }
    *target = 0;
    if (credit < LEAST_CREDIT || is_hopeless(g->residual, c) ||
        residual_outweighs(g->residual, c->members, c->count, c->level / 2))
        return true;
    if (c->count == 2) {
        *target = !overlaps;
        return true;
    }
    if (g->optima == NULL && !find_local_optima(g, err))
        return false;
    const int32_t elected = elect_target(g, credit);
    *target = elected < c->count && credit >= LEAST_CREDIT * (2 * elected - 1) ? elected : 0;
    return true;
}

static bool try_pivot(group_finder *g, int32_t pivot, bool *taken, error *err)
{
    residual *const r = g->residual;
    const clique_finder *const c = &g->clique;
    int32_t target = 0;
    clique_find(&g->clique, pivot, -2 * r->linear[pivot] / LEAST_CREDIT);
    if (!cancel_point((size_t)(c->count + 1) * (r->start[pivot + 1] - r->start[pivot]), err) ||
        !find_target(g, &target, err))
        return false;
    *taken = target > 0;
    if (!*taken)
        return true;
    for (int32_t k = 0; k < c->count; k++)
        g->grouped[c->members[k].index] = true;
    const recovered_penalty p = {
        .kind = RECOVERED_SQUARE, .weight = c->level / 2, .target = target, .count = c->count};
    return residual_take(r, p, c->members, err);
}

/* Pairs far above the level may be conflicts, but not if others lie between. */
static bool has_rivals(const residual *r, const recovered_penalty *p)
{
    const row_entry *const members = recovered_entries(&r->found, p);
    const rival_levels levels =
        p->count < CONVINCING_SIZE || p->target > 1 ? strict_rivals : loose_rivals;
    double near = 0, above = 0;
    for (int32_t k = 0; k < p->count; k++) {
        for (size_t m = r->start[members[k].index]; m < r->start[members[k].index + 1]; m++) {
            const double pair = r->value[m] / (2 * p->weight);
            near += pair < levels.below || (pair >= levels.low && pair <= levels.high);
            above += pair > levels.high;
        }
    }
    return near > 0 && near + above >= MOST_RIVALS * p->count * (p->count - 1);
}

/* Puts back the groups from `first` on that are doubtful, or all of them. */
static bool give_back(residual *r, size_t first, bool all, error *err)
{
    penalty_list *const list = &r->found;
    const size_t count = list->count;
    list->count = first;
    list->entry_count = list->items[first].first;
    for (size_t k = first; k < count; k++) {
        recovered_penalty p = list->items[k];
        const row_entry *const members = recovered_entries(list, &p);
        if (all || residual_outweighs(r, members, p.count, p.weight) || has_rivals(r, &p)) {
            if (!residual_subtract_square(r, members, p.count, p.target, -p.weight, err))
                return false;
            continue;
        }
        p.first = list->entry_count;
        memmove(list->entries + p.first, members, (size_t)p.count * sizeof *members);
        list->entry_count += (size_t)p.count;
        list->items[list->count++] = p;
    }
    return true;
}

static double total_weight(const penalty_list *list, size_t first)
{
    double total = 0;
    for (size_t k = first; k < list->count; k++)
        total += list->items[k].weight * list->items[k].count;
    return total;
}

/* A group that is put back is a rival of others. If that spreads, or most have rivals, the few that
 * are left are not to be trusted. */
static bool validate_groups(residual *r, size_t first, error *err)
{
    const double found = total_weight(&r->found, first);
    for (int32_t round = 0; r->found.count > first; round++) {
        const size_t before = r->found.count;
        const bool all = round == VALIDATION_ROUNDS || 2 * total_weight(&r->found, first) < found;
        if (!cancel_point(r->start[r->n], err) || !give_back(r, first, all, err))
            return false;
        if (r->found.count == before)
            break;
    }
    return true;
}

bool take_groups(residual *r, error *err)
{
    const size_t first = r->found.count;
    group_finder g = {.residual = r};
    bool ok = clique_finder_init(&g.clique, r, err) && NEW(g.grouped, r->n, err);
    for (pivot_scan scan = pivots_start(r->n); ok && pivots_next(&scan);) {
        bool taken = true;
        while (ok && taken && r->linear[scan.pivot] < 0) {
            ok = try_pivot(&g, scan.pivot, &taken, err);
            pivots_book(&scan, taken ? g.clique.count : 0);
        }
    }
    clique_finder_free(&g.clique);
    free(g.optima);
    free(g.grouped);
    return ok && validate_groups(r, first, err);
}

static bool is_one_hot(const penalty_list *list, const recovered_penalty *p)
{
    bool ones = p->kind == RECOVERED_SQUARE && p->target == 1;
    for (int32_t k = 0; ones && k < p->count; k++)
        ones = recovered_entries(list, p)[k].a == 1;
    return ones;
}

/* Lowers the weight until no pair in the group is negative. */
static bool lower_weight(residual *r, recovered_penalty *p, error *err)
{
    const row_entry *const members = recovered_entries(&r->found, p);
    double least = 0;
    for (int32_t k = 0; k < p->count; k++) {
        size_t at = r->start[members[k].index];
        for (int32_t m = 0; m < k; m++)
            least = fmin(least, residual_next_pair(r, members[k].index, members[m].index, &at));
    }
    const double excess = r->whole ? ceil(-least / 2) : -least / 2;
    if (excess == 0 || excess >= p->weight)
        return true;
    p->weight -= excess;
    return residual_subtract_square(r, members, p->count, 1, -excess, err);
}

static bool move_surplus(residual *r, const recovered_penalty *p, form *surplus, error *err)
{
    const row_entry *const members = recovered_entries(&r->found, p);
    for (int32_t k = 0; k < p->count; k++) {
        if (!cancel_point((size_t)k, err))
            return false;
        size_t at = r->start[members[k].index];
        for (int32_t m = 0; m < k; m++) {
            const int32_t i = members[k].index, j = members[m].index;
            const double pair = residual_next_pair(r, i, j, &at);
            if (pair > 0 && (!form_add(surplus, i, j, pair, err) ||
                             !residual_subtract_pair(r, i, j, pair, err)))
                return false;
        }
    }
    return true;
}

bool take_surplus(residual *r, form *surplus, error *err)
{
    for (size_t k = 0; k < r->found.count; k++) {
        recovered_penalty *const p = &r->found.items[k];
        if (is_one_hot(&r->found, p) &&
            (!lower_weight(r, p, err) || !move_surplus(r, p, surplus, err)))
            return false;
    }
    return residual_refresh(r, err) && form_normalise(surplus, err);
}
