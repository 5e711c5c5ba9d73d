/* The kernels that apply and find cuts, for kernels_table.h. */

/* A cut's first member is never an opposite, so its sign is not read. */
ALWAYS_INLINE double weigh_sized(const cut_batch *cuts, const float *products, float penalty,
                                 size_t size)
{
    const float inverse = 0.5F / penalty, allowance = (float)(size - 1) / 2;
    const cut_member *c = cuts->members;
    double rest = 0;
    for (int32_t k = 0; k < cuts->count; k++, c += size) {
        float sum = 0;
        UNROLLED
        for (size_t a = 1; a < size; a++) {
            const float *const row = products + c[a].row;
            float line = row[c[0].column];
            UNROLLED
            for (size_t b = 1; b < a; b++)
                line += c[b].sign * row[c[b].column];
            sum += c[a].sign * line;
        }
        const float old = cuts->multipliers[k], moved = old - penalty * (sum + allowance);
        const float force = 0.5F * (moved + fabsf(moved));
        cuts->forces[k] = force;
        rest -= force * sum + inverse * (force - old) * (force + old);
    }
    return rest;
}

static double weigh_cuts(const cut_batch *cuts, const float *products, float penalty)
{
    return cuts->size == 3   ? weigh_sized(cuts, products, penalty, 3)
           : cuts->size == 5 ? weigh_sized(cuts, products, penalty, 5)
                             : weigh_sized(cuts, products, penalty, 7);
}

ALWAYS_INLINE void add_sized(const cut_batch *cuts, float *restrict tiles, size_t size)
{
    const cut_member *c = cuts->members;
    for (int32_t k = 0; k < cuts->count; k++, c += size) {
        const float force = cuts->forces[k];
        if (size > 3 && !(force > 0))
            continue;
        UNROLLED
        for (size_t a = 1; a < size; a++) {
            float *const row = tiles + c[a].row;
            const float signed_force = force * c[a].sign;
            row[c[0].column] += signed_force;
            UNROLLED
            for (size_t b = 1; b < a; b++)
                row[c[b].column] += signed_force * c[b].sign;
        }
    }
}

static void add_forces(const cut_batch *cuts, float *restrict tiles)
{
    if (cuts->size == 3)
        add_sized(cuts, tiles, 3);
    else if (cuts->size == 5)
        add_sized(cuts, tiles, 5);
    else
        add_sized(cuts, tiles, 7);
}

ALWAYS_INLINE floats magnitude(floats v)
{
    return (floats)((ints)v & INT32_MAX);
}

ALWAYS_INLINE ints lane_numbers(void)
{
    static const int32_t numbers[SDP_LANES] = {0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};
    return *(const ints *)numbers;
}

static void triangle_violations(const float *x, int32_t m, int32_t stride, int32_t panel,
                                float *tiles)
{
    const size_t width = (size_t)stride;
    for (int32_t j = panel * SDP_LANES; j < (panel + 1) * SDP_LANES; j += FLOATS) {
        for (int32_t i = j + 1; i < m; i++) {
            const float *const first = x + (size_t)i * width, *second = x + j;
            floats sum = {0}, difference = {0};
            for (int32_t k = 0; k < j; k++, second += width) {
                sum = GREATER(magnitude(READ(second) + first[k]), sum);
                difference = GREATER(magnitude(READ(second) - first[k]), difference);
            }
            for (int32_t k = j; k < j + FLOATS - 1; k++, second += width) {
                const ints later = (lane_numbers() + j > k) & INT32_MAX;
                sum = GREATER((floats)((ints)(READ(second) + first[k]) & later), sum);
                difference = GREATER((floats)((ints)(READ(second) - first[k]) & later), difference);
            }
            AT(tiles + tiled_row(i) + tiled_column(j)) =
                GREATER(sum - READ(first + j), difference + READ(first + j)) - 1;
        }
    }
}

/* The last bits of each size give way to its vertex, so that one maximum finds both. */
ALWAYS_INLINE literal most_opposed_to(const float *x, int32_t stride, const uint16_t *members,
                                      size_t count, float *product)
{
    const float *rows[6];
    float signs[6], sum = 0;
    UNROLLED
    for (size_t a = 0; a < count; a++) {
        rows[a] = x + (size_t)literal_vertex(members[a]) * (size_t)stride;
        signs[a] = member_sign(members[a]);
    }
    const int32_t last_bits = (int32_t)(UINT32_MAX >> __builtin_clz((uint32_t)stride - 1));
    floats peaks = {0};
    ints vertices = lane_numbers();
    for (int32_t k = 0; k < stride; k += FLOATS, vertices += FLOATS) {
        floats sums = signs[0] * READ(rows[0] + k);
        UNROLLED
        for (size_t a = 1; a < count; a++)
            sums += signs[a] * READ(rows[a] + k);
        peaks = GREATER((floats)(((ints)sums & (INT32_MAX - last_bits)) | vertices), peaks);
    }
    FOLD(peaks, GREATER);
    const int32_t peak = ((ints)peaks)[0], vertex = peak & last_bits;
    UNROLLED
    for (size_t a = 0; a < count; a++)
        sum += signs[a] * rows[a][vertex];
    *product = -fabsf(sum);
    return peak > last_bits ? literal_of(vertex, sum > 0) : -1;
}

static literal most_opposed(const float *x, int32_t stride, const uint16_t *members, int32_t count,
                            float *product)
{
    return count == 2   ? most_opposed_to(x, stride, members, 2, product)
           : count == 4 ? most_opposed_to(x, stride, members, 4, product)
                        : most_opposed_to(x, stride, members, 6, product);
}
