#include "prove/sparse/cycle_descent.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* New cycles gain more than further steps or passes would. */
enum { STEPS = 6, PASSES = 2 };

/* The penalty, in typical weights. A greater one moves the multipliers faster, and the correlations
 * slower. */
#define STIFFNESS 0.12

typedef struct {
    double position; /* the correlation that suits the multipliers, before it is clipped */
    double mobility; /* how far a unit of weight moves that */
} moving_edge;

/* What an edge lacks of agreeing with a cycle, and how fast that grows with the multiplier. As a
 * vector, it is left out of a sum without a branch. */
typedef double shortfall __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t shortfall_mask __attribute__((vector_size(sizeof(shortfall))));

static const double signs[2] = {1, -1};

static inline shortfall if_positive(double test, shortfall s)
{
    return (shortfall)((shortfall_mask)s & (shortfall_mask)((shortfall){test, test} > 0));
}

/* The change of a multiplier at which the positive shortfalls add up to 2. Their sum is convex in
 * it, so Newton's method ends there. */
static inline double solve_for_change(const shortfall *own, int32_t length, shortfall sum)
{
    double change = 0;
    for (int32_t pass = 0; pass <= length; pass++) {
        const double slope = sum[1];
        change = (2 - sum[0]) / slope;
        sum = (shortfall){0};
        for (int32_t j = 0; j < length; j++)
            sum += if_positive(own[j][0] + change * own[j][1], own[j]);
        if (sum[1] == slope || sum[1] == 0)
            break;
    }
    return change;
}

static inline void adjust(moving_edge *edges, const literal *steps, listed_cycle *c, shortfall *own)
{
    const int32_t length = c->length;
    shortfall positive = {0}, all = {0};
    for (int32_t j = 0; j < length; j++) {
        const moving_edge *const e = &edges[literal_vertex(steps[j])];
        own[j] = (shortfall){1 - signs[steps[j] & 1] * e->position, e->mobility};
        positive += if_positive(own[j][0], own[j]);
        all += own[j];
    }
    if (c->multiplier == 0 && positive[0] >= 2)
        return;
    const double wanted = solve_for_change(own, length, positive[1] > 0 ? positive : all);
    const double change = wanted > -c->multiplier ? wanted : -c->multiplier;
    c->multiplier += change;
    for (int32_t j = 0; j < length; j++)
        edges[literal_vertex(steps[j])].position -= signs[steps[j] & 1] * change * own[j][1];
}

static void place_edges(const cycle_program *program, moving_edge *edges)
{
    for (int32_t p = 0; p < program->pair_count; p++) {
        const double mobility = program->lightness[p] / (STIFFNESS * program->typical);
        edges[p] = (moving_edge){
            program->correlations[p] + (double)program->pairs[p].weight * mobility, mobility};
    }
    for (size_t k = 0; k < program->cycles.count; k++) {
        const listed_cycle *const c = &program->cycles.items[k];
        for (size_t j = c->first; j < c->first + (size_t)c->length; j++) {
            moving_edge *const e = &edges[literal_vertex(program->steps[j])];
            e->position -= signs[program->steps[j] & 1] * c->multiplier * e->mobility;
        }
    }
}

static void move_correlations(const cycle_program *program, moving_edge *edges)
{
    for (int32_t p = 0; p < program->pair_count; p++) {
        const double position = edges[p].position;
        const double correlation = position > 1 ? 1 : position < -1 ? -1 : position;
        edges[p].position += correlation - program->correlations[p];
        program->correlations[p] = correlation;
    }
}

bool cycle_program_descend(cycle_program *program, error *err)
{
    const cycle_list *const cycles = &program->cycles;
    moving_edge *edges = NULL;
    shortfall *own = NULL;
    bool ok = NEW(edges, program->pair_count, err) && NEW(own, program->pair_count, err);
    if (ok)
        place_edges(program, edges);
    for (int32_t pass = 1; ok && pass <= STEPS * PASSES; pass++) {
        for (size_t k = 0; k < cycles->count; k++)
            adjust(edges, program->steps + cycles->items[k].first, &cycles->items[k], own);
        if (pass % PASSES == 0)
            move_correlations(program, edges);
        ok = cancel_point(cycles->literal_count, err);
    }
    free(edges);
    free(own);
    return ok;
}
