#include "prove/sdp/plane.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/lanczos.h"
#include "prove/sdp/lapack.h"

#include <math.h>
#include <string.h>

enum {
    LANCZOS_STEPS = 16,
    START_LANCZOS_STEPS = 60,
    /* The paper's k1 and k2. */
    BISECTIONS = 5,
    BOUNDARY_STRIKES = 3,
    /* Random vectors that estimate the normal of the boundary. */
    NORMAL_PROBES = 24,
};

/* A descent has jammed once an iteration gains less than this fraction of what all before it did.
 */
#define JAMMED 0.03
/* A restart gives back this fraction of what the last descent gained, up to a fraction of the
 * value. */
#define RETREAT 0.7
#define LONGEST_RETREAT 0.1
/* Each retreat is at least this fraction of the one before, until it is down to so many tolerances.
 */
#define RETREAT_DECAY 0.6
#define LEAST_RETREAT 20
/* How far the start lies inside, in norms of the largest row of Q. */
#define START_MARGIN 2.0
/* How far the plane lies above the start, in sums of the sizes of the weights. */
#define HEIGHT 1.0

/* Vectors are indexed by vertex, so their entry 0 is not a variable's. */
typedef struct {
    const spin_graph *graph;
    int32_t m;
    double *matrix; /* F, and then its Cholesky factor */
    monitor watch;  /* ends the descent in time for a certificate */
    double *c, *u, *trial, *direction, *z, *spare, *best, *work;
    double at_zero; /* the graph's value at x = 0, less its constant */
    double height;
    bool ok; /* once this is false, no point is feasible */
    error *err;
} plane;

static bool solve_triangular(plane *p, bool transposed, double *x)
{
    p->ok = p->ok && cholesky_solve(p->matrix, p->m, transposed, x, p->err);
    return p->ok;
}

static bool fill_matrix(const plane *p, const double *u)
{
    const spin_graph *const g = p->graph;
    const size_t m = (size_t)p->m;
    double *const f = p->matrix;
    f[0] = p->height;
    for (size_t i = 1; i < m; i++) {
        if (!cancel_point(m, p->err))
            return false;
        double *const column = f + i * m;
        memset(column + i, 0, (m - i) * sizeof *column);
        EACH_EDGE (k, g, i)
            column[g->column[k]] = -2 * (double)g->weight[k];
        column[i] = u[i];
        f[i] = -(p->c[i] + u[i]) / 2;
    }
    return true;
}

/* The evaluation oracle: the least r for this u, or INFINITY if that is not below the plane. It
 * leaves the factor of F(u, h), and z with F z = e0. */
static double evaluate(plane *p, const double *u)
{
    bool definite = false;
    p->ok = p->ok && fill_matrix(p, u) && cholesky_factor(&p->matrix, p->m, &definite, p->err);
    if (!definite)
        return INFINITY;
    memset(p->z, 0, (size_t)p->m * sizeof *p->z);
    p->z[0] = 1;
    if (!solve_triangular(p, false, p->z) || !solve_triangular(p, true, p->z))
        return INFINITY;
    return p->height - 1 / p->z[0];
}

/* The gradient oracle, at the point last evaluated. */
static double gradient(const plane *p, int32_t i)
{
    const double x = p->z[i] / p->z[0];
    return x - x * x;
}

/* -inv(L) D inv(L'), where D is the change of F along the direction. */
static bool apply_pencil(void *context, const double *in, double *out)
{
    plane *const p = context;
    double *const t = memcpy(p->spare, in, (size_t)p->m * sizeof *in);
    if (monitor_expired(&p->watch) || !solve_triangular(p, true, t))
        return false;
    out[0] = 0;
    for (int32_t i = 1; i < p->m; i++) {
        out[0] += p->direction[i] * t[i] / 2;
        out[i] = p->direction[i] * (t[0] / 2 - t[i]);
    }
    return solve_triangular(p, false, out);
}

/* The boundary oracle: how far the point last evaluated can move along the direction. */
static double distance_to_boundary(plane *p)
{
    return 1 / lanczos_greatest(apply_pencil, p, p->m, LANCZOS_STEPS, p->work);
}

