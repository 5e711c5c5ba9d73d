#include "search/tabu/landscape.h"

#include "core/base/bits.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* Annealing in lanes wins when rows have few terms, both in number and as a fraction of n. */
    SPARSE_DEGREE = 64,
    /* With fewer than one entry in so many, a dense matrix wastes too much memory and time. */
    VERY_SPARSE_ONE_IN = 64,
    /* The bit that FIDELITY_FAST overlooks must be this much smaller than a typical gain. */
    NEGLIGIBLE_RATIO = 128,
    /* Fields at a local optimum reach about this many row norms. */
    LIKELY_FIELD_NORMS = 4,
    CONCENTRATION_SAMPLE = 200000,
    TILE = 64,
    SQUARE = 16,
    /* How far ahead a pass over the terms asks for them. The CPU stops doing so at each page. */
    TERMS_AHEAD = 128,
};

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Leaves room for the difference between a field and a goal's band. */
#define FIELD_32_LIMIT (INT64_C(1) << 29)

typedef struct {
    int64_t largest_pair, largest_linear;
    int64_t reach; /* no field is ever larger */
    int64_t bits;  /* those that the size of any pair has */
    bool twofold;  /* their greatest common divisor is 2 */
    size_t pairs;
    double squares;
} term_sizes;

layout layout_for(int32_t n, size_t terms)
{
    const double degree = 2 * (double)terms / fmax(n, 1);
    const bool few =
        degree <= SPARSE_DEGREE && degree * (double)threshold(SPARSE_LAYOUT_SHARE) <= n;
    return few || degree * VERY_SPARSE_ONE_IN <= n ? LAYOUT_SPARSE : LAYOUT_DENSE;
}

bool is_concentrated(const form *f, int32_t n)
{
    if (layout_for(n, f->count) == LAYOUT_SPARSE)
        return false;
    /* (sum q^2)^2 / sum q^4 is the number of pairs that matter. A sample tells it well enough. */
    const size_t stride = 1 + f->count / CONCENTRATION_SAMPLE;
    double largest = DBL_MIN, squares = 0, fourths = 0;
    for (size_t k = 0; k < f->count; k += stride)
        largest = fmax(largest, fabs(f->terms[k].value));
    for (size_t k = 0; k < f->count; k += stride) {
        const double q = f->terms[k].i == f->terms[k].j ? 0 : f->terms[k].value / largest;
        squares += q * q;
        fourths += q * q * q * q;
    }
    const double matter = fourths > 0 ? (double)stride * squares * squares / fourths : INFINITY;
    return 4 * matter < (double)f->count && layout_for(n, (size_t)matter) == LAYOUT_SPARSE;
}

static int64_t coefficient(const landscape *land, const term *t)
{
    return grid_round(&land->grid, land->sign * t->value);
}

/* Most models need no rounding, which would take a third of the time of a pass over the terms. */
static bool is_plain(const landscape *land)
{
    return land->grid.kind == GRID_WHOLE && land->grid.unit == 1;
}

ALWAYS_INLINE int64_t coefficient_in_pass(const landscape *land, const term *t, const term *end,
                                          bool plain)
{
    __builtin_prefetch(end - t > TERMS_AHEAD ? t + TERMS_AHEAD : t);
    return plain ? (int64_t)(land->sign * t->value) : coefficient(land, t);
}

typedef struct {
    int64_t size, sum;
} row_sums;

/* Takes the terms from `t` on that have its first variable, and returns the next. */
ALWAYS_INLINE const term *measure_row(const term *t, const term *end, const landscape *land,
                                      bool plain, row_sums *restrict rows, term_sizes *restrict s)
{
    const int32_t i = t->i;
    row_sums own = {0};
    for (; t < end && t->i == i; t++) {
        const int64_t q = coefficient_in_pass(land, t, end, plain), size = abs64(q);
        if (t->j == i) {
            land->linear[i] = q;
            continue;
        }
        s->pairs += q != 0;
        s->largest_pair = max64(s->largest_pair, size);
        s->bits |= size;
        s->squares += (double)q * (double)q;
        own = (row_sums){own.size + size, own.sum + q};
        rows[t->j] = (row_sums){rows[t->j].size + size, rows[t->j].sum + q};
    }
    rows[i] = (row_sums){rows[i].size + own.size, rows[i].sum + own.sum};
    return t;
}

