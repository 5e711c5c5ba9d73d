/* The kernels on panels and tiles, for kernels_table.h. Lanes are vertices, so a sum over the
 * coordinates never crosses lanes. */

/* The vectors in a line of SDP_LANES, and the lines of a product that are summed at once. */
enum { LINE = SDP_LANES / FLOATS, HEIGHT = SUMS / LINE, TILES_AT_ONCE = 16 };

#define EACH_SUM(s) UNROLLED for (size_t s = 0; (s) < SUMS; (s)++)

/* Adds a[h * down + t * across] times line t of b to line h of the sums, for each t below depth. */
ALWAYS_INLINE void accumulate(floats *sums, const float *a, size_t down, size_t across,
                              const float *b, size_t depth)
{
    _Pragma("GCC unroll 2") for (size_t t = 0; t < depth; t++, a += across, b += SDP_LANES)
    {
        EACH_SUM(s)
        sums[s] += a[s / LINE * down] * READ(b + s % LINE * FLOATS);
    }
}

static void form_products(const float *v, int32_t m, int32_t rank, int32_t panel, float *tiles)
{
    const size_t size = (size_t)rank * SDP_LANES;
    const size_t rows = (size_t)min64(SDP_LANES, m - panel * SDP_LANES);
    for (int32_t other = 0; other <= panel; other++) {
        for (size_t h = 0; h < rows; h += HEIGHT) {
            floats sums[SUMS] = {{0}};
            accumulate(sums, v + (size_t)panel * size + h, 1, SDP_LANES, v + (size_t)other * size,
                       (size_t)rank);
            EACH_SUM(s)
            AT(tiles + tile_at(panel, other) + h * SDP_LANES + s * FLOATS) = sums[s];
        }
    }
}

ALWAYS_INLINE void zip_rows(floats *rows)
{
    floats zipped[FLOATS];
    UNROLLED
    for (size_t k = 0; k < FLOATS / 2; k++) {
        zipped[2 * k] = ZIP_LOW(rows[k], rows[k + FLOATS / 2]);
        zipped[2 * k + 1] = ZIP_HIGH(rows[k], rows[k + FLOATS / 2]);
    }
    UNROLLED
    for (size_t k = 0; k < FLOATS; k++)
        rows[k] = zipped[k];
}

static void transpose(const float *tile, float *out, size_t stride)
{
    for (size_t i = 0; i < SDP_LANES; i += FLOATS) {
        for (size_t j = 0; j < SDP_LANES; j += FLOATS) {
            floats rows[FLOATS];
            UNROLLED
            for (size_t k = 0; k < FLOATS; k++)
                rows[k] = READ(tile + (i + k) * SDP_LANES + j);
            UNROLLED
            for (int32_t round = 0; round < ZIP_ROUNDS; round++)
                zip_rows(rows);
            UNROLLED
            for (size_t k = 0; k < FLOATS; k++)
                AT(out + (j + k) * stride + i) = rows[k];
        }
    }
}

static void unpack(const float *tiles, int32_t panel, float *x, int32_t stride)
{
    const size_t width = (size_t)stride, i = (size_t)panel * SDP_LANES;
    for (size_t j = 0; j <= i; j += SDP_LANES) {
        const float *const tile = tiles + tile_at(panel, 0) + j * SDP_LANES;
        transpose(tile, x + j * width + i, width);
        for (size_t h = 0; h < SDP_LANES; h++)
            memcpy(x + (i + h) * width + j, tile + h * SDP_LANES, SDP_LANES * sizeof *x);
    }
}

/* The tile of the whole symmetric matrix, which is built in `room` unless it is stored. */
static const float *whole_tile(const float *tiles, int32_t row, int32_t column, float *room)
{
    if (row > column)
        return tiles + tile_at(row, column);
    const float *const mirror = tiles + tile_at(column, row);
    transpose(mirror, room, SDP_LANES);
    for (size_t k = 0; row == column && k < TILE; k += FLOATS)
        AT(room + k) += READ(mirror + k);
    return room;
}

ALWAYS_INLINE void project(float *pull, const float *v, size_t size, float *along)
{
    for (size_t lane = 0; lane < SDP_LANES; lane += FLOATS) {
        floats even = {0}, odd = {0};
        for (size_t k = lane; k < size; k += 2 * SDP_LANES) {
            even += READ(pull + k) * READ(v + k);
            odd += READ(pull + k + SDP_LANES) * READ(v + k + SDP_LANES);
        }
        const floats product = even + odd;
        AT(along + lane) = product;
        for (size_t k = lane; k < size; k += SDP_LANES)
            AT(pull + k) -= product * READ(v + k);
    }
}

static void multiply(const gradient_terms *terms, int32_t panel, float *pull, float *along)
{
    const size_t size = (size_t)terms->rank * SDP_LANES;
    const float *const v = terms->v, *const origin = terms->origin + (size_t)panel * size;
    const int32_t m = terms->m;
    const int32_t panels = round_to_lanes(m) / SDP_LANES;
    float room[TILES_AT_ONCE][TILE] __attribute__((aligned(64)));
    const float *column[TILES_AT_ONCE];
    for (int32_t first = 0; first < panels; first += TILES_AT_ONCE) {
        const int32_t count = (int32_t)min64(TILES_AT_ONCE, panels - first);
        for (int32_t k = 0; k < count; k++)
            column[k] = whole_tile(terms->tiles, first + k, panel, room[k]);
        for (size_t at = 0; at < size; at += HEIGHT * SDP_LANES) {
            floats sums[SUMS];
            EACH_SUM(s)
            {
                const float push = terms->push[at / SDP_LANES + s / LINE];
                if (first == 0)
                    sums[s] = push * READ(origin + at + s * FLOATS);
                else
                    sums[s] = READ(pull + at + s * FLOATS);
            }
            for (int32_t k = 0; k < count; k++) {
                const float *const a = v + (size_t)(first + k) * size + at;
                const int32_t left = m - (first + k) * SDP_LANES;
                if (left >= SDP_LANES)
                    accumulate(sums, a, SDP_LANES, 1, column[k], SDP_LANES);
                else
                    accumulate(sums, a, SDP_LANES, 1, column[k], (size_t)left);
            }
            EACH_SUM(s)
            AT(pull + at + s * FLOATS) = sums[s];
        }
    }
    project(pull, v + (size_t)panel * size, size, along);
}

