#include "prove/sdp/separation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/lagrangian.h"

#include <math.h>

/* Violations of triangles, which are at most 1/2, are sorted into this many bins. */
enum { BINS = 512, MAX_SWAP_PASSES = 2 };

bool relaxation_form_x(relaxation *r, error *err)
{
    return multiply_in_blocks(r, r->v, r->transposed, r->x, r->stride, r->rank, r->stride, false,
                              err);
}

static float product_of(const cut_search *s, literal a, literal b)
{
    const float x = s->x[(size_t)literal_vertex(a) * (size_t)s->stride + (size_t)literal_vertex(b)];
    return (a ^ b) & 1 ? -x : x;
}

static float violation_of(const cut_search *s, const cut *c)
{
    float sum = (float)cut_allowance(c);
    for (int32_t a = 0; a < c->size; a++)
        for (int32_t b = a + 1; b < c->size; b++)
            sum += product_of(s, c->members[a], c->members[b]);
    return -sum;
}

static void offer(const cut_search *s, cut c, float least)
{
    const float violation = violation_of(s, &c);
    if (violation > least && cut_normalise(&c))
        cuts_insert(s->cuts, &c);
}

/* Sets the last member to the best one for the others. */
static bool complete(const cut_search *s, cut *c, float *product)
{
    const literal last =
        s->kernels->most_opposed(s->x, s->stride, c->members, c->size - 1, s->sums, product);
    c->members[c->size - 1] = (uint16_t)last;
    return last >= 0;
}

static void offer_triangle(const cut_search *s, int32_t i, int32_t j, float least)
{
    cut best = {0};
    float best_sum = INFINITY;
    for (int32_t turn = 0; turn < 2; turn++) {
        cut c = {.size = 3,
                 .members = {(uint16_t)literal_of(i, false), (uint16_t)literal_of(j, turn)}};
        float sum = 0;
        if (complete(s, &c, &sum) && sum + product_of(s, c.members[0], c.members[1]) < best_sum) {
            best_sum = sum + product_of(s, c.members[0], c.members[1]);
            best = c;
        }
    }
    if (best.size > 0)
        offer(s, best, least);
}

static int32_t bin_of(float violation)
{
    return violation < 0.5F ? (int32_t)(violation * (2 * BINS)) : BINS - 1;
}

/* At most one for each pair, which spreads them over the matrix. */
static bool add_triangles(const cut_search *s, const separation_plan *plan, error *err)
{
    float *violations = NULL;
    if (!NEW(violations, (size_t)s->m * (size_t)s->m / 2, err))
        return false;
    size_t counts[BINS] = {0}, at = 0;
    bool ok = true;
    for (int32_t i = 1; ok && i < s->m; at += (size_t)i++) {
        ok = cancel_point((size_t)i * (size_t)i / SDP_LANES, err);
        s->kernels->triangle_violations(s->x, s->stride, i, violations + at);
        for (size_t j = at; j < at + (size_t)i; j++)
            if (violations[j] > plan->least_violation)
                counts[bin_of(violations[j])]++;
    }
    int32_t last_bin = BINS - 1;
    size_t room = plan->triangles;
    for (; last_bin > 0 && counts[last_bin] < room; last_bin--)
        room -= counts[last_bin];
    at = 0;
    for (int32_t i = 1; ok && i < s->m; i++) {
        for (int32_t j = 0; ok && j < i; j++, at++) {
            const int32_t bin =
                violations[at] > plan->least_violation ? bin_of(violations[at]) : -1;
            if (bin < last_bin || (bin == last_bin && room == 0))
                continue;
            room -= bin == last_bin;
            offer_triangle(s, i, j, plan->least_violation);
            ok = cancel_point((size_t)s->m, err);
        }
    }
    free(violations);
    return ok;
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

static void grow_clique(const cut_search *s, const separation_plan *plan, size_t active,
                        rng *random)
{
    cut c = s->cuts->items[rng_below(random, (int32_t)active)];
    c.multiplier = 0;
    if (c.size + 2 > plan->largest || c.size + 2 > s->m)
        c.size -= 2;
    if (c.size < 3)
        return;
    const literal stranger = rng_below(random, 2 * s->m);
    for (int32_t a = 0; a < c.size; a++)
        if (literal_vertex(c.members[a]) == literal_vertex(stranger))
            return;
    c.members[c.size] = (uint16_t)stranger;
    c.size += 2;
    float product = 0;
    if (!complete(s, &c, &product))
        return;
    improve_clique(s, &c);
    offer(s, c, plan->least_violation);
}

bool separate_at(const cut_search *s, const separation_plan *plan, rng *random, error *err)
{
    const size_t active = s->cuts->count;
    if (!cuts_index(s->cuts, plan->triangles + plan->clique_tries, err) ||
        !add_triangles(s, plan, err))
        return false;
    for (size_t k = 0; k < plan->clique_tries && active > 0; k++) {
        if (!cancel_point((size_t)s->m, err))
            return false;
        grow_clique(s, plan, active, random);
    }
    return true;
}

bool separate(relaxation *r, const separation_plan *plan, rng *random, error *err)
{
    const cut_search search = {r->kernels, r->m, r->stride, r->x, r->row, &r->cuts};
    return relaxation_form_x(r, err) && separate_at(&search, plan, random, err);
}
