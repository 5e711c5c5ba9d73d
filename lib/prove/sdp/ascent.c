#include "prove/sdp/ascent.h"

#include "core/base/critical_path.h"
#include "prove/sdp/lagrangian.h"

#include <math.h>
#include <string.h>

enum {
    MAX_BACKTRACKS = 6,
    TERMS = 2 * HISTORY + 1,
    /* The last steps of a round, over which y and the forces are averaged. */
    AVERAGED_STEPS = 6,
};

/* How much each cut at a vertex stiffens it, in penalties: along every axis, and further along one
 * in proportion to what the vectors have of it. */
#define CUT_STIFFNESS 0.05F
#define AXIS_STIFFNESS 0.06F
#define FIRST_STEP 0.5
#define BACKTRACK 0.3F
#define SUFFICIENT_ASCENT 1e-4
/* What is left of a point's weight in the averages after each further step. */
#define FADING 0.8

/* The products of the remembered steps s, the changes y that they made to the gradient, and the
 * gradient g. The two loops of L-BFGS need no more, so each vector is read just twice in a step. */
typedef struct {
    double sy[HISTORY][HISTORY], yy[HISTORY][HISTORY], sg[HISTORY], yg[HISTORY], gg;
    int32_t count;
    double first_step;
} memory;

typedef struct {
    relaxation *r;
    memory memory;
    double averaged; /* the weight of the points in the averages */

    /* The step under way, as a sum of terms, and how many times it is still to be added to V. */
    int32_t slot, term_count;
    const float *terms[TERMS];
    float factors[TERMS], length;
} ascent;

static int32_t remembered(const memory *h)
{
    return h->count < HISTORY ? h->count : HISTORY;
}

/* For a loop that passes over so many arrays of panels. */
static bool each_panel(ascent *a, size_t passes, team_task task, error *err)
{
    return team_for(a->r->team, a->r->panels, passes * (size_t)a->r->rank, task, a, err);
}

static void normalise(void *context, int32_t panel)
{
    const relaxation *const r = ((const ascent *)context)->r;
    float *const v = r->v + (size_t)panel * panel_size(r);
    float norms[SDP_LANES];
    for (int32_t lane = 0; lane < SDP_LANES; lane++)
        norms[lane] = r->norms[panel * SDP_LANES + lane] = 1;
    r->kernels->move(v, norms, r->rank, 0, v, v);
    memcpy(r->origin + (size_t)panel * panel_size(r), v, panel_size(r) * sizeof *v);
}

/* Also takes the gradient's products with all that is remembered. */
static void take_gradient(void *context, int32_t panel)
{
    const ascent *const a = context;
    const relaxation *const r = a->r;
    const size_t size = panel_size(r), at = (size_t)panel * size;
    float *const gradient = r->gradient + at, *const change = r->changes[a->slot] + at;
    float *const products = r->step_products + panel * STEP_PRODUCTS;
    r->kernels->scale_gradient(r->pull + at, r->norms + panel * SDP_LANES, r->scales + at,
                               r->origin + at, r->rank, gradient, change);
    products[0] = r->kernels->dot(gradient, gradient, size);
    products[1] = r->kernels->dot(change, change, size);
    for (int32_t k = 0; k < remembered(&a->memory); k++) {
        products[2 + 2 * k] = r->kernels->dot(gradient, r->steps[k] + at, size);
        products[3 + 2 * k] = r->kernels->dot(gradient, r->changes[k] + at, size);
    }
}

static double step_product(const relaxation *r, int32_t which)
{
    double sum = 0;
    for (int32_t panel = 0; panel < r->panels; panel++)
        sum += r->step_products[panel * STEP_PRODUCTS + which];
    return sum;
}

/* The scales are one over the root of each entry's stiffness. */
static void precondition(void *context, int32_t panel)
{
    const ascent *const a = context;
    const relaxation *const r = a->r;
    float *scales = r->scales + (size_t)panel * panel_size(r), own[SDP_LANES], cuts[SDP_LANES];
    for (int32_t lane = 0; lane < SDP_LANES; lane++) {
        own[lane] = fabsf(r->along[panel * SDP_LANES + lane]) + 1;
        cuts[lane] = r->penalty * r->crowding[panel * SDP_LANES + lane];
    }
    for (int32_t k = 0; k < r->rank; k++, scales += SDP_LANES) {
        const float stiffness = CUT_STIFFNESS + AXIS_STIFFNESS * r->overlaps[k] / (float)r->m;
        for (int32_t lane = 0; lane < SDP_LANES; lane++)
            scales[lane] = 1 / sqrtf(own[lane] + stiffness * cuts[lane]);
    }
    take_gradient(context, panel);
}

static bool start(ascent *a, double *value, error *err)
{
    relaxation *const r = a->r;
    for (int32_t axis = 0; axis < r->rank; axis++)
        r->kernels->align(r->v, r->panels, r->rank, axis);
    path_book((int64_t)r->panels * r->rank * r->rank);
    if (!each_panel(a, 2, normalise, err) || !lagrangian_evaluate(r, value, err))
        return false;
    if (!each_panel(a, 10, precondition, err))
        return false;
    a->memory.gg = step_product(r, 0);
    return true;
}

static void add_term(ascent *a, const float *term, double factor)
{
    a->terms[a->term_count] = term;
    a->factors[a->term_count++] = (float)factor;
}

