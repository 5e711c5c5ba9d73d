#include "verify/checker/leaves.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <float.h>
#include <math.h>

/* For all that a Lagrangian adds up, which leaves room in 127 bits for what is made of it. */
#define MOST_SIZE 0x1p118
/* For one that becomes a piece. */
#define MOST_RELAXED_SIZE 0x1p64

enum { MOST_CLIQUE = 15 };

bool leaf_enumerate(const piece *p, span *script, wide *bound, error *err)
{
    (void)script;
    if (p->m > MOST_ENUMERATED_SPINS)
        return FAIL(err, "%d vertices are too many to enumerate", p->m);
    wide twice[MOST_ENUMERATED_SPINS][MOST_ENUMERATED_SPINS] = {0};
    wide fields[MOST_ENUMERATED_SPINS] = {0}, value = p->constant;
    EACH_CELL (c, &p->edges) {
        twice[c->i][c->j] = twice[c->j][c->i] = 2 * c->weight;
        fields[c->i] += c->weight;
        fields[c->j] += c->weight;
        value += c->weight;
    }
    *bound = value;
    /* A Gray code: each step flips one spin, and `down` has a bit for each that is -1. */
    for (uint32_t step = 1, down = 0; step < UINT32_C(1) << (p->m - 1); step++) {
        const int32_t v = __builtin_ctz(step) + 1;
        down ^= UINT32_C(1) << v;
        const bool falls = down >> v & 1;
        value += falls ? -2 * fields[v] : 2 * fields[v];
        for (int32_t u = 1; u < p->m; u++)
            fields[u] += falls ? -twice[v][u] : twice[v][u];
        *bound = wide_max(*bound, value);
    }
    return true;
}

/* The objective times 2^shift, plus multiples of what is at least 0 at every feasible point. */
typedef struct {
    const piece *source;
    piece sum;
    wide *dense; /* if not NULL, it takes the edges, at i * m + j for i > j */
    double size;
    int32_t shift;
} lagrangian;

static bool reserve_size(lagrangian *l, double size, error *err)
{
    l->size += size;
    return l->size < MOST_SIZE || FAIL(err, "the multipliers are too large");
}

static bool add_pair(lagrangian *l, int32_t i, int32_t j, wide weight, error *err)
{
    if (l->dense == NULL || i == j)
        return piece_add(&l->sum, i, j, weight, err);
    l->dense[i > j ? i * l->sum.m + j : j * l->sum.m + i] += weight;
    return true;
}

static bool add_objective(lagrangian *l, error *err)
{
    const piece *const p = l->source;
    const wide factor = (wide)1 << l->shift;
    if (!reserve_size(l, ldexp((double)(wide_abs(p->constant) + piece_spread(p)), l->shift), err))
        return false;
    l->sum.constant = factor * p->constant;
    EACH_CELL (c, &p->edges)
        if (!add_pair(l, c->i, c->j, factor * c->weight, err))
            return false;
    return true;
}

/* A sum of weight * s_j that no feasible point takes below 0. */
typedef struct {
    const cell *cells;
    size_t count;
    double size;
} slack;

static slack slack_of(const piece *p, int32_t number, cell room[2])
{
    room[0] = (cell){0, 0, 1};
    room[1] = (cell){0, number / 2, sign_of(number)};
    slack s = {room, 2, 0};
    if (number >= 2 * p->m) {
        const size_t *const start = p->rows.start + (number - 2 * p->m);
        s = (slack){p->rows.items + start[0], start[1] - start[0], 0};
    }
    for (size_t k = 0; k < s.count; k++)
        s.size += (double)wide_abs(s.cells[k].weight);
    return s;
}

static bool add_product(lagrangian *l, wide multiplier, int32_t first, int32_t second, error *err)
{
    cell rooms[2][2];
    const slack a = slack_of(l->source, first, rooms[0]), b = slack_of(l->source, second, rooms[1]);
    if (!reserve_size(l, fabs((double)multiplier) * a.size * b.size, err) ||
        !cancel_point(a.count * b.count, err))
        return false;
    for (const cell *x = a.cells; x < a.cells + a.count; x++)
        for (const cell *y = b.cells; y < b.cells + b.count; y++)
            if (!add_pair(l, x->j, y->j, multiplier * x->weight * y->weight, err))
                return false;
    return true;
}

