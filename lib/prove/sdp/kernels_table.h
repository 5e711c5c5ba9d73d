/* Defines KERNEL_TABLE. The including file defines VECTOR_BYTES and what vector C lacks:
 *
 *   GREATER(a, b)        lane by lane
 *   FIRST_LANE(mask)     the first lane in which a comparison holds, or -1
 *   FOLD(v, operation)   combines all lanes of v, and leaves the outcome in each
 */
#include <math.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define PLUS(a, b) ((a) + (b))

typedef float floats __attribute__((vector_size(VECTOR_BYTES), aligned(4), may_alias));
typedef int32_t ints __attribute__((vector_size(VECTOR_BYTES)));
typedef double doubles __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));

enum {
    FLOATS = VECTOR_BYTES / 4,
    DOUBLES = VECTOR_BYTES / 8,
    TILE_ROWS = 4,
    TILE_VECTORS = 3,
    GATHERED = 8
};

#define AT(pointer) (*(floats *)(pointer))
#define READ(pointer) (*(const floats *)(pointer))

ALWAYS_INLINE float total(floats v)
{
    FOLD(v, PLUS);
    return v[0];
}

ALWAYS_INLINE float greatest(floats v)
{
    FOLD(v, GREATER);
    return v[0];
}

ALWAYS_INLINE floats magnitude(floats v)
{
    return (floats)((ints)v & INT32_MAX);
}

ALWAYS_INLINE double total_of_doubles(doubles v)
{
    double sum = 0;
    UNROLLED
    for (int32_t k = 0; k < DOUBLES; k++)
        sum += v[k];
    return sum;
}

ALWAYS_INLINE void gather(const spin_graph *g, const double *weights, int32_t i, const double *v,
                          size_t rank, int32_t vectors, doubles *out)
{
    doubles sum[GATHERED] = {{0}};
    EACH_EDGE (k, g, i) {
        const doubles *const row = (const doubles *)(v + (size_t)g->column[k] * rank);
        UNROLLED
        for (int32_t p = 0; p < vectors; p++)
            sum[p] += weights[k] * row[p];
    }
    UNROLLED
    for (int32_t p = 0; p < vectors; p++)
        out[p] = sum[p];
}

static void mix(const spin_graph *g, const double *weights, double *v, int32_t rank,
                double momentum, double *y, row_block rows, double *across)
{
    const int32_t vectors = rank / DOUBLES;
    doubles pull[MAX_RANK / DOUBLES];
    for (int32_t i = rows.first; i < rows.end; i++) {
        int32_t p = 0;
        for (; p + GATHERED <= vectors; p += GATHERED)
            gather(g, weights, i, v + p * DOUBLES, (size_t)rank, GATHERED, pull + p);
        if (vectors - p == 6)
            gather(g, weights, i, v + p * DOUBLES, (size_t)rank, 6, pull + p);
        else if (vectors - p == 4)
            gather(g, weights, i, v + p * DOUBLES, (size_t)rank, 4, pull + p);
        else if (vectors - p == 2)
            gather(g, weights, i, v + p * DOUBLES, (size_t)rank, 2, pull + p);
        doubles *const own = (doubles *)(v + (size_t)i * (size_t)rank);
        doubles products = {0}, squares = {0}, own_squares = {0}, rests = {0};
        for (p = 0; p < vectors; p++) {
            products += pull[p] * own[p];
            squares += pull[p] * pull[p];
            own_squares += own[p] * own[p];
        }
        const double along = total_of_doubles(products), length = sqrt(total_of_doubles(squares));
        y[i] = along / 2;
        if (momentum < 0) {
            for (p = 0; p < vectors; p++)
                rests += (pull[p] - along * own[p]) * (pull[p] - along * own[p]);
            *across += total_of_doubles(rests);
        } else if (length > 0) {
            const double a = 1 + momentum, b = momentum * length;
            const double scale = 1 / sqrt(a * a * length * length - 2 * a * b * along +
                                          b * b * total_of_doubles(own_squares));
            for (p = 0; p < vectors; p++)
                own[p] = a * scale * pull[p] - b * scale * own[p];
        }
    }
}

ALWAYS_INLINE void multiply_tile(const float *a, const float *b, float *c, size_t inner,
                                 size_t columns, size_t vectors)
{
    floats sum[TILE_ROWS][TILE_VECTORS] = {{{0}}};
    for (size_t k = 0; k < inner; k++) {
        UNROLLED
        for (size_t row = 0; row < TILE_ROWS; row++) {
            UNROLLED
            for (size_t p = 0; p < vectors; p++)
                sum[row][p] += a[row * inner + k] * READ(b + k * columns + p * FLOATS);
        }
    }
    UNROLLED
    for (size_t row = 0; row < TILE_ROWS; row++) {
        UNROLLED
        for (size_t p = 0; p < vectors; p++)
            AT(c + row * columns + p * FLOATS) = sum[row][p];
    }
}