/* The two loops of L-BFGS. Returns the slope. */
static double choose_step(ascent *a)
{
    const memory *const h = &a->memory;
    const int32_t used = remembered(h);
    int32_t at[HISTORY] = {0}; /* by age */
    double alpha[HISTORY] = {0}, delta[HISTORY] = {0}, slope = h->first_step * h->gg;
    for (int32_t age = 0; age < used; age++) {
        const int32_t i = at[age] = (h->count - 1 - age) % HISTORY;
        double product = h->sg[i];
        for (int32_t newer = 0; newer < age; newer++)
            product -= alpha[newer] * h->sy[i][at[newer]];
        alpha[age] = product / h->sy[i][i];
    }
    a->term_count = 0;
    add_term(a, a->r->gradient, h->first_step);
    for (int32_t age = used - 1; age >= 0; age--) {
        const int32_t i = at[age];
        double product = h->first_step * h->yg[i];
        for (int32_t other = 0; other < used; other++)
            product -= h->first_step * alpha[other] * h->yy[i][at[other]];
        for (int32_t older = age + 1; older < used; older++)
            product += delta[older] * h->sy[at[older]][i];
        delta[age] = alpha[age] - product / h->sy[i][i];
        add_term(a, a->r->steps[i], delta[age]);
        add_term(a, a->r->changes[i], -h->first_step * alpha[age]);
        slope += delta[age] * h->sg[i] - h->first_step * alpha[age] * h->yg[i];
    }
    a->slot = h->count % HISTORY;
    a->length = 1;
    return slope;
}

static void move(void *context, int32_t panel)
{
    const ascent *const a = context;
    const relaxation *const r = a->r;
    const size_t at = (size_t)panel * panel_size(r);
    const float *terms[TERMS];
    for (int32_t t = 0; t < a->term_count; t++)
        terms[t] = a->terms[t] + at;
    float *const step = r->steps[a->slot] + at;
    r->kernels->combine(step, terms, a->factors, a->term_count, panel_size(r));
    r->kernels->move(r->v + at, r->norms + panel * SDP_LANES, r->rank, a->length, r->scales + at,
                     step);
}

/* The new change's products follow from those of the gradients before and after it. */
static bool remember(ascent *a, double slope, error *err)
{
    memory *const h = &a->memory;
    const int32_t now = a->slot;
    h->count++;
    if (!each_panel(a, 6 + 2 * (size_t)remembered(h), take_gradient, err))
        return false;
    h->sg[now] = slope;
    for (int32_t k = 0; k < remembered(h); k++) {
        const double sg = step_product(a->r, 2 + 2 * k), yg = step_product(a->r, 3 + 2 * k);
        h->sy[k][now] = h->sg[k] - sg;
        h->yy[k][now] = h->yy[now][k] = h->yg[k] - yg;
        h->sg[k] = sg;
        h->yg[k] = yg;
    }
    h->gg = step_product(a->r, 0);
    h->yy[now][now] = step_product(a->r, 1);
    if (h->sy[now][now] > 0 && h->yy[now][now] > 0)
        h->first_step = h->sy[now][now] / h->yy[now][now];
    else
        h->count = 0;
    return true;
}

/* If no length gains, V stays at the shortest, which is next to where it was. */
static bool take_step(ascent *a, double *value, bool *gained, error *err)
{
    double slope = choose_step(a);
    const double before = *value;
    *gained = false;
    for (int32_t tries = 0; slope > 0 && tries < MAX_BACKTRACKS; tries++) {
        if (!each_panel(a, 3 + (size_t)a->term_count, move, err) ||
            !lagrangian_evaluate(a->r, value, err))
            return false;
        /* Floats blur the value, so a step that loses within that blur is taken. */
        *gained = *value >= before + SUFFICIENT_ASCENT * slope - 2e-7 * fabs(before);
        if (*gained)
            return remember(a, slope, err);
        a->term_count = 0;
        add_term(a, a->r->steps[a->slot], BACKTRACK);
        a->length = 1 - 1 / BACKTRACK;
        slope *= BACKTRACK;
    }
    return true;
}

/* The stiffest directions swing from step to step, and with them y and the forces. Their average is
 * much nearer to a certificate. Points with a small gradient count most. */
static void add_to_averages(ascent *a)
{
    relaxation *const r = a->r;
    const double weight = 1 / sqrt(a->memory.gg + 1e-30);
    a->averaged = FADING * a->averaged + weight;
    const float share = (float)(weight / a->averaged), rest = 1 - share;
    for (size_t k = 0; k < r->cuts.count; k++)
        r->mean_forces[k] = rest * r->mean_forces[k] + share * r->forces[k];
    for (int32_t i = 0; i < r->m; i++)
        r->y[i] = rest * r->y[i] + share * r->scale * r->along[i] / 2;
}

bool ascend(relaxation *r, int32_t steps, const monitor *watch, double *value, error *err)
{
    ascent a = {.r = r, .memory.first_step = FIRST_STEP};
    if (!start(&a, value, err))
        return false;
    memset(r->y, 0, (size_t)r->m * sizeof *r->y);
    memset(r->mean_forces, 0, r->cuts.count * sizeof *r->mean_forces);
    add_to_averages(&a);
    a.averaged = 0;
    bool gained = true;
    for (int32_t k = 0; gained && k < steps && !monitor_expired(watch); k++) {
        if (!take_step(&a, value, &gained, err))
            return false;
        if (!gained || k >= steps - AVERAGED_STEPS)
            add_to_averages(&a);
        r->iterations += gained;
    }
    return true;
}
