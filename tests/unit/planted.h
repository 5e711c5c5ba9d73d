/* Random QUBOs with constraints planted in them as penalties, in shuffled variables. */
#ifndef TESTS_PLANTED_H
#define TESTS_PLANTED_H

#include "support.h"

enum { MOST_PLANTED = 24, MOST_PLANTED_ROWS = 160 };

typedef enum {
    PLANT_PERMUTATION,
    PLANT_GROUPS,
    PLANT_CARDINALITY,
    PLANT_KNAPSACKS,
    PLANT_EQUATION,
    PLANT_CONFLICTS,
    PLANT_PRODUCTS,
    PLANT_MIXED,
    PLANT_KINDS,
} planted_kind;

typedef struct {
    int64_t a[MOST_PLANTED], low, high;
} planted_row;

/* Variable i of the rows is variable place[i] of the form. The first `kept` are no slack bits. */
typedef struct {
    int32_t n, kept, row_count;
    int32_t place[MOST_PLANTED];
    planted_row rows[MOST_PLANTED_ROWS];
    form function;
    double sign, least_weight;
    bool real;
    rng *random;
} planted;

static inline void plant_term(planted *p, int32_t i, int32_t j, double value)
{
    CHECK(form_add(&p->function, i, j, value, &failure));
}

static inline double plant_weight(const planted *p)
{
    const double weight = p->least_weight * (1 + rng_unit(p->random));
    return p->real ? weight : ceil(weight);
}

static inline void plant_objective(planted *p, int32_t n, double density)
{
    p->n = p->kept = n;
    for (int32_t i = 0; i < n; i++) {
        for (int32_t j = i; j < n; j++) {
            const double size = 1 + (p->real ? 9 * rng_unit(p->random) : rng_below(p->random, 9));
            if (i == j || rng_unit(p->random) < density)
                plant_term(p, i, j, rng_below(p->random, 2) == 0 ? size : -size);
        }
    }
}

/* The range of the row is made up by slack bits, in a binary code or a unary one. */
static inline void plant_square(planted *p, planted_row row, bool unary)
{
    p->rows[p->row_count++] = row;
    for (int64_t left = row.high - row.low, step = 1; left > 0; step *= unary ? 1 : 2) {
        CHECK(p->n < MOST_PLANTED);
        row.a[p->n] = step < left ? step : left;
        left -= row.a[p->n++];
    }
    const double weight = plant_weight(p);
    p->function.offset += weight * (double)(row.high * row.high);
    for (int32_t i = 0; i < p->n; i++) {
        plant_term(p, i, i, weight * (double)(row.a[i] * (row.a[i] - 2 * row.high)));
        for (int32_t j = 0; j < i; j++)
            plant_term(p, i, j, 2 * weight * (double)(row.a[i] * row.a[j]));
    }
}

static inline void plant_group(planted *p, int32_t first, int32_t stride, int32_t size, int64_t on)
{
    planted_row row = {.low = on, .high = on};
    for (int32_t k = 0; k < size; k++)
        row.a[first + k * stride] = 1;
    plant_square(p, row, false);
}

/* An equation is met by the even variables, and `range` lets the sum fall short of that. */
static inline void plant_weighted(planted *p, int64_t range, bool unary)
{
    planted_row row = {0};
    for (int32_t i = 0; i < p->kept; i++) {
        row.a[i] = i == 0 ? 3 : i == 1 ? 2 : 1 + rng_below(p->random, 9);
        row.a[i] *= i == 3 ? -1 : 1;
        row.high += i % 2 == 0 ? row.a[i] : 0;
    }
    row.low = row.high - range;
    plant_square(p, row, unary);
}

static inline void plant_conflict(planted *p, int32_t i, int32_t j)
{
    planted_row *const row = &p->rows[p->row_count++];
    row->a[i] = row->a[j] = row->high = 1;
    plant_term(p, i, j, plant_weight(p));
}

