/* The template of the walk_kernels, for rows of ROW_BITS and fields of FIELD_BITS. */

#define NAME(name) JOIN(name, _, JOIN(ROW_BITS, _, FIELD_BITS))
#define ENTRY JOIN(int, ROW_BITS, _t)
#define SCALAR JOIN(int, FIELD_BITS, _t)
#define LEAST JOIN(INT, FIELD_BITS, _MIN)
#define VECTOR NAME(vector)
#define LANES (8 * VECTOR_BYTES / FIELD_BITS)
#define PARTS (BLOCK / LANES)

typedef SCALAR VECTOR __attribute__((vector_size(VECTOR_BYTES), may_alias));

ALWAYS_INLINE VECTOR NAME(spread)(int64_t value)
{
    return (VECTOR){0} + (SCALAR)value;
}

ALWAYS_INLINE VECTOR NAME(greater)(VECTOR a, VECTOR b)
{
    return (VECTOR)APPLY(MAXIMUM, FIELD_BITS, a, b);
}

ALWAYS_INLINE VECTOR NAME(lesser)(VECTOR a, VECTOR b)
{
    return (VECTOR)APPLY(MINIMUM, FIELD_BITS, a, b);
}

ALWAYS_INLINE bool NAME(any_equal)(VECTOR a, VECTOR b)
{
#ifdef EQUAL_BITS
    return APPLY(EQUAL_BITS, FIELD_BITS, a, b) != 0;
#else
    return ANY_LANE(a == b);
#endif
}

ALWAYS_INLINE VECTOR NAME(gains)(walk_arrays a, ptrdiff_t v, VECTOR field)
{
#ifdef NEGATE_WHERE
    return (VECTOR)APPLY(NEGATE_WHERE, FIELD_BITS, a.on_bits, v, field);
#else
    const VECTOR on = ((const VECTOR *)a.on)[v];
    return (field ^ on) - on;
#endif
}

ALWAYS_INLINE VECTOR NAME(unless_tabu)(walk_arrays a, ptrdiff_t v, VECTOR merit)
{
#ifdef REPLACE_WHERE
    return (VECTOR)APPLY(REPLACE_WHERE, FIELD_BITS, a.tabu_bits, v, merit, NAME(spread)(LEAST));
#else
    return NAME(lesser)(merit, ((const VECTOR *)a.tabu_mask)[v]);
#endif
}

/* What a pick maximises: the gain or, given a band, minus the gain's distance from it. */
ALWAYS_INLINE VECTOR NAME(merits)(walk_arrays a, ptrdiff_t v, VECTOR field, const band *wanted,
                                  pick_side only)
{
    VECTOR merit = NAME(gains)(a, v, field);
    if (wanted != NULL) {
        merit = NAME(lesser)(merit - NAME(spread)(wanted->low), NAME(spread)(wanted->high) - merit);
        merit = NAME(lesser)(merit, NAME(spread)(0));
    }
    if (only != SIDE_ANY)
        merit = NAME(lesser)(merit, ((const VECTOR *)a.on)[v] ^ NAME(spread)(LEAST ^ only));
    return NAME(unless_tabu)(a, v, merit);
}

ALWAYS_INLINE VECTOR NAME(update)(walk_arrays a, ptrdiff_t v, const ENTRY *row, bool subtract)
{
    VECTOR *const field = (VECTOR *)a.field + v;
    const VECTOR change = (VECTOR)APPLY(WIDEN, ROW_BITS, FIELD_BITS, row + v * LANES);
    const VECTOR updated = subtract ? *field - change : *field + change;
    *field = updated;
    return updated;
}

ALWAYS_INLINE void NAME(update_all)(walk_arrays a, const ENTRY *row, bool subtract)
{
    for (ptrdiff_t block = 0; block < a.blocks; block++) {
        UNROLLED
        for (ptrdiff_t part = 0; part < PARTS; part++)
            NAME(update)(a, block * PARTS + part, row, subtract);
    }
}

static void NAME(add_row)(const walk_arrays *a, const void *row, bool subtract)
{
    if (subtract)
        NAME(update_all)(*a, row, true);
    else
        NAME(update_all)(*a, row, false);
}