static void multiply_block(const float *a, const float *b, float *c, row_block rows, int32_t inner,
                           int32_t columns, bool lower)
{
    const size_t depth = (size_t)inner, width = (size_t)columns;
    for (size_t i = (size_t)rows.first; i < (size_t)rows.end; i += TILE_ROWS) {
        const size_t end = lower ? i + TILE_ROWS : width;
        for (size_t j = 0; j < end;) {
            /* Two tiles of two vectors keep the units busier than one of three and one of one. */
            const size_t left = (end - j + FLOATS - 1) / FLOATS, vectors = left == 4 ? 2
                                                                           : left < TILE_VECTORS
                                                                               ? left
                                                                               : TILE_VECTORS;
            if (vectors == TILE_VECTORS)
                multiply_tile(a + i * depth, b + j, c + i * width + j, depth, width, TILE_VECTORS);
            else if (vectors == 2)
                multiply_tile(a + i * depth, b + j, c + i * width + j, depth, width, 2);
            else
                multiply_tile(a + i * depth, b + j, c + i * width + j, depth, width, 1);
            j += vectors * FLOATS;
        }
    }
}

static void multiply(const float *a, const float *b, float *c, int32_t rows, int32_t inner,
                     int32_t columns, bool lower)
{
    multiply_block(a, b, c, (row_block){0, rows}, inner, columns, lower);
}

static void normalise(const float *w, int32_t rows, int32_t rank, float *v, float *transposed,
                      int32_t stride, float *inverse_norms)
{
    const size_t width = (size_t)rank;
    for (size_t i = 0; i < (size_t)rows; i++) {
        floats squares = {0};
        for (size_t k = 0; k < width; k += FLOATS)
            squares += READ(w + i * width + k) * READ(w + i * width + k);
        const float scale = 1 / sqrtf(total(squares) + 1e-30F);
        inverse_norms[i] = scale;
        for (size_t k = 0; k < width; k += FLOATS)
            AT(v + i * width + k) = scale * READ(w + i * width + k);
    }
    for (size_t i = 0; i < (size_t)stride; i += FLOATS) {
        for (size_t k = 0; k < width; k++) {
            floats column = {0};
            UNROLLED
            for (size_t p = 0; p < FLOATS; p++)
                column[p] = v[(i + p) * width + k];
            AT(transposed + k * (size_t)stride + i) = column;
        }
    }
}

static void project(float *g, const float *v, const float *scale, int32_t rows, int32_t rank,
                    float *along)
{
    for (int32_t i = 0; i < rows; i++, g += rank, v += rank) {
        floats products = {0};
        for (int32_t k = 0; k < rank; k += FLOATS)
            products += READ(g + k) * READ(v + k);
        const float product = total(products), factor = scale[i];
        along[i] = product;
        for (int32_t k = 0; k < rank; k += FLOATS)
            AT(g + k) = factor * (READ(g + k) - product * READ(v + k));
    }
}

/* Counts are multiples of SDP_LANES squared, so four sums can run side by side. */
static float dot(const float *a, const float *b, size_t count)
{
    floats sums[4] = {{0}};
    for (size_t k = 0; k < count; k += 4 * FLOATS) {
        UNROLLED
        for (size_t p = 0; p < 4; p++)
            sums[p] += READ(a + k + p * FLOATS) * READ(b + k + p * FLOATS);
    }
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

static float combine(float *out, float alpha, const float *a, float beta, const float *b,
                     const float *probe, size_t count)
{
    floats sums[4] = {{0}};
    for (size_t k = 0; k < count; k += 4 * FLOATS) {
        UNROLLED
        for (size_t p = 0; p < 4; p++) {
            const size_t at = k + p * FLOATS;
            const floats mixed = alpha * READ(a + at) + beta * READ(b + at);
            AT(out + at) = mixed;
            sums[p] += mixed * READ(probe + at);
        }
    }
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

/* A vector may reach past j. Those triangles are found twice, or are degenerate and hold. */
static void triangle_violations(const float *x, int32_t stride, int32_t i, float *violations)
{
    const float *const first = x + (size_t)i * (size_t)stride;
    for (int32_t j = 0; j < i; j++) {
        const float *const second = x + (size_t)j * (size_t)stride;
        floats sum = {0}, difference = {0};
        for (int32_t k = 0; k < j; k += FLOATS) {
            sum = GREATER(sum, magnitude(READ(first + k) + READ(second + k)));
            difference = GREATER(difference, magnitude(READ(first + k) - READ(second + k)));
        }
        violations[j] = greatest(GREATER(sum - first[j], difference + first[j])) - 1;
    }
}

static literal most_opposed(const float *x, int32_t stride, const uint16_t *members, int32_t count,
                            float *sums, float *product)
{
    const float *rows[8];
    float signs[8];
    for (int32_t a = 0; a < count; a++) {
        rows[a] = x + (size_t)literal_vertex(members[a]) * (size_t)stride;
        signs[a] = literal_sign(members[a]);
    }
    for (int32_t k = 0; k < stride; k += FLOATS) {
        floats sum = {0};
        for (int32_t a = 0; a < count; a++)
            sum += signs[a] * READ(rows[a] + k);
        AT(sums + k) = sum;
    }
    for (int32_t a = 0; a < count; a++)
        sums[literal_vertex(members[a])] = 0;
    floats peaks = {0};
    for (int32_t k = 0; k < stride; k += FLOATS)
        peaks = GREATER(peaks, magnitude(READ(sums + k)));
    const float peak = greatest(peaks);
    *product = -peak;
    for (int32_t k = 0; k < stride && peak > 0; k += FLOATS) {
        const ints found = magnitude(READ(sums + k)) == peak;
        const int32_t lane = FIRST_LANE(found);
        if (lane >= 0)
            return literal_of(k + lane, sums[k + lane] > 0);
    }
    return -1;
}

const sdp_kernel_table KERNEL_TABLE = {mix, multiply, multiply_block,      normalise,   project,
                                       dot, combine,  triangle_violations, most_opposed};