static bool read_product(lagrangian *l, wide multiplier, span *script, error *err)
{
    const int64_t literals = 2 * (int64_t)l->sum.m, slacks = literals + l->source->row_count;
    int32_t first = 0, second = 0;
    /* Without a matrix, the product of two long rows would have no room. */
    return script_index(script, ":", l->dense != NULL ? slacks : literals, &first, err) &&
           script_index(script, ":", slacks, &second, err) &&
           add_product(l, multiplier, first, second, err);
}

static bool read_conflict(lagrangian *l, wide multiplier, span *script, error *err)
{
    const int64_t literals = 2 * (int64_t)l->sum.m;
    int32_t row = 0, a = 0, b = 0;
    if (!script_index(script, ":", l->source->row_count, &row, err) ||
        !script_index(script, ":", literals, &a, err) ||
        !script_index(script, ":", literals, &b, err))
        return false;
    if (!row_excludes(l->source, row, a, b))
        return FAIL(err, "row %d does not keep the literals %d and %d apart", row, a, b);
    return add_product(l, -multiplier, a, b, err);
}

/* An odd number of literals add up to an odd number, whose square is at least 1. */
static bool read_clique(lagrangian *l, wide multiplier, span *script, error *err)
{
    int32_t members[MOST_CLIQUE], size = 0;
    while (size < MOST_CLIQUE && script_is_at(script, ':'))
        if (!script_index(script, ":", 2 * (int64_t)l->sum.m, &members[size++], err))
            return false;
    if (size % 2 == 0)
        return FAIL(err, "a cut has %d literals, and is valid only for an odd number", size);
    if (!reserve_size(l, (double)multiplier * size * size, err))
        return false;
    l->sum.constant += multiplier * (size / 2);
    for (int32_t a = 0; a < size; a++)
        for (int32_t b = 0; b < a; b++)
            if (!add_pair(l, members[a] / 2, members[b] / 2,
                          (members[a] ^ members[b]) & 1 ? -multiplier : multiplier, err))
                return false;
    return true;
}

static bool read_multipliers(lagrangian *l, span *script, error *err)
{
    for (;;) {
        bool (*const read)(lagrangian *, wide, span *, error *) =
            script_take(script, ",k")   ? read_clique
            : script_take(script, ",p") ? read_product
            : script_take(script, ",c") ? read_conflict
                                        : NULL;
        wide multiplier = 0;
        if (read == NULL)
            return true;
        if (!script_number(script, "", &multiplier, err))
            return false;
        if (multiplier < 0)
            return FAIL(err, "a multiplier is below 0");
        if (!read(l, multiplier, script, err))
            return false;
    }
}

bool step_relax(const piece *p, span *script, piece *out, error *err)
{
    lagrangian l = {.source = p, .sum.m = p->m};
    const bool ok = add_objective(&l, err) && read_multipliers(&l, script, err) &&
                    (l.size < MOST_RELAXED_SIZE || FAIL(err, "the multipliers are too large"));
    *out = l.sum;
    return ok && piece_complete(out, err);
}

bool round_bound(const piece *p, wide scaled, int32_t shift, wide *bound, error *err)
{
    wide *room = NULL;
    if (!NEW(room, p->m, err))
        return false;
    *bound = piece_round_down(p, scaled >> shift, room);
    free(room);
    return true;
}

/* Takes each term at its best, both in x = (1 + s) / 2, for `costs`, and in spins. */
static bool read_termwise(const piece *p, span *script, bool with_objective, reduced_costs *costs,
                          wide *in_spins, error *err)
{
    lagrangian l = {.source = p, .sum.m = p->m};
    const bool ok = NEW(costs->gains, p->m, err) &&
                    script_index(script, ",", MOST_SHIFT + 1, &l.shift, err) &&
                    (!with_objective || add_objective(&l, err)) &&
                    read_multipliers(&l, script, err) && piece_complete(&l.sum, err);
    if (ok) {
        costs->shift = l.shift;
        costs->total = l.sum.constant;
        EACH_CELL (c, &l.sum.edges) {
            costs->total += c->i == 0 ? -c->weight : c->weight + wide_max(4 * c->weight, 0);
            costs->gains[c->i] -= c->i == 0 ? 0 : 2 * c->weight;
            costs->gains[c->j] -= c->i == 0 ? -2 * c->weight : 2 * c->weight;
        }
        for (int32_t v = 1; v < p->m; v++)
            costs->total += wide_max(costs->gains[v], 0);
        *in_spins = l.sum.constant + piece_spread(&l.sum);
    }
    piece_free(&l.sum);
    return ok;
}

