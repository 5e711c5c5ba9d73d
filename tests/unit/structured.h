/* Random small models with structure, on shuffled variables. */
#ifndef TESTS_STRUCTURED_H
#define TESTS_STRUCTURED_H

#include "core/model/solution.h"
#include "support.h"

typedef struct {
    problem p;
    int order[64], used;
    rng *r;
} builder;

static inline int fresh(builder *b)
{
    return b->order[b->used++];
}

/* Half of the rows are written with the opposite sign. */
static inline void add_row(builder *b, double lower, double upper, int count, const int *index,
                           const double *a)
{
    const double sign = rng_below(b->r, 2) ? 1 : -1;
    constraint *const c = problem_add_constraint(&b->p, "row", &failure);
    CHECK(c != NULL);
    c->lower = sign > 0 ? lower : -upper;
    c->upper = sign > 0 ? upper : -lower;
    for (int k = 0; k < count; k++)
        CHECK(form_add(&c->row, index[k], index[k], sign * (a != NULL ? a[k] : 1), &failure));
    CHECK(form_normalise(&c->row, &failure));
}

static inline builder builder_start(int n, rng *r)
{
    builder b = {.p.n = n, .r = r};
    for (int k = 0; k < n; k++) {
        const int other = rng_below(r, k + 1);
        b.order[k] = b.order[other];
        b.order[other] = k;
    }
    return b;
}

/* cells[item * size + place]. With `holes`, one cell is missing. */
static inline void add_permutation(builder *b, int size, bool holes, int *cells)
{
    for (int k = 0; k < size * size; k++)
        cells[k] = holes && k == 1 ? -1 : fresh(b);
    for (int line = 0; line < 2 * size; line++) {
        int index[8], count = 0;
        for (int k = 0; k < size; k++) {
            const int cell = cells[line < size ? line * size + k : k * size + line - size];
            if (cell >= 0)
                index[count++] = cell;
        }
        add_row(b, 1, 1, count, index, NULL);
    }
}

static inline void add_group(builder *b, int size)
{
    int index[8];
    for (int k = 0; k < size; k++)
        index[k] = fresh(b);
    add_row(b, 1, 1, size, index, NULL);
}

/* Of two earlier variables, which may be products. */
static inline void add_product(builder *b)
{
    const int first = rng_below(b->r, b->used);
    const int x = b->order[first];
    const int y = b->order[(first + 1 + rng_below(b->r, b->used - 1)) % b->used], z = fresh(b);
    add_row(b, -INFINITY, 0, 2, (int[]){z, x}, (double[]){1, -1});
    add_row(b, -INFINITY, 0, 2, (int[]){z, y}, (double[]){1, -1});
    add_row(b, -INFINITY, 1, 3, (int[]){x, y, z}, (double[]){1, 1, -1});
}

/* Each pair's variable says that the relation holds, or at random that it does not. */
static inline void add_relation(builder *b, int size, bool is_order)
{
    static const double patterns[4][3] = {{1, 1, -1}, {1, -1, 1}, {-1, 1, 1}, {-1, -1, 1}};
    int pair[8][8], inverted[8][8];
    for (int j = 0; j < size; j++) {
        for (int i = 0; i < j; i++) {
            pair[i][j] = fresh(b);
            inverted[i][j] = rng_below(b->r, 2);
        }
    }
    for (int t = 0; t < size * size * size * 4; t++) {
        const int i = t / 4 % size, j = t / 4 / size % size, k = t / 4 / size / size, which = t % 4;
        if (i >= j || j >= k || (is_order ? which % 3 != 0 : which == 3))
            continue;
        const int flipped[3] = {inverted[i][j], inverted[j][k], inverted[i][k]};
        double a[3], upper = which == 3 ? 0 : 1;
        for (int e = 0; e < 3; e++) {
            a[e] = flipped[e] ? -patterns[which][e] : patterns[which][e];
            upper -= flipped[e] ? patterns[which][e] : 0;
        }
        add_row(b, -INFINITY, upper, 3, (int[]){pair[i][j], pair[j][k], pair[i][k]}, a);
    }
}

/* Over some of the first `among` variables, and around the activity of a random point. */
static inline void add_side_row(builder *b, int among, bool unit)
{
    int index[64], count = 0;
    double a[64], activity = 0;
    for (int k = 0; k < among; k++) {
        if (rng_below(b->r, 3) != 0 && k + 1 < among)
            continue;
        index[count] = b->order[k];
        a[count] = unit ? 1 - 2 * (rng_below(b->r, 4) == 0) : 1 + rng_below(b->r, 9);
        activity += a[count++] * (rng_below(b->r, 3) == 0);
    }
    const int kind = rng_below(b->r, 5);
    add_row(b, kind < 2 ? activity : -INFINITY, kind == 1 ? INFINITY : activity, count, index, a);
}

static inline void set_objective(builder *b, form f)
{
    objective *const o =
        problem_add_objective(&b->p, "value", rng_below(b->r, 2) ? 1 : -1, &failure);
    CHECK(o != NULL && form_normalise(&f, &failure));
    o->function = f;
}

/* Keeps its rows in plain sums, apart from the library. */
static inline bool plainly_feasible(const problem *p, const uint64_t *x)
{
    for (size_t k = 0; k < p->constraint_count; k++) {
        const double activity = plain_value(&p->constraints[k].row, x);
        if (activity < p->constraints[k].lower || activity > p->constraints[k].upper)
            return false;
    }
    return true;
}

/* NaN if no point is feasible. */
static inline double plain_optimum(const problem *p)
{
    double best = NAN;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        if (!plainly_feasible(p, &x))
            continue;
        const double value = plain_value(&p->objectives->function, &x);
        best = isnan(best) || problem_prefers(p, value, best) ? value : best;
    }
    return best;
}

#endif
