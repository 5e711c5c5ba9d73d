#include "prove/sdp/lifted.h"

#include "core/base/memory.h"

#include <math.h>
#include <string.h>

/* A round has so many exact projections, and each is followed by at most so many cheap ones. */
enum { EXACT_PROJECTIONS = 4, NEARBY_PROJECTIONS = 5 };

/* For an objective of norm 1. */
#define FIRST_PENALTY 0.3F
/* Between 1 and 2. */
#define OVER_RELAXATION 1.5F
/* The penalty is steered so that the eigenvalues of W below 0 add up to this many times those
 * above, or up to the most while the point lags. Each round changes that by this factor. */
#define BALANCE 4
#define MOST_BALANCE 64
#define BALANCE_CHANGE 1.4
#define MOST_PENALTY_CHANGE 1.5

/* What a round and a certificate take on a slow core, for each unit of m^3. */
#define SECONDS_PER_CUBE 1e-8

/* With conflicts or equations most products are at 0, where the centre 0 keeps them cheaply. Other
 * models have many variables near 1/2, and converge faster around that. */
double lifted_centre(const restriction *r)
{
    bool sparse = r->has_conflicts;
    for (size_t k = 0; k < r->model->rows.count; k++)
        sparse |= slack_is_equation(r->model, slack_of_row(r->model, k, SIDE_HIGH));
    return sparse ? 0 : 0.5;
}

/* With x = u + centre, q x_i x_j is q u_i u_j + q centre (u_i + u_j) + q centre^2. */
static void load_objective(lifted *l, double *coefficients)
{
    const size_t m = (size_t)l->m;
    const double centre = l->polytope.centre;
    double squares = 0;
    l->offset = coefficients[0];
    for (size_t j = 1; j < m; j++)
        l->offset += centre * coefficients[j];
    for (size_t j = 1; j < m; j++) {
        for (size_t i = j + 1; i < m; i++) {
            double *const q = &coefficients[j * m + i];
            *q = centre == 0 && in_conflict(l->restriction, (int32_t)j, (int32_t)i) ? 0 : *q;
            coefficients[i] += centre * *q;
            coefficients[j] += centre * *q;
            l->offset += centre * centre * *q;
            squares += *q * *q;
        }
        squares += coefficients[j] * coefficients[j];
    }
    l->scale = squares > 0 ? sqrt(squares / 2) : 1;
    for (size_t j = 0; j < m; j++)
        for (size_t i = j + 1; i < m; i++)
            l->objective[j * m + i] = (float)(coefficients[j * m + i] / 2 / l->scale);
}

static bool init_cone(lifted *l, double centre, bool *usable, error *err)
{
    face centred;
    bool ok = face_build(&centred, l->restriction, centre, err);
    ok = ok && face_build(&l->face, l->restriction, 0, err);
    *usable = ok && !centred.empty && !l->face.empty;
    ok = ok && (!*usable || cone_init(&l->cone, &centred, err));
    face_free(&centred);
    return ok;
}

bool lifted_init(lifted *l, const restriction *r, double centre, bool *usable, error *err)
{
    const size_t square = (size_t)r->m * (size_t)r->m;
    *l = (lifted){.restriction = r, .m = r->m, .penalty = FIRST_PENALTY, .balance = BALANCE};
    if (!init_cone(l, centre, usable, err))
        return false;
    if (!*usable)
        return true;
    dense_lagrangian plain = {0};
    bool ok = polytope_init(&l->polytope, r, centre, err) && NEW(l->objective, 5 * square, err);
    ok = ok && lagrangian_start(&plain, r, err);
    if (ok) {
        l->w = l->objective + square;
        l->x = l->w + square;
        l->y = l->x + square;
        l->dual = l->y + square;
        load_objective(l, plain.coefficients);
    }
    free(plain.coefficients);
    return ok;
}

void lifted_free(lifted *l)
{
    face_free(&l->face);
    cone_free(&l->cone);
    polytope_free(&l->polytope);
    free(l->objective);
    *l = (lifted){0};
}

