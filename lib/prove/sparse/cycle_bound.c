#include "prove/sparse/cycle_bound.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <float.h>
#include <math.h>

enum {
    /* Short cycles are cheap to find and to hold, so searches widen only as those run out. */
    FIRST_REACH = 32,
    MOST_REACH = 1 << 13,
    FEW_CYCLES_ONE_IN = 5, /* of the vertices */
    /* Rounding the multipliers costs about a unit for each 2^this edges of cycles. */
    MOST_SHIFT = 12,
};

/* For the absolute weights of a cycle, as in any region. */
#define MOST_SIZE 0x1p61
/* Above every value of a graph. */
#define MOST_BOUND (INT64_C(1) << 62)

/* An edge gets its number from its lower end, which lists it for the higher one. */
static bool number_pairs(cycle_bound *b, error *err)
{
    const spin_graph *const g = b->graph;
    cycle_program *const program = &b->program;
    int32_t *first = NULL, *next = NULL, *pair_with = NULL;
    const bool ok =
        NEW(first, g->m, err) && NEW(next, graph_arcs(g) / 2, err) && NEW(pair_with, g->m, err);
    for (int32_t v = 0; ok && v < g->m; v++) {
        for (int32_t p = first[v] - 1; p >= 0; p = next[p] - 1)
            pair_with[program->pairs[p].a] = p;
        EACH_EDGE (k, g, v) {
            const int32_t u = g->column[k];
            b->pair_of[k] = u < v ? pair_with[u] : program->pair_count;
            if (u < v)
                continue;
            next[program->pair_count] = first[u];
            program->pairs[program->pair_count++] = (vertex_pair){v, u, 1, g->weight[k]};
            first[u] = program->pair_count;
        }
    }
    free(first);
    free(next);
    free(pair_with);
    return ok;
}

/* The typical weight is the median. */
static bool weigh_pairs(cycle_program *program, error *err)
{
    scored_index *sizes = NULL;
    if (!NEW(sizes, program->pair_count, err))
        return false;
    for (int32_t p = 0; p < program->pair_count; p++)
        sizes[p] = (scored_index){abs64(program->pairs[p].weight), p};
    sort_by_score(sizes, (size_t)program->pair_count);
    const int64_t median = program->pair_count > 0 ? sizes[program->pair_count / 2].score : 1;
    program->typical = (double)median;
    free(sizes);
    for (int32_t p = 0; p < program->pair_count; p++) {
        const double weight = (double)program->pairs[p].weight;
        program->lightness[p] = fmin(program->typical / fabs(weight), 1);
        program->correlations[p] = weight > 0 ? 1 : -1;
    }
    return true;
}

bool cycle_bound_open(cycle_bound *b, const spin_graph *g, double other_size, error *err)
{
    *b = (cycle_bound){.graph = g, .other_size = other_size, .reach = FIRST_REACH};
    cycle_program *const program = &b->program;
    const size_t edges = graph_arcs(g) / 2;
    if (edges >= INT32_MAX / 2)
        return FAIL(err, "the model has too many terms for a bound by cycles");
    if (!NEW(program->pairs, edges, err) || !NEW(program->correlations, edges, err) ||
        !NEW(program->lightness, edges, err) || !NEW(b->pair_of, 2 * edges, err) ||
        !NEW(b->left, edges, err))
        return false;
    return number_pairs(b, err) && weigh_pairs(program, err);
}

void cycle_bound_close(cycle_bound *b)
{
    cycles_free(&b->program.cycles);
    free(b->program.pairs);
    free(b->program.correlations);
    free(b->program.lightness);
    free(b->program.steps);
    free(b->pair_of);
    free(b->multipliers);
    free(b->left);
    *b = (cycle_bound){0};
}

size_t cycle_bound_packed_size(const cycle_bound *b)
{
    return 1 + 3 * (size_t)b->program.pair_count + cycles_packed_size(&b->program.cycles);
}

void cycle_bound_pack(const cycle_bound *b, packed_word *words)
{
    (words++)->number = b->program.pair_count;
    for (int32_t p = 0; p < b->program.pair_count; p++) {
        (words++)->number = b->program.pairs[p].a;
        (words++)->number = b->program.pairs[p].b;
        (words++)->weight = (float)b->program.correlations[p];
    }
    cycles_pack(&b->program.cycles, words);
}

bool cycle_bound_inherit(cycle_bound *b, const packed_word *words, const literal *image,
                         double scale, error *err)
{
    for (int32_t left = (words++)->number; left > 0; left--, words += 3) {
        const literal first = image[words[0].number], second = image[words[1].number];
        if (first == NO_IMAGE || second == NO_IMAGE)
            continue;
        const ptrdiff_t arc =
            graph_find_arc(b->graph, literal_vertex(first), literal_vertex(second));
        if (arc >= 0)
            b->program.correlations[b->pair_of[arc]] =
                (double)words[2].weight * literal_sign(first ^ second);
    }
    return cycles_unpack(words, image, scale, b->graph, &b->program.cycles, err);
}

