#include "search/continuous/dca.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Where tau starts and ends, as multiples of the tau that outweighs the shift. At 0 the problem is
 * convex. A kink at 1/2 settles a variable early, so its tau stays low, and p3 has a well there,
 * out of which only a high one lifts the last variables. */
static const struct {
    float first, last;
} schedules[] = {
    [BINARY_P1] = {0.2F, 0.95F},      [BINARY_P2] = {0.1F, 0.4F},  [BINARY_P3] = {0.3F, 3},
    [BINARY_PRODUCT] = {0.2F, 0.95F}, [BINARY_MIN] = {0.1F, 0.4F},
};

/* The weight of phi and g, in sigmas, rises with tau from the first to the sum of the two. */
#define FIRST_PULL 4.0F
#define MORE_PULL 60.0F
/* The cubic p3 falls faster outside the box than phi and g rise, so iterates are kept near it. */
#define FARTHEST 0.5F
/* The fraction of the way that a row's multiplier goes to its force at each step. */
#define MULTIPLIER_RATE 0.2F

bool dca_init(dca_state *s, const relaxed_model *r, error *err)
{
    *s = (dca_state){relaxed_batches(r, err), relaxed_batches(r, err), relaxed_batches(r, err),
                     NULL};
    return s->x != NULL && s->earlier != NULL && s->gradient != NULL &&
           NEW(s->multipliers, r->model->rows.count, err);
}

void dca_free(dca_state *s)
{
    free(s->x);
    free(s->earlier);
    free(s->gradient);
    free(s->multipliers);
}

/* The augmented Lagrangian of one row: its factored penalty, with a continuous slack at its best.
 */
static void add_row_force(dca_state *s, const relaxed_model *r, size_t k)
{
    const whole_row *const row = &r->model->rows.items[k];
    const float stiffness = r->stiffness[k], rate = MULTIPLIER_RATE;
    const float high = row_has_upper(row) ? (float)row->high : INFINITY,
                low = row_has_lower(row) ? (float)row->low : -INFINITY;
    batch activity = {{0}}, force;
    for (int32_t e = 0; e < row->count; e++)
        for (int32_t j = 0; j < STARTS; j++)
            activity.of[j] += (float)row->entries[e].a * s->x[row->entries[e].index].of[j];
    for (int32_t j = 0; stiffness > 0 && j < STARTS; j++) {
        float *const multiplier = &s->multipliers[k].of[j];
        const float down = *multiplier + stiffness * (activity.of[j] - high),
                    up = *multiplier + stiffness * (activity.of[j] - low);
        force.of[j] = down > 0 ? down : up < 0 ? up : 0;
        *multiplier += rate * (force.of[j] - *multiplier);
    }
    for (int32_t e = 0; stiffness > 0 && e < row->count; e++) {
        const row_entry entry = row->entries[e];
        for (int32_t j = 0; j < STARTS; j++)
            s->gradient[entry.index].of[j] += (float)entry.a * r->reach[entry.index] * force.of[j];
    }
}

typedef struct {
    float shift, tau, length, inertia, pull;
} step_sizes;

ALWAYS_INLINE void step_with(dca_state *s, const relaxed_model *r, binary_penalty p, box_form box,
                             step_sizes by)
{
    for (int32_t i = 0; i < r->pairs.n; i++) {
        const float linear = r->linear[i];
        const batch now = s->x[i], earlier = s->earlier[i], gradient = s->gradient[i];
        batch next;
        for (int32_t j = 0; j < STARTS; j++) {
            const float u = now.of[j];
            const float slope =
                linear + gradient.of[j] + by.shift * (u - 0.5F) + by.tau * penalty_slope(p, u);
            const float v =
                box_step(box, u + by.inertia * (u - earlier.of[j]) - by.length * slope, by.pull);
            const float above = v > -FARTHEST ? v : -FARTHEST;
            next.of[j] = above < 1 + FARTHEST ? above : 1 + FARTHEST;
        }
        s->earlier[i] = now;
        s->x[i] = next;
    }
}

/* Each pair of penalty and box gets a loop without branches, which the compiler vectorises. */
ALWAYS_INLINE void step_for(dca_state *s, const relaxed_model *r, binary_penalty p, box_form box,
                            step_sizes by)
{
    if (box == BOX_PROJECT)
        step_with(s, r, p, BOX_PROJECT, by);
    else if (box == BOX_SQUARED)
        step_with(s, r, p, BOX_SQUARED, by);
    else
        step_with(s, r, p, BOX_ABSOLUTE, by);
}

static void step(dca_state *s, const relaxed_model *r, const dca_plan *plan, step_sizes by)
{
    if (plan->penalty == BINARY_P1)
        step_for(s, r, BINARY_P1, plan->box, by);
    else if (plan->penalty == BINARY_P2)
        step_for(s, r, BINARY_P2, plan->box, by);
    else if (plan->penalty == BINARY_P3)
        step_for(s, r, BINARY_P3, plan->box, by);
    else if (plan->penalty == BINARY_PRODUCT)
        step_for(s, r, BINARY_PRODUCT, plan->box, by);
    else
        step_for(s, r, BINARY_MIN, plan->box, by);
}

static void scatter_starts(dca_state *s, const relaxed_model *r, const uint64_t *warm, rng *random)
{
    for (int32_t i = 0; i < r->pairs.n && !cancel_requested(STARTS); i++) {
        for (int32_t j = 0; j < STARTS; j++)
            s->x[i].of[j] = (float)rng_unit(random);
        if (warm != NULL)
            s->x[i].of[0] = bits_get(warm, i);
        s->earlier[i] = s->x[i];
    }
    memset(s->multipliers, 0, r->model->rows.count * sizeof *s->multipliers);
}

void dca_run(dca_state *s, const relaxed_model *r, const dca_plan *plan, const uint64_t *warm,
             job_budget *job)
{
    /* The shift pulls a variable at 0 inwards with half its size, and tau p'(0) pushes it back. */
    const float full_tau = r->shift / 2 / penalty_slope(plan->penalty, 0);
    const float first = schedules[plan->penalty].first, last = schedules[plan->penalty].last;
    scatter_starts(s, r, warm, &job->random);
    for (int32_t k = 1; k <= plan->iterations && !job_is_cut(job); k++) {
        const float progress = (float)k / (float)plan->iterations;
        const float tau = full_tau * (first + (last - first) * progress);
        const float sigma = r->curvature * (r->model->rows.count > 0 ? 2.0F : 1.0F) +
                            tau * penalty_convexity(plan->penalty);
        const row_list *const rows = &r->model->rows;
        relaxed_multiply(r, s->x, s->gradient);
        for (size_t row = 0; row < rows->count && !cancel_requested((size_t)rows->items[row].count);
             row++)
            add_row_force(s, r, row);
        if (cancel_requested((size_t)r->pairs.n))
            return;
        step(s, r, plan,
             (step_sizes){r->shift, tau, 1 / sigma, plan->inertia,
                          FIRST_PULL + MORE_PULL * progress});
    }
}

void dca_round(const dca_state *s, int32_t n, int32_t start, uint64_t *x)
{
    for (int32_t i = 0; i < n; i++)
        bits_put(x, i, s->x[i].of[start] > 0.5F);
}