/* Whether the greatest common divisor of the pairs is 2, given that all are even. */
static bool divisor_is_two(const form *f, const landscape *land)
{
    int64_t divisor = 0;
    for (size_t k = 0; k < f->count && divisor != 2; k++)
        if (f->terms[k].i != f->terms[k].j)
            divisor = gcd64(divisor, coefficient(land, &f->terms[k]));
    return divisor == 2;
}

static bool measure_terms(const form *f, landscape *land, term_sizes *s, error *err)
{
    row_sums *rows = NULL;
    if (!NEW(rows, land->n, err))
        return false;
    term_sizes seen = {0};
    const landscape copy = *land;
    for (size_t k = 0, next = 0; k < f->count; k = next) {
        const term *const t = f->terms + k, *const end = f->terms + f->count;
        next = (size_t)((is_plain(land) ? measure_row(t, end, &copy, true, rows, &seen)
                                        : measure_row(t, end, &copy, false, rows, &seen)) -
                        f->terms);
        if (!cancel_point(next - k, err)) {
            free(rows);
            return false;
        }
    }
    land->pairs = seen.pairs;
    seen.twofold = land->layout == LAYOUT_DENSE && seen.bits % 4 == 2 && divisor_is_two(f, land);
    land->symmetric = true;
    for (int32_t i = 0; i < land->n; i++) {
        /* A field lies within size / 2 of its mean, which is linear + sum / 2. */
        const int64_t twice_mean = 2 * land->linear[i] + rows[i].sum;
        seen.reach = max64(seen.reach, (abs64(twice_mean) + rows[i].size) / 2 + 1);
        seen.largest_linear = max64(seen.largest_linear, abs64(land->linear[i]));
        land->symmetric &= land->grid.kind == GRID_ROUNDED ? abs64(twice_mean) <= rows[i].size >> 24
                                                           : twice_mean == 0;
    }
    free(rows);
    *s = seen;
    return true;
}

static void choose_widths(landscape *land, const term_sizes *s, fidelity wanted)
{
    land->norm = sqrt(2 * s->squares / fmax(land->n, 1));
    /* Where pairs count twice, halving them often halves the rows and the fields. With a greater
     * divisor the pairs could be penalties, and the lowest bit all there is to the objective. */
    land->shift = wanted != FIDELITY_EXACT && land->layout == LAYOUT_DENSE && s->twofold &&
                  s->largest_pair <= 2 * (int64_t)INT8_MAX && land->norm >= 2 * NEGLIGIBLE_RATIO;
    land->norm /= 1 + land->shift;
    const int64_t pair = s->largest_pair >> land->shift, reach = (s->reach >> land->shift) + 1;
    const double likely =
        LIKELY_FIELD_NORMS * land->norm + (double)(s->largest_linear >> land->shift);
    if (reach >= FIELD_32_LIMIT || (land->layout == LAYOUT_DENSE && pair > INT16_MAX))
        land->widths = ROWS_64_FIELDS_64;
    else if (land->layout == LAYOUT_SPARSE || pair > INT8_MAX)
        land->widths = ROWS_16_FIELDS_32;
    else if (wanted == FIDELITY_EXACT || fmin(likely, (double)reach) > GUARDED_FIELD_LIMIT)
        land->widths = ROWS_8_FIELDS_32;
    else
        land->widths = ROWS_8_FIELDS_16;
    land->guarded = land->widths == ROWS_8_FIELDS_16 && reach > INT16_MAX;
}

static void coarsen(landscape *land, const term_sizes *s)
{
    const double factor =
        fmax((double)s->largest_pair / (INT16_MAX - 1), (double)s->reach / (FIELD_32_LIMIT / 2.0));
    land->coarse = true;
    land->grid.kind = GRID_ROUNDED;
    land->grid.unit *= factor;
    /* Not a bound but a generous estimate, as the rounding errors are independent. */
    land->grid.error = land->grid.unit * sqrt((double)land->pairs);
}