/* Adds `rows[0]` to `rows[ROW_GROUP - 1]`, and meanwhile asks for those at `next`. */
ALWAYS_INLINE void NAME(update_by_group)(walk_arrays a, const void *const *rows,
                                         const void *const *next, bool subtract)
{
    const ENTRY *row[ROW_GROUP];
    const char *coming[ROW_GROUP];
    UNROLLED
    for (int32_t k = 0; k < ROW_GROUP; k++) {
        row[k] = rows[k];
        coming[k] = next[k];
    }
    for (ptrdiff_t block = 0; block < a.blocks; block++) {
        UNROLLED
        for (int32_t k = 0; k < ROW_GROUP; k++)
            __builtin_prefetch(coming[k] + block * BLOCK * (ROW_BITS / 8), 0, 2);
        UNROLLED
        for (ptrdiff_t part = 0; part < PARTS; part++) {
            const ptrdiff_t v = block * PARTS + part;
            VECTOR change = {0};
            UNROLLED
            for (int32_t k = 0; k < ROW_GROUP; k++)
                change += (VECTOR)APPLY(WIDEN, ROW_BITS, FIELD_BITS, row[k] + v * LANES);
            VECTOR *const field = (VECTOR *)a.field + v;
            *field = subtract ? *field - change : *field + change;
        }
    }
}

static void NAME(add_rows)(const walk_arrays *a, const void *const *rows, int32_t count,
                           bool subtract)
{
    int32_t k = 0;
    for (; k + ROW_GROUP <= count; k += ROW_GROUP) {
        const int32_t next = k + 2 * ROW_GROUP <= count ? k + ROW_GROUP : count - ROW_GROUP;
        if (subtract)
            NAME(update_by_group)(*a, rows + k, rows + next, true);
        else
            NAME(update_by_group)(*a, rows + k, rows + next, false);
    }
    for (; k < count; k++)
        NAME(add_row)(a, rows[k], subtract);
}

/* Adds the row, if there is one, and notes the greatest merit in each lane of each block. */
ALWAYS_INLINE SCALAR NAME(scan)(walk_arrays a, window w, const band *wanted, bool updating,
                                const ENTRY *row, bool subtract)
{
    VECTOR top = NAME(spread)(LEAST);
    for (ptrdiff_t block = w.first; block < w.first + w.count; block++) {
        VECTOR peak = {0};
        UNROLLED
        for (ptrdiff_t part = 0; part < PARTS; part++) {
            const ptrdiff_t v = block * PARTS + part;
            const VECTOR field =
                updating ? NAME(update)(a, v, row, subtract) : ((const VECTOR *)a.field)[v];
            const VECTOR merit = NAME(merits)(a, v, field, wanted, w.side);
            peak = part == 0 ? merit : NAME(greater)(peak, merit);
        }
        ((VECTOR *)a.peaks)[block] = peak;
        top = NAME(greater)(top, peak);
    }
    SCALAR lanes[LANES], best = LEAST;
    __builtin_memcpy(lanes, &top, sizeof lanes);
    for (int32_t k = 0; k < LANES; k++)
        best = lanes[k] > best ? lanes[k] : best;
    return best;
}

/* Finds a variable that has the merit which scan() returned. */
ALWAYS_INLINE int32_t NAME(locate)(walk_arrays a, window w, const band *wanted, SCALAR merit)
{
    if (merit == LEAST)
        return -1;
    const VECTOR best = NAME(spread)(merit);
    const VECTOR *const peaks = a.peaks, *const end = peaks + w.first + w.count;
    const VECTOR *peak = peaks + w.first + w.turn / BLOCK;
    while (peak < end && !NAME(any_equal)(*peak, best))
        peak++;
    if (peak == end)
        for (peak = peaks + w.first; !NAME(any_equal)(*peak, best);)
            peak++;
    const ptrdiff_t block = peak - peaks;
    uint64_t ties = 0;
    UNROLLED
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        const ptrdiff_t v = block * PARTS + part;
        const VECTOR tied =
            NAME(merits)(a, v, ((const VECTOR *)a.field)[v], wanted, w.side) == best;
        ties |= APPLY(LANE_BITS, FIELD_BITS, tied) << (part * LANES);
    }
    const uint64_t later = ties & (UINT64_MAX << (w.turn % BLOCK));
    return (int32_t)block * BLOCK + __builtin_ctzll(later != 0 ? later : ties);
}

ALWAYS_INLINE int32_t NAME(update_and_pick)(walk_arrays a, const ENTRY *row, bool subtract,
                                            window w)
{
    const SCALAR best = subtract ? NAME(scan)(a, w, NULL, true, row, true)
                                 : NAME(scan)(a, w, NULL, true, row, false);
    return NAME(locate)(a, w, NULL, best);
}

