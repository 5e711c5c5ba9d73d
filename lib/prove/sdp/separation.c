#include "prove/sdp/separation.h"

#include "core/base/cancel.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "prove/sdp/lagrangian.h"

#include <math.h>

/* Violations of triangles, which are at most 1/2, are sorted into this many bins. */
enum { BINS = 512, MAX_SWAP_PASSES = 2, CANDIDATES_PER_TASK = 32 };

typedef struct {
    const cut_search *at;
    const separation_plan *plan;
    team *team;
    float *violations;        /* tiles */
    uint32_t (*counts)[BINS]; /* for each column of them */
    cut *candidates;          /* pairs to complete, and then room for the cliques */
    size_t pair_count, candidate_count;
    uint64_t seed;
} separation;

static float product_of(const cut_search *s, literal a, literal b)
{
    const float x = s->x[(size_t)literal_vertex(a) * (size_t)s->stride + (size_t)literal_vertex(b)];
    return member_sign(a ^ b) * x;
}

static float violation_of(const cut_search *s, const cut *c)
{
    float sum = (float)cut_allowance(c);
    for (int32_t a = 0; a < c->size; a++)
        for (int32_t b = a + 1; b < c->size; b++)
            sum += product_of(s, c->members[a], c->members[b]);
    return -sum;
}

/* Sets the last member to the best one for the others. */
static bool complete(const cut_search *s, cut *c, float *product)
{
    const literal last =
        s->kernels->most_opposed(s->x, s->stride, c->members, c->size - 1, product);
    c->members[c->size - 1] = (uint16_t)last;
    return last >= 0;
}

/* The most violated triangle on a pair. */
static cut complete_pair(const cut_search *s, cut c)
{
    cut best = {0};
    float best_sum = INFINITY;
    for (int32_t turn = 0; turn < 2; turn++, c.members[1] ^= 1) {
        float sum = 0;
        if (complete(s, &c, &sum) && sum + product_of(s, c.members[0], c.members[1]) < best_sum) {
            best_sum = sum + product_of(s, c.members[0], c.members[1]);
            best = c;
        }
    }
    return best;
}

static int32_t bin_of(float violation)
{
    return violation < 0.5F ? (int32_t)(violation * (2 * BINS)) : BINS - 1;
}

static void find_violations(void *context, int32_t panel)
{
    const separation *const job = context;
    const cut_search *const s = job->at;
    const int32_t first = panel * SDP_LANES;
    s->kernels->triangle_violations(s->x, s->m, s->stride, panel, job->violations);
    for (int32_t i = first + 1; i < s->m; i++) {
        const float *const line = job->violations + tiled_row(i) + tiled_column(first);
        for (int32_t lane = 0; lane < min64(SDP_LANES, i - first); lane++)
            job->counts[panel][line[lane] > job->plan->least_violation ? bin_of(line[lane]) : 0] +=
                line[lane] > job->plan->least_violation;
    }
}

/* The pairs with the most violated triangles. One triangle for each spreads them over the matrix.
 */
static bool choose_pairs(separation *job, error *err)
{
    const int32_t m = job->at->m, panels = job->at->stride / SDP_LANES;
    if (!team_for(job->team, panels, (size_t)m * (size_t)m / 6, find_violations, job, err))
        return false;
    int32_t last_bin = BINS - 1;
    size_t room = job->plan->triangles;
    for (; last_bin > 0; last_bin--) {
        size_t count = 0;
        for (int32_t panel = 0; panel < panels; panel++)
            count += job->counts[panel][last_bin];
        if (count >= room)
            break;
        room -= count;
    }
    const float least = fmaxf(job->plan->least_violation, (float)last_bin / (2 * BINS));
    for (int32_t i = 1; i < m; i++) {
        const float *const row = job->violations + tiled_row(i);
        if (!cancel_point((size_t)i, err))
            return false;
        for (int32_t j = 0; j < i; j++) {
            const float violation = row[tiled_column(j)];
            if (!(violation > least) || (bin_of(violation) == last_bin && room == 0))
                continue;
            room -= bin_of(violation) == last_bin;
            assert(job->pair_count < job->plan->triangles);
            job->candidates[job->pair_count++] =
                (cut){.size = 3,
                      .members = {(uint16_t)literal_of(i, false), (uint16_t)literal_of(j, false)}};
        }
    }
    path_book((int64_t)m * m / 4);
    return true;
}