static void column_products(const float *a, const float *b, int32_t panels, int32_t rank,
                            int32_t first, float *products)
{
    floats sums[RANK_STEP] = {{0}};
    for (int32_t panel = 0; panel < panels; panel++) {
        const size_t at = (size_t)(panel * rank + first) * SDP_LANES;
        for (size_t lane = at; lane < at + SDP_LANES; lane += FLOATS) {
            UNROLLED
            for (size_t k = 0; k < RANK_STEP; k++)
                sums[k] += READ(a + lane + k * SDP_LANES) * READ(b + lane + k * SDP_LANES);
        }
    }
    UNROLLED
    for (size_t k = 0; k < RANK_STEP; k++)
        products[k] = total(sums[k]);
}

static void move(float *v, float *norms, int32_t rank, float length, const float *scales,
                 const float *step)
{
    const size_t size = (size_t)rank * SDP_LANES;
    for (size_t lane = 0; lane < SDP_LANES; lane += FLOATS) {
        const floats norm = READ(norms + lane);
        floats squares = {0};
        for (size_t k = lane; k < size; k += SDP_LANES) {
            const floats moved = norm * READ(v + k) + length * READ(scales + k) * READ(step + k);
            AT(v + k) = moved;
            squares += moved * moved;
        }
        for (size_t k = 0; k < FLOATS; k++)
            norms[lane + k] = sqrtf(squares[k] + 1e-30F);
        const floats inverse = 1 / READ(norms + lane);
        for (size_t k = lane; k < size; k += SDP_LANES)
            AT(v + k) *= inverse;
    }
}

static void scale_gradient(const float *pull, const float *norms, const float *scales,
                           const float *origin, int32_t rank, float *gradient, float *change)
{
    const size_t size = (size_t)rank * SDP_LANES;
    for (size_t lane = 0; lane < SDP_LANES; lane += FLOATS) {
        floats product = {0}, squares = {0};
        for (size_t k = lane; k < size; k += SDP_LANES) {
            const floats normal = READ(scales + k) * READ(origin + k);
            product += normal * (READ(scales + k) * READ(pull + k));
            squares += normal * normal;
        }
        const floats excess = product / (squares + 1e-30F), inverse = 1 / READ(norms + lane);
        for (size_t k = lane; k < size; k += SDP_LANES) {
            const floats scaled =
                inverse * READ(scales + k) * (READ(pull + k) - excess * READ(origin + k));
            AT(change + k) = READ(gradient + k) - scaled;
            AT(gradient + k) = scaled;
        }
    }
}

/* A step of the power method on V'V, and Householder's reflection of its outcome onto the axis. */
static void align(float *v, int32_t panels, int32_t rank, int32_t axis)
{
    const size_t size = (size_t)rank * SDP_LANES, count = (size_t)(rank - axis);
    float *const first = v + (size_t)axis * SDP_LANES, *const end = v + (size_t)panels * size;
    float normal[MAX_RANK], squares = 0;
    for (size_t t = 0; t < count; t++) {
        floats product = {0};
        for (const float *line = first; line < end; line += size)
            for (size_t lane = 0; lane < SDP_LANES; lane += FLOATS)
                product += READ(line + lane) * READ(line + t * SDP_LANES + lane);
        normal[t] = total(product);
        squares += normal[t] * normal[t];
    }
    if (count < 2 || !(squares > 1e-12F))
        return;
    normal[0] += sqrtf(squares);
    const float factor = 1 / (sqrtf(squares) * normal[0]);
    for (size_t panel = 0; panel < (size_t)panels; panel++) {
        for (size_t lane = 0; lane < SDP_LANES; lane += FLOATS) {
            float *const line = first + panel * size + lane;
            floats product = {0};
            for (size_t t = 0; t < count; t++)
                product += normal[t] * READ(line + t * SDP_LANES);
            for (size_t t = 0; t < count; t++)
                AT(line + t * SDP_LANES) -= normal[t] * (factor * product);
        }
    }
}

static float dot(const float *a, const float *b, size_t length)
{
    floats sums[4] = {{0}};
    for (size_t k = 0; k < length; k += 4 * FLOATS) {
        UNROLLED
        for (size_t p = 0; p < 4; p++)
            sums[p] += READ(a + k + p * FLOATS) * READ(b + k + p * FLOATS);
    }
    return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

static void combine(float *out, const float *const *terms, const float *factors, int32_t count,
                    size_t length)
{
    for (size_t k = 0; k < length; k += SUMS * FLOATS) {
        floats sums[SUMS] = {{0}};
        for (int32_t t = 0; t < count; t++) {
            EACH_SUM(s)
            sums[s] += factors[t] * READ(terms[t] + k + s * FLOATS);
        }
        EACH_SUM(s)
        AT(out + k + s * FLOATS) = sums[s];
    }
}