bool read_reduced_costs(const piece *p, span *script, reduced_costs *costs, error *err)
{
    wide in_spins = 0;
    return read_termwise(p, script, true, costs, &in_spins, err);
}

bool leaf_terms(const piece *p, span *script, wide *bound, error *err)
{
    reduced_costs costs = {0};
    wide in_spins = 0;
    const bool ok = read_termwise(p, script, true, &costs, &in_spins, err);
    free(costs.gains);
    return ok && round_bound(p, wide_min(costs.total, in_spins), costs.shift, bound, err);
}

bool leaf_empty(const piece *p, span *script, wide *bound, error *err)
{
    reduced_costs costs = {0};
    wide in_spins = 0;
    const bool ok = read_termwise(p, script, false, &costs, &in_spins, err);
    free(costs.gains);
    *bound = NO_POINT_BOUND;
    return ok && (wide_min(costs.total, in_spins) < 0 ||
                  FAIL(err, "the multipliers do not rule out every point"));
}

/* In four running sums, which is quicker. The allowance holds for any order. */
static double dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (size_t lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (; k < count; k++)
        sums[0] += a[k] * b[k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* The only step in floating point. If Cholesky's method completes, its factor is exact for a matrix
 * that is off by about (m + 1) * 2^-53 * trace at most, in norm (Higham, Accuracy and Stability of
 * Numerical Algorithms, theorem 10.3). Rounding the entries and the lowered diagonal adds about
 * 2 * 2^-53 * trace. So the diagonal is lowered by more than twice all that first. */
static bool test_semidefinite(const wide *diagonal, const wide *weights, size_t m, error *err)
{
    double *factor = NULL, trace = 0;
    for (size_t i = 0; i < m; i++)
        trace += fabs((double)diagonal[i]);
    const double allowance = ((double)m + 8) * DBL_EPSILON * trace;
    bool ok = NEW(factor, m * m, err);
    for (size_t i = 0; ok && i < m; i++) {
        double *const row = factor + i * m;
        for (size_t j = 0; j < i; j++)
            row[j] =
                (-(double)weights[i * m + j] - dot(row, factor + j * m, j)) / factor[j * m + j];
        const double pivot = ((double)diagonal[i] - allowance) - dot(row, row, i);
        if (!(pivot > 0))
            ok = FAIL(err, "the matrix is not positive definite, at vertex %zu", i);
        else
            row[i] = sqrt(pivot);
        ok = ok && cancel_point(i * i / 8, err);
    }
    free(factor);
    return ok;
}

bool leaf_matrix(const piece *p, span *script, wide *bound, error *err)
{
    if (p->m > MOST_MATRIX_ORDER)
        return FAIL(err, "%d vertices are too many for a matrix", p->m);
    lagrangian l = {.source = p, .sum.m = p->m};
    wide *diagonal = NULL, claim = 0;
    bool ok = NEW(diagonal, p->m, err) && NEW(l.dense, p->m * p->m, err) &&
              script_index(script, ",", MOST_SHIFT + 1, &l.shift, err) &&
              script_number(script, ",", &claim, err);
    for (int32_t v = 1; ok && v < p->m; v++) {
        ok = script_number(script, ":", &diagonal[v], err);
        diagonal[0] -= diagonal[v];
    }
    ok = ok && add_objective(&l, err) && read_multipliers(&l, script, err);
    if (ok) {
        claim += p->constant * ((wide)1 << l.shift);
        diagonal[0] += 2 * (claim - l.sum.constant);
        ok = test_semidefinite(diagonal, l.dense, (size_t)p->m, err);
    }
    free(diagonal);
    free(l.dense);
    return ok && round_bound(p, claim, l.shift, bound, err);
}