/* W is X less the dual matrix over the penalty, so a new penalty scales their difference. */
static void steer_penalty(lifted *l)
{
    const size_t m = (size_t)l->m;
    double above = 0, below = 0;
    for (int32_t k = 0; k < l->cone.dimension; k++)
        *(l->cone.values[k] > 0 ? &above : &below) += fabsf(l->cone.values[k]);
    if (!(above > 0 && below > 0))
        return;
    const float ratio = (float)fmin(fmax(sqrt(l->balance * above / below), 1 / MOST_PENALTY_CHANGE),
                                    MOST_PENALTY_CHANGE);
    if (!(l->penalty / ratio > 1e-9F && l->penalty / ratio < 1e9F))
        return;
    l->penalty /= ratio;
    polytope_rescale(&l->polytope, ratio);
    for (int32_t k = 0; k < l->cone.dimension - l->cone.positive; k++)
        l->cone.values[k] *= ratio;
    for (size_t j = 0; j < m; j++)
        for (size_t k = j * m + j; k < (j + 1) * m; k++)
            l->w[k] = l->x[k] + ratio * (l->w[k] - l->x[k]);
}

/* The half of an iteration that follows the projection onto the cone. */
static void reflect(lifted *l)
{
    const size_t m = (size_t)l->m;
    const float pull = 1 / l->penalty, over = OVER_RELAXATION;
    const float *restrict const x = l->x, *restrict const gains = l->objective;
    float *const y = l->y, *restrict const w = l->w;
    for (size_t j = 0; j < m; j++)
        for (size_t k = j * m + j; k < (j + 1) * m; k++)
            y[k] = 2 * x[k] - w[k] + pull * gains[k];
    polytope_project(&l->polytope, y);
    for (size_t j = 0; j < m; j++)
        for (size_t k = j * m + j; k < (j + 1) * m; k++)
            w[k] += over * (y[k] - x[k]);
    l->iterations++;
}

/* The dual matrix is 2 X - W - Y, for W as it was before the last step. */
static void conclude_round(lifted *l)
{
    const size_t m = (size_t)l->m;
    double value = 0;
    for (size_t j = 0; j < m; j++) {
        for (size_t k = j * m + j; k < (j + 1) * m; k++) {
            l->dual[k] = l->x[k] - l->w[k] + (OVER_RELAXATION - 1) * (l->y[k] - l->x[k]);
            value += l->objective[k] * l->y[k];
        }
    }
    l->estimate = 2 * l->scale * value + l->offset;
    polytope_report(&l->polytope, lifted_unit(l));
}

static double residual_of(const lifted *l)
{
    const size_t m = (size_t)l->m;
    double squares = 0;
    for (size_t j = 0; j < m; j++)
        for (size_t k = j * m + j; k < (j + 1) * m; k++)
            squares += (l->y[k] - l->x[k]) * (l->y[k] - l->x[k]);
    return squares;
}

/* With exact projections the residual never grows. If it does, the cheap ones have strayed. */
bool lifted_round(lifted *l, error *err)
{
    if (!polytope_lay_out(&l->polytope, lifted_unit(l), err))
        return false;
    double earlier = INFINITY;
    for (int32_t exact = 0; exact < EXACT_PROJECTIONS; exact++) {
        if (!cone_project(&l->cone, l->w, l->x, err))
            return false;
        if (exact == 0)
            steer_penalty(l);
        reflect(l);
        const double residual = residual_of(l);
        if (exact > 0)
            l->nearby = residual < earlier ? (int32_t)min64(l->nearby + 1, NEARBY_PROJECTIONS)
                                           : l->nearby / 2;
        earlier = residual;
        for (int32_t k = 0; k < l->nearby; k++) {
            if (!cone_project_nearby(&l->cone, l->w, l->x, err))
                return false;
            reflect(l);
        }
    }
    conclude_round(l);
    return true;
}

void lifted_note_lag(lifted *l, bool lags)
{
    l->balance = lags ? fmin(l->balance * BALANCE_CHANGE, MOST_BALANCE)
                      : fmax(l->balance / BALANCE_CHANGE, BALANCE);
}

monitor lifted_leave_time(const lifted *l, const monitor *watch)
{
    const double left = fmax(0, watch->deadline - clock_seconds());
    return monitor_sooner(watch, fmin(SECONDS_PER_CUBE * pow(l->m, 3), left / 2));
}

float lifted_moment(const lifted *l, int32_t i, int32_t j)
{
    const size_t high = (size_t)max64(i, j), low = i == j ? 0 : (size_t)min64(i, j);
    const float centre = (float)l->polytope.centre;
    if (low == 0)
        return high == 0 ? 1 : l->y[high] + centre;
    return l->y[low * (size_t)l->m + high] + centre * ((l->y[high] + l->y[low]) + centre);
}