/* Replaces each member in turn by the best for the others. */
static void improve_clique(const cut_search *s, cut *c)
{
    const int32_t last = c->size - 1;
    for (int32_t k = 0, unchanged = 1; unchanged < c->size && k < MAX_SWAP_PASSES * c->size; k++) {
        const uint16_t out = c->members[0];
        for (int32_t a = 0; a < last; a++)
            c->members[a] = c->members[a + 1];
        float product = 0;
        if (!complete(s, c, &product))
            c->members[last] = out;
        unchanged = c->members[last] == out ? unchanged + 1 : 1;
    }
}

/* Of size 0 if there is none. */
static cut grow_clique(const cut_search *s, const separation_plan *plan, rng *random)
{
    cut c = s->cuts->items[rng_below(random, (int32_t)s->cuts->count)];
    c.multiplier = 0;
    if (c.size + 2 > plan->largest || c.size + 2 > s->m)
        c.size -= 2;
    if (c.size < 3)
        return (cut){0};
    const literal stranger = rng_below(random, 2 * s->m);
    for (int32_t a = 0; a < c.size; a++)
        if (literal_vertex(c.members[a]) == literal_vertex(stranger))
            return (cut){0};
    c.members[c.size] = (uint16_t)stranger;
    c.size += 2;
    float product = 0;
    if (!complete(s, &c, &product))
        return (cut){0};
    improve_clique(s, &c);
    return c;
}

/* Leaves each candidate normalised, or with a size of 0. */
static void find_candidates(void *context, int32_t task)
{
    const separation *const job = context;
    const size_t first = (size_t)task * CANDIDATES_PER_TASK;
    rng random = rng_seeded(job->seed + (uint64_t)task);
    for (size_t k = first; k < first + CANDIDATES_PER_TASK && k < job->candidate_count; k++) {
        cut *const c = &job->candidates[k];
        *c = k < job->pair_count ? complete_pair(job->at, *c)
                                 : grow_clique(job->at, job->plan, &random);
        const float least =
            job->plan->least_violation + (c->size > 3 ? job->plan->clique_premium : 0);
        if (c->size > 0 && !(violation_of(job->at, c) > least && cut_normalise(c)))
            c->size = 0;
    }
}

static bool add_cuts(separation *job, error *err)
{
    const cut_search *const s = job->at;
    if (!choose_pairs(job, err))
        return false;
    job->candidate_count = job->pair_count + (s->cuts->count > 0 ? job->plan->clique_tries : 0);
    const size_t tasks = (job->candidate_count + CANDIDATES_PER_TASK - 1) / CANDIDATES_PER_TASK;
    if (!team_for(job->team, (int32_t)tasks, CANDIDATES_PER_TASK * (size_t)s->m, find_candidates,
                  job, err) ||
        !cuts_index(s->cuts, job->candidate_count, err))
        return false;
    for (size_t k = 0; k < job->candidate_count; k++)
        if (job->candidates[k].size > 0)
            cuts_insert(s->cuts, &job->candidates[k]);
    path_book(10 * (int64_t)s->cuts->count);
    return true;
}

static bool separate_with(team *t, const cut_search *s, const separation_plan *plan, rng *random,
                          error *err)
{
    const int32_t panels = s->stride / SDP_LANES;
    separation job = {.at = s, .plan = plan, .team = t, .seed = rng_next(random)};
    for (size_t i = 0; i < (size_t)s->m; i++)
        s->x[i * (size_t)s->stride + i] = NAN;
    const bool ok = NEW(job.violations, tile_at(panels, 0), err) && NEW(job.counts, panels, err) &&
                    NEW(job.candidates, plan->triangles + plan->clique_tries, err) &&
                    add_cuts(&job, err);
    free(job.violations);
    free(job.counts);
    free(job.candidates);
    return ok;
}

bool separate_at(const cut_search *s, const separation_plan *plan, rng *random, error *err)
{
    return separate_with(NULL, s, plan, random, err);
}

bool separate(relaxation *r, const separation_plan *plan, rng *random, error *err)
{
    const cut_search search = {r->kernels, r->m, r->stride, r->x, NULL, &r->cuts};
    return relaxation_form_x(r, err) && separate_with(r->team, &search, plan, random, err);
}