static bool apply_q(void *context, const double *in, double *out)
{
    plane *const p = context;
    const spin_graph *const g = p->graph;
    out[0] = 0;
    for (int32_t i = 1; i < g->m; i++) {
        out[i] = 0;
        EACH_EDGE (k, g, i)
            out[i] += g->column[k] != 0 ? 2 * (double)g->weight[k] * in[g->column[k]] : 0;
    }
    p->ok = p->ok && cancel_point(graph_arcs(g), p->err);
    return p->ok;
}

/* Puts the plane above u. False if Diag(u) - Q is not definite. */
static bool place_plane(plane *p, double size, double *r)
{
    p->height = 1e6 * size;
    *r = evaluate(p, p->u);
    p->height = *r + HEIGHT * size;
    if (isfinite(*r))
        *r = evaluate(p, p->u);
    return isfinite(*r);
}

static bool find_start(plane *p, const double *y, double size, double *r)
{
    double widest = 1;
    for (int32_t i = 1; i < p->m; i++) {
        double squares = 0;
        EACH_EDGE (k, p->graph, i)
            squares += p->graph->column[k] != 0
                           ? 4 * (double)p->graph->weight[k] * (double)p->graph->weight[k]
                           : 0;
        widest = fmax(widest, fmax(sqrt(squares), fabs(p->c[i]) / p->m));
        p->u[i] = y != NULL ? 4 * y[i] : 0;
    }
    if (y != NULL && place_plane(p, size, r))
        return true;
    const double greatest = lanczos_greatest(apply_q, p, p->m, START_LANCZOS_STEPS, p->work);
    for (int32_t attempt = 0; p->ok && attempt < 20; attempt++) {
        for (int32_t i = 1; i < p->m; i++)
            p->u[i] = greatest + ldexp(START_MARGIN * widest, attempt);
        if (place_plane(p, size, r))
            return true;
    }
    return false;
}

static double evaluate_step(plane *p, double step)
{
    for (int32_t i = 1; i < p->m; i++)
        p->trial[i] = p->u[i] + step * p->direction[i];
    return evaluate(p, p->trial);
}

/* One iteration of Algorithm 1. It sets `turned` if the bisection ever moved back. */
static bool descend(plane *p, double *r, bool *turned)
{
    double squares = 0;
    for (int32_t i = 1; i < p->m; i++)
        squares += gradient(p, i) * gradient(p, i);
    for (int32_t i = 1; i < p->m && squares > 0; i++)
        p->direction[i] = -gradient(p, i) / sqrt(squares);
    double low = 0, high = squares > 0 ? distance_to_boundary(p) : 0, step = 0, value = INFINITY;
    if (!(high > 0 && isfinite(high)))
        return false;
    /* Bisection goes on past its limit until it has found a step that helps. */
    for (int32_t k = 0; k < BISECTIONS || (low == 0 && k < 8 * BISECTIONS); k++) {
        if (!p->ok || monitor_expired(&p->watch))
            return false;
        step = (low + high) / 2;
        value = evaluate_step(p, step);
        double slope = isfinite(value) ? 0 : 1;
        for (int32_t i = 1; i < p->m && isfinite(value); i++)
            slope += gradient(p, i) * p->direction[i];
        *(slope < 0 ? &low : &high) = step;
        *turned |= slope >= 0;
    }
    if (step != low)
        value = evaluate_step(p, low);
    if (!(value < *r))
        return false;
    *r = value;
    memcpy(p->u, p->trial, (size_t)p->m * sizeof *p->u);
    return true;
}

/* Algorithm 1. False if a limit ended it, and not its own rules. */
static bool run_descent(plane *p, const plane_plan *plan, double *r, sdp_outcome *outcome)
{
    const double start = *r;
    for (int32_t strikes = 0; *r + p->at_zero >= plan->good_enough && strikes < BOUNDARY_STRIKES;) {
        if (outcome->iterations >= plan->wanted->iterations || monitor_expired(&p->watch))
            return false;
        const double before = *r;
        bool turned = false;
        if (!descend(p, r, &turned))
            return p->ok && !monitor_expired(&p->watch);
        strikes = turned ? 0 : strikes + 1;
        monitor_show(plan->wanted->watch, "iteration %lld", (long long)++outcome->iterations);
        if (plan->restarts > 0 && before - *r < JAMMED * (start - *r))
            break;
    }
    return true;
}

/* Moves u inwards, so far that r rises by about `cost`. The way inwards is the diagonal of the
 * inverse of Diag(u) - Q, in which the directions that are nearly singular weigh most. */
