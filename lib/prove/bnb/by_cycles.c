#include "prove/bnb/by_cycles.h"

#include "core/base/memory.h"
#include "prove/bnb/sparse_node.h"

#include <math.h>

enum { PACE_ROUNDS = 5, MOST_ROUNDS = 300 };

/* Cutting ends once the last rounds have closed less than this fraction of the gap. Below the root,
 * a branch soon gains more. */
#define LEAST_PACE 0.15
#define LEAST_CHILD_PACE 1.5
/* The fraction of the way to the estimate that counts as if it were closed. */
#define ESTIMATE_TRUST 0.5
/* For dynamic programming, which then takes about as long as a linear program. */
#define EXACT_WORK 0x1p22

/* The extra part of a warm start. */
typedef struct {
    int32_t shift; /* of its core */
    packed_word words[];
} stored_cycles;

static sparse_proof proof_of(const cycle_bound *b)
{
    return (sparse_proof){.cycles = b};
}

static relaxed_pairs pairs_of(const cycle_bound *b)
{
    return (relaxed_pairs){b->program.pairs, b->program.correlations, b->program.pair_count};
}

static bool open_bound(const sparse_node *n, cycle_bound *b, error *err)
{
    if (!cycle_bound_open(b, &n->reduced.core, n->reduced.size, err))
        return false;
    if (n->from == NULL)
        return true;
    literal *image = NULL;
    const stored_cycles *const stored = n->from->extra;
    const double scale = ldexp(1, n->reduced.shift - stored->shift);
    const bool ok = sparse_node_images(n, &image, err) &&
                    cycle_bound_inherit(b, stored->words, image, scale, err);
    free(image);
    return ok;
}

/* Whether the bound falls too slowly, and has little left to gain from better multipliers. */
static bool stalls(const cycle_bound *b, double gained, double least_gain)
{
    return gained + ESTIMATE_TRUST * fabs((double)b->bound - b->estimate) < least_gain;
}

static bool add_cuts(const sparse_node *n, cycle_bound *b, error *err)
{
    visit *const v = n->s->visit;
    const double pace = v->node->warm_start != NULL ? LEAST_CHILD_PACE : LEAST_PACE;
    double least = INFINITY, earlier[PACE_ROUNDS];
    for (int32_t round = 0;; round++) {
        const int32_t at = round % PACE_ROUNDS;
        if (!cycle_bound_improve(b, &v->random, err))
            return false;
        if (v->rules->heuristics && at == PACE_ROUNDS - 1 &&
            !sparse_node_round(n, pairs_of(b), err))
            return false;
        least = fmin(least, (double)b->bound);
        const int64_t cutoff = sparse_node_cutoff(n, v->allowance);
        const bool ends =
            b->bound <= cutoff || round == MOST_ROUNDS || monitor_expired(v->rules->watch) ||
            (round >= PACE_ROUNDS &&
             stalls(b, earlier[at] - least, pace * ((double)b->bound - (double)cutoff)));
        /* Writing a proof down costs about as much as a round. */
        if (ends || n->s->witness == NULL || (round > 0 && at == 0 && n->from == NULL))
            sparse_node_take_bound(n, proof_of(b), b->bound);
        if (ends)
            return true;
        earlier[at] = least;
    }
}

static bool store_cycles(sparse_node *n, const cycle_bound *b, error *err)
{
    const size_t words = cycle_bound_packed_size(b);
    if (!sparse_node_keep(n, sizeof(stored_cycles) + words * sizeof(packed_word), err))
        return false;
    stored_cycles *const stored = n->from->extra;
    stored->shift = n->reduced.shift;
    cycle_bound_pack(b, stored->words);
    return true;
}

static bool tie_or_branch(sparse_node *n, cycle_bound *b, error *err)
{
    spin *forced = NULL;
    bool many = false;
    bool ok = NEW(forced, b->program.pair_count, err) && store_cycles(n, b, err);
    if (ok)
        cycle_bound_forced_pairs(b, sparse_node_cutoff(n, 0), forced);
    ok = ok && sparse_node_divide(n, pairs_of(b), forced, proof_of(b), TIE_OR_BRANCH, &many, err);
    free(forced);
    return ok;
}

static bool run_round(sparse_node *n, cycle_bound *b, error *err)
{
    const subproblem *const s = n->s;
    if (!sparse_node_reduce(n, EXACT_WORK, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    if (!open_bound(n, b, err) || !add_cuts(n, b, err))
        return false;
    return !sparse_node_goes_on(n) || tie_or_branch(n, b, err);
}

bool examine_by_cycles(subproblem *s, error *err)
{
    sparse_node n = {.s = s, .from = s->visit->node->warm_start};
    bool ok = true;
    do {
        cycle_bound b = {0};
        ok = run_round(&n, &b, err);
        cycle_bound_close(&b);
    } while (ok && sparse_node_goes_on(&n));
    sparse_node_close(&n);
    return ok;
}