ALWAYS_INLINE bool fill_upper_triangle(const form *f, const landscape *land, lane type, bool plain,
                                       error *err)
{
    const size_t stride = (size_t)land->padded, count = f->count;
    const term *const terms = f->terms;
    const landscape copy = *land;
    for (size_t k = 0; k < count; k++) {
        const term t = terms[k];
        if (!cancel_step(k, err))
            return false;
        const int64_t q = coefficient_in_pass(&copy, &terms[k], terms + count, plain);
        if (t.i != t.j)
            lane_set(copy.rows, type, (size_t)t.i * stride + (size_t)t.j, q >> copy.shift);
    }
    return true;
}

/* Adds the transpose of the square at (i, j) to the one at (j, i). Four perfect shuffles transpose
 * it, and the compiler makes vector instructions of those. */
ALWAYS_INLINE void mirror_square(char *rows, size_t stride, lane type, size_t i, size_t j)
{
    enum { ENTRIES = SQUARE * SQUARE };
    int64_t copies[2][ENTRIES];
    const size_t width = lane_bytes(type);
    for (size_t k = 0; k < SQUARE; k++)
        memcpy((char *)copies[0] + k * SQUARE * width, rows + ((i + k) * stride + j) * width,
               SQUARE * width);
    for (size_t round = 0; round < 4; round++) {
        const char *restrict const from = (char *)copies[round % 2];
        char *restrict const to = (char *)copies[1 - round % 2];
        for (size_t k = 0; k < ENTRIES / 2; k++) {
            memcpy(to + 2 * k * width, from + k * width, width);
            memcpy(to + (2 * k + 1) * width, from + (ENTRIES / 2 + k) * width, width);
        }
    }
    for (size_t k = 0; k < SQUARE; k++) {
        char *restrict const to = rows + ((j + k) * stride + i) * width;
        for (size_t byte = 0; byte < SQUARE * width; byte++)
            to[byte] |= ((char *)copies[0])[k * SQUARE * width + byte];
    }
}

/* Inlined for each constant type, so that the loops have no switch in them. */
ALWAYS_INLINE bool fill_rows(const form *f, const landscape *land, lane type, error *err)
{
    const size_t n = (size_t)land->n;
    if (!(is_plain(land) ? fill_upper_triangle(f, land, type, true, err)
                         : fill_upper_triangle(f, land, type, false, err)))
        return false;
    /* The lower triangle is copied in tiles: by columns, every store would miss the cache. */
    for (size_t top = 0; top < n; top += TILE) {
        if (!cancel_point(TILE * (n - top), err))
            return false;
        for (size_t j = top; j < n; j += SQUARE)
            for (size_t i = top; i < top + TILE && i <= j; i += SQUARE)
                mirror_square(land->rows, (size_t)land->padded, type, i, j);
    }
    return true;
}

static bool build_dense(const form *f, landscape *land, error *err)
{
    const lane type = row_lane(land->widths);
    const size_t rows = ((size_t)land->n + SQUARE - 1) / SQUARE * SQUARE;
    land->rows = memory_new(rows * (size_t)land->padded, lane_bytes(type), err);
    if (land->rows == NULL)
        return false;
    if (type == LANE_8)
        return fill_rows(f, land, LANE_8, err);
    if (type == LANE_16)
        return fill_rows(f, land, LANE_16, err);
    return fill_rows(f, land, LANE_64, err);
}