/* Each branch on the side gets a loop of its own, so that the usual one pays nothing for it. */
static int32_t NAME(add_row_and_pick)(const walk_arrays *a, const void *row, bool subtract,
                                      window w)
{
    if (w.side == SIDE_ANY)
        return NAME(update_and_pick)(*a, row, subtract, (window){0, a->blocks, w.turn, SIDE_ANY});
    return NAME(update_and_pick)(*a, row, subtract, (window){0, a->blocks, w.turn, w.side});
}

static int32_t NAME(pick_best)(const walk_arrays *a, window w)
{
    const window any = {w.first, w.count, w.turn, SIDE_ANY};
    if (w.side == SIDE_ANY)
        return NAME(locate)(*a, any, NULL, NAME(scan)(*a, any, NULL, false, NULL, false));
    return NAME(locate)(*a, w, NULL, NAME(scan)(*a, w, NULL, false, NULL, false));
}

static int32_t NAME(pick_nearest)(const walk_arrays *a, window w, band wanted)
{
    w.side = SIDE_ANY;
    return NAME(locate)(*a, w, &wanted, NAME(scan)(*a, w, &wanted, false, NULL, false));
}

static int32_t NAME(next_accepted)(const walk_arrays *arrays, int32_t from,
                                   const metropolis_view *noise)
{
    typedef JOIN(uint, FIELD_BITS, _t) unsigned_vector __attribute__((vector_size(VECTOR_BYTES)));
    const walk_arrays a = *arrays;
    uint64_t ahead = UINT64_MAX << (from % BLOCK);
    for (ptrdiff_t block = from / BLOCK; block < a.blocks; block++, ahead = UINT64_MAX) {
        const int16_t *const limits =
            (const int16_t *)noise->limits + noise_place(noise->salt * (2 * (uint32_t)block + 1));
        uint64_t accepted = 0;
        UNROLLED
        for (ptrdiff_t part = 0; part < PARTS; part++) {
            const ptrdiff_t v = block * PARTS + part;
            VECTOR limit = (VECTOR)APPLY(WIDEN, 16, FIELD_BITS, limits + part * LANES);
            if (FIELD_BITS > 16)
                limit = (VECTOR)((unsigned_vector)limit << noise->shift);
            const VECTOR passed = NAME(gains)(a, v, ((const VECTOR *)a.field)[v]) > limit;
            accepted |= APPLY(LANE_BITS, FIELD_BITS, passed) << (part * LANES);
        }
        if ((accepted & ahead) != 0)
            return (int32_t)block * BLOCK + __builtin_ctzll(accepted & ahead);
    }
    return a.blocks * BLOCK;
}

static bool NAME(fields_within)(const walk_arrays *a, int64_t limit)
{
    const VECTOR *const field = a->field;
    VECTOR low = {0}, high = {0};
    for (ptrdiff_t v = 0; v < (ptrdiff_t)a->blocks * PARTS; v++) {
        low = NAME(lesser)(low, field[v]);
        high = NAME(greater)(high, field[v]);
    }
    const VECTOR outside = (high > NAME(spread)(limit)) | (low < NAME(spread)(-limit));
    return !ANY_LANE(outside);
}

static void NAME(advance)(const walk_arrays *a, const particles *state, uint64_t *signs)
{
    typedef float reals __attribute__((vector_size(VECTOR_BYTES), may_alias));
    enum { REALS = VECTOR_BYTES / sizeof(float) };
    const particles p = *state;
    const SCALAR *restrict const field = a->field;
    float *restrict const position = p.position, *restrict const velocity = p.velocity;
    for (ptrdiff_t block = 0; block < a->blocks; block++) {
        for (ptrdiff_t i = block * BLOCK; i < (block + 1) * BLOCK; i++) {
            const float speed = velocity[i] + (p.drive * (float)field[i] - p.spring * position[i]);
            const float place = position[i] + speed;
            const bool inside = __builtin_fabsf(place) <= 1;
            velocity[i] = inside ? speed : 0;
            position[i] = inside ? place : __builtin_copysignf(1, place);
        }
        uint64_t above = 0;
        UNROLLED
        for (ptrdiff_t part = 0; part < BLOCK / REALS; part++)
            above |= LANE_BITS(32, ((reals *)(position + block * BLOCK))[part] > 0)
                     << (part * REALS);
        signs[block] = above;
    }
}

#undef NAME
#undef ENTRY
#undef SCALAR
#undef LEAST
#undef VECTOR
#undef LANES
#undef PARTS
#undef ROW_BITS
#undef FIELD_BITS