static bool retreat(plane *p, double cost, rng *random, double *r)
{
    if (!isfinite(evaluate(p, p->u)))
        return false;
    memset(p->direction, 0, (size_t)p->m * sizeof *p->direction);
    for (int32_t probe = 0; probe < NORMAL_PROBES; probe++) {
        for (int32_t i = 0; i < p->m; i++)
            p->spare[i] = rng_unit(random) - 0.5;
        if (!solve_triangular(p, true, p->spare))
            return false;
        for (int32_t i = 1; i < p->m; i++) {
            const double part = p->spare[i] - p->spare[0] * p->z[i] / p->z[0];
            p->direction[i] += part * part;
        }
    }
    double slope = 0;
    for (int32_t i = 1; i < p->m; i++)
        slope += fabs(gradient(p, i)) * p->direction[i];
    for (int32_t i = 1; i < p->m && slope > 0; i++)
        p->u[i] += cost / slope * p->direction[i];
    *r = evaluate(p, p->u);
    return slope > 0 && isfinite(*r);
}

/* Leaves the best shift in p->best, and returns its r. */
static double iterate(plane *p, const plane_plan *plan, double r, sdp_outcome *outcome)
{
    rng random = rng_seeded(0);
    double least = INFINITY, cost = INFINITY;
    for (int64_t restart = 0;; restart++) {
        const double start = fmin(r, least);
        outcome->converged = run_descent(p, plan, &r, outcome);
        if (r < least) {
            least = r;
            memcpy(p->best, p->u, (size_t)p->m * sizeof *p->u);
        }
        const double value = fabs(least + p->at_zero - plan->wanted->origins[1]);
        cost = fmin(LONGEST_RETREAT * value,
                    fmax(RETREAT * (start - least), restart > 0 ? RETREAT_DECAY * cost : 0));
        if (!outcome->converged || restart >= plan->restarts ||
            cost <= LEAST_RETREAT * accuracy_gap(plan->wanted, p->graph, least + p->at_zero) ||
            !retreat(p, cost, &random, &r))
            return least;
    }
}

bool plane_solve(prover *prove, const plane_plan *plan, certificate *c, sdp_outcome *outcome,
                 error *err)
{
    const spin_graph *const g = prove->graph;
    const size_t m = (size_t)g->m;
    plane p = {.graph = g,
               .m = g->m,
               .watch = prover_leave_time(prove, plan->wanted->watch),
               .ok = true,
               .err = err};
    if (!NEW(p.c, 10 * m, err))
        return false;
    p.u = p.c + m;
    p.trial = p.c + 2 * m;
    p.direction = p.c + 3 * m;
    p.z = p.c + 4 * m;
    p.spare = p.c + 5 * m;
    p.best = p.c + 6 * m;
    p.work = p.c + 7 * m;
    /* With s = 2 x - 1 and vertex 0 at +1, an edge w s_i s_j is 4 w x_i x_j - 2 w (x_i + x_j) + w.
     */
    for (int32_t i = 1; i < g->m; i++) {
        EACH_EDGE (k, g, i) {
            const double w = (double)g->weight[k];
            p.c[i] += g->column[k] == 0 ? 2 * w : -2 * w;
            p.at_zero += g->column[k] == 0 ? -w : w / 2;
        }
    }
    const double size = (double)(graph_trivial_bound(g) - g->constant);
    double r = 0;
    *outcome = (sdp_outcome){.relaxed = NAN, .converged = size == 0};
    bool accepted = false;
    const bool possible = size > 0 && isfinite(prove->flops);
    p.ok = !possible || NEW(p.matrix, m * m, err);
    if (possible && p.ok && find_start(&p, plan->warm ? c->y : NULL, size, &r)) {
        c->y[0] = iterate(&p, plan, r, outcome) + p.at_zero;
        for (int32_t i = 1; i < g->m; i++) {
            c->y[i] = p.best[i] / 4;
            c->y[0] -= c->y[i];
        }
        /* Even if the trivial bound is lower, this one is kept: it is the better warm start. */
        const repair_plan repair = {1e-10 * size, 10, size};
        p.ok = p.ok && prover_repair(prove, c, repair, &accepted, err);
    }
    if (!accepted)
        certificate_make_trivial(g, c);
    free(p.matrix);
    free(p.c);
    return p.ok;
}