static inline void plant_product(planted *p, int32_t x, int32_t y, int32_t z, double weight)
{
    planted_row *const row = &p->rows[p->row_count++];
    row->a[x] = row->a[y] = row->high = 1;
    row->a[z] = -2;
    plant_term(p, z, z, 3 * weight);
    plant_term(p, x, z, -2 * weight);
    plant_term(p, y, z, -2 * weight);
    plant_term(p, x, y, weight);
}

static inline void plant_rows(planted *p, planted_kind kind)
{
    rng *const r = p->random;
    const int32_t size = 3 + rng_below(r, 2);
    switch (kind) {
    case PLANT_PERMUTATION:
        plant_objective(p, size * size, 0.6);
        for (int32_t k = 0; k < size; k++) {
            plant_group(p, k * size, 1, size, 1);
            plant_group(p, k, size, size, 1);
        }
        break;
    case PLANT_GROUPS:
        plant_objective(p, 13, 0.6);
        plant_group(p, 0, 1, 2, 1);
        plant_group(p, 2, 1, size, 1);
        plant_group(p, 7, 1, 6, size - 2);
        break;
    case PLANT_CARDINALITY:
        plant_objective(p, 12, 1);
        plant_group(p, 0, 1, 12, 2 + rng_below(r, 8));
        break;
    case PLANT_KNAPSACKS:
        plant_objective(p, 9, size == 3 ? 0 : 0.8);
        plant_weighted(p, 7 + rng_below(r, 9), false);
        plant_weighted(p, 3, rng_below(r, 2) == 0);
        break;
    case PLANT_EQUATION:
        plant_objective(p, 12, size == 3 ? 0.3 : 1);
        plant_weighted(p, 0, false);
        break;
    case PLANT_CONFLICTS:
        plant_objective(p, 13, size == 3 ? 0 : 0.3);
        for (int32_t i = 1; i < 13; i++)
            for (int32_t j = 0; j < i; j++)
                if (j == i - 1 || rng_below(r, 4) == 0)
                    plant_conflict(p, i, j);
        break;
    case PLANT_PRODUCTS:
        plant_objective(p, 12, 0.5);
        for (int32_t z = 6; z < 12; z++)
            plant_product(p, z - 6, z < 11 ? z - 5 : 8, z, p->least_weight);
        break;
    default:
        plant_objective(p, 12, 0.4);
        for (int32_t k = 0; k < 3; k++)
            plant_group(p, k, 3, 4, 1);
        plant_weighted(p, 31, false);
    }
}

/* With a least weight of 2000 an optimum keeps every row. The caller frees the function. */
static inline void plant(planted *p, planted_kind kind, double least_weight, rng *r)
{
    *p = (planted){.least_weight = least_weight, .real = rng_below(r, 3) == 0, .random = r};
    plant_rows(p, kind);
    for (int32_t i = 0; i < p->n; i++) {
        const int32_t other = rng_below(r, i + 1);
        p->place[i] = p->place[other];
        p->place[other] = i;
    }
    p->sign = rng_below(r, 2) == 0 ? 1 : -1;
    p->function.offset *= -p->sign;
    for (size_t k = 0; k < p->function.count; k++) {
        term *const t = &p->function.terms[k];
        const int32_t i = p->place[t->i], j = p->place[t->j];
        *t = (term){i < j ? i : j, i < j ? j : i, -p->sign * t->value};
    }
    CHECK(form_normalise(&p->function, &failure));
    form_drop_zeros(&p->function);
}

/* x is in the form's variables. */
static inline bool planted_allows(const planted *p, const uint64_t *x)
{
    for (int32_t k = 0; k < p->row_count; k++) {
        int64_t sum = 0;
        for (int32_t i = 0; i < p->kept; i++)
            sum += p->rows[k].a[i] * bits_get(x, p->place[i]);
        if (sum < p->rows[k].low || sum > p->rows[k].high)
            return false;
    }
    return true;
}

#endif