static bool list_steps(cycle_bound *b, error *err)
{
    if (!RESERVE(b->program.steps, b->step_capacity, b->program.cycles.literal_count, err))
        return false;
    literal *step = b->program.steps;
    for (size_t k = 0; k < b->program.cycles.count; k++) {
        const cycle c = cycles_at(&b->program.cycles, k);
        for (int32_t j = 0; j < c.length; j++) {
            const ptrdiff_t arc = graph_find_arc(b->graph, literal_vertex(c.literals[j]),
                                                 literal_vertex(cycle_next(c, j)));
            assert(arc >= 0);
            *step++ = literal_of(b->pair_of[arc], cycle_sign(c, j) < 0);
        }
        if (!cancel_point((size_t)c.length, err))
            return false;
    }
    return true;
}

/* The first of equal cycles takes the multipliers of all. */
static bool merge_equal_cycles(cycle_bound *b, error *err)
{
    listed_cycle *const cycles = b->program.cycles.items;
    scored_index *hashes = NULL;
    if (!list_steps(b, err) || !NEW(hashes, b->program.cycles.count, err))
        return false;
    for (size_t k = 0; k < b->program.cycles.count; k++) {
        uint64_t hash = 0;
        for (int32_t j = 0; j < cycles[k].length; j++)
            hash += mix64((uint64_t)b->program.steps[cycles[k].first + (size_t)j] + 1);
        hashes[k] = (scored_index){(int64_t)(hash / 2), (int32_t)k};
    }
    sort_by_score(hashes, b->program.cycles.count);
    for (size_t k = b->program.cycles.count; k-- > 1;) {
        if (hashes[k].score == hashes[k - 1].score) {
            cycles[hashes[k - 1].index].multiplier += cycles[hashes[k].index].multiplier;
            cycles[hashes[k].index].multiplier = -1;
        }
    }
    free(hashes);
    cycles_prune(&b->program.cycles, 0);
    return list_steps(b, err);
}

static bool renew_cycles(cycle_bound *b, rng *random, error *err)
{
    const spin_graph *const g = b->graph;
    cycles_prune(&b->program.cycles, DBL_MIN);
    const size_t before = b->program.cycles.count;
    if (!cycles_separate(g, b->pair_of, b->reach, random, &b->program, err) ||
        !merge_equal_cycles(b, err))
        return false;
    if (b->program.cycles.count <= before + (size_t)g->m / FEW_CYCLES_ONE_IN &&
        b->reach < MOST_REACH)
        b->reach *= 2;
    return true;
}

/* One that is of no use, or too large for a region, counts as 0. */
static double usable(const listed_cycle *c)
{
    return c->multiplier > 0 && c->multiplier * c->length < MOST_SIZE ? c->multiplier : 0;
}

static void prove(cycle_bound *b)
{
    const listed_cycle *const cycles = b->program.cycles.items;
    double size = fmax(b->other_size, 1);
    for (size_t k = 0; k < b->program.cycles.count; k++)
        size = fmax(size, usable(&cycles[k]) * cycles[k].length);
    b->shift = (int32_t)clamp64(ilogb(MOST_SIZE / size), 0, MOST_SHIFT);
    const int64_t factor = INT64_C(1) << b->shift;
    b->total = 0;
    b->estimate = (double)b->graph->constant;
    for (int32_t p = 0; p < b->program.pair_count; p++) {
        b->left[p] = (int128)b->program.pairs[p].weight * factor;
        b->estimate += (double)b->program.pairs[p].weight * b->program.correlations[p];
    }
    for (size_t k = 0; k < b->program.cycles.count; k++) {
        const literal *const steps = b->program.steps + cycles[k].first;
        b->multipliers[k] = round64(usable(&cycles[k]) * (double)factor);
        b->total += (int128)b->multipliers[k] * (cycles[k].length - 2);
        for (int32_t j = 0; j < cycles[k].length; j++)
            b->left[literal_vertex(steps[j])] -= (int128)b->multipliers[k] * literal_sign(steps[j]);
    }
    for (int32_t p = 0; p < b->program.pair_count; p++)
        b->total += b->left[p] < 0 ? -b->left[p] : b->left[p];
    const int128 bound = b->graph->constant + (b->total >> b->shift);
    b->bound = bound < MOST_BOUND ? (int64_t)bound : MOST_BOUND;
}

bool cycle_bound_improve(cycle_bound *b, rng *random, error *err)
{
    if (!renew_cycles(b, random, err) ||
        !RESERVE(b->multipliers, b->multiplier_capacity, b->program.cycles.count, err))
        return false;
    if (!cycle_program_descend(&b->program, err))
        return false;
    prove(b);
    return true;
}

void cycle_bound_forced_pairs(const cycle_bound *b, int64_t known, spin *forced)
{
    for (int32_t p = 0; p < b->program.pair_count; p++) {
        const spin sign = b->left[p] < 0 ? -1 : 1;
        const int128 otherwise = (b->total - 2 * sign * b->left[p]) >> b->shift;
        forced[p] = b->graph->constant + otherwise <= known ? sign : 0;
    }
}