static bool build_sparse(const form *f, landscape *land, error *err)
{
    if (!NEW(land->start, land->n + 2, err) || !NEW(land->column, 2 * land->pairs, err) ||
        !NEW(land->weight, 2 * land->pairs, err))
        return false;
    size_t *const next = land->start + 1; /* filling row i moves next[i] on to start[i + 1] */
    for (size_t k = 0; k < f->count; k++) {
        const term *const t = &f->terms[k];
        if (!cancel_step(k, err))
            return false;
        if (t->i != t->j && coefficient(land, t) != 0) {
            next[t->i + 1]++;
            next[t->j + 1]++;
        }
    }
    for (int32_t i = 0; i < land->n; i++)
        next[i + 1] += next[i];
    for (size_t k = 0; k < f->count; k++) {
        const term *const t = &f->terms[k];
        const int64_t q = coefficient(land, t);
        if (!cancel_step(k, err))
            return false;
        if (t->i != t->j && q != 0) {
            land->column[next[t->i]] = t->j;
            land->weight[next[t->i]++] = q;
            land->column[next[t->j]] = t->i;
            land->weight[next[t->j]++] = q;
        }
    }
    return true;
}

bool landscape_build(const form *f, int32_t n, double sign, fidelity wanted, landscape *land,
                     error *err)
{
    assert(fabs(sign) == 1);
    *land = (landscape){
        .n = n,
        .padded = (n + BLOCK - 1) / BLOCK * BLOCK,
        .layout = wanted == FIDELITY_SPARSE ? LAYOUT_SPARSE : layout_for(n, f->count),
        .grid = grid_choose(f),
        .offset = f->offset,
        .sign = sign,
    };
    term_sizes s;
    if (!NEW(land->linear, n, err) || !measure_terms(f, land, &s, err))
        return false;
    choose_widths(land, &s, wanted);
    if (land->layout == LAYOUT_SPARSE)
        return build_sparse(f, land, err);
    if (wanted == FIDELITY_COARSE && n >= threshold(ROUNDED_SEARCH) &&
        land->widths == ROWS_64_FIELDS_64) {
        coarsen(land, &s);
        if (!measure_terms(f, land, &s, err))
            return false;
        choose_widths(land, &s, wanted);
    }
    return build_dense(f, land, err);
}

bool landscape_new_sparse(landscape *land, int32_t n, size_t most_pairs, error *err)
{
    *land = (landscape){.n = n,
                        .padded = (n + BLOCK - 1) / BLOCK * BLOCK,
                        .layout = LAYOUT_SPARSE,
                        .grid.unit = 1,
                        .sign = 1};
    return NEW(land->linear, n, err) && NEW(land->start, n + 1, err) &&
           NEW(land->column, 2 * most_pairs, err) && NEW(land->weight, 2 * most_pairs, err);
}

void landscape_measure_sparse(landscape *land)
{
    term_sizes s = {0};
    land->pairs = land->start[land->n] / 2;
    land->symmetric = true;
    for (int32_t i = 0; i < land->n; i++) {
        int64_t twice_mean = 2 * land->linear[i], size = 0;
        for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
            twice_mean += land->weight[k];
            size += abs64(land->weight[k]);
            s.squares += (double)land->weight[k] * (double)land->weight[k] / 2;
        }
        s.reach = max64(s.reach, (abs64(twice_mean) + size) / 2 + 1);
        land->symmetric &= abs64(twice_mean) <= size >> 24;
    }
    choose_widths(land, &s, FIDELITY_SPARSE);
}

int64_t landscape_sparse_score(const landscape *land, const uint64_t *x)
{
    int64_t twice = 0;
    for (int32_t i = 0; i < land->n; i++) {
        if (!bits_get(x, i))
            continue;
        twice += 2 * land->linear[i];
        for (size_t k = land->start[i]; k < land->start[i + 1]; k++)
            twice += land->weight[k] & -(int64_t)bits_get(x, land->column[k]);
    }
    return twice / 2;
}

double landscape_value(const landscape *land, int64_t score)
{
    return land->offset + land->sign * land->grid.unit * (double)score;
}

int64_t landscape_score_for(const landscape *land, double value)
{
    return grid_at_least(&land->grid, land->sign * (value - land->offset) - land->grid.error);
}

void landscape_free(landscape *land)
{
    free(land->linear);
    free(land->rows);
    free(land->start);
    free(land->column);
    free(land->weight);
    *land = (landscape){0};
}
