/* The template of the replica_kernels, for lanes of FIELD_BITS. Fields are summed afresh at each
 * visit: with 32 replicas nearly every visit flips some lane, so keeping them would cost more. */

#define NAME(name) JOIN(name, _, FIELD_BITS)
#define SCALAR JOIN(int, FIELD_BITS, _t)
#define VECTOR NAME(vector)
#define GROUP NAME(group)
#define GROUP_BYTES (REPLICAS * FIELD_BITS / 8)
#define PART_BYTES (VECTOR_BYTES < GROUP_BYTES ? VECTOR_BYTES : GROUP_BYTES)
#define PARTS (GROUP_BYTES / PART_BYTES)
#define EACH_PART(p) UNROLLED for (int32_t p = 0; (p) < PARTS; (p)++)

typedef SCALAR VECTOR __attribute__((vector_size(PART_BYTES), aligned(1), may_alias));

/* One lane for each replica. */
typedef union {
    VECTOR part[PARTS];
    SCALAR lane[REPLICAS];
} GROUP;

#if FIELD_BITS == 8

/* Minus the number of these variables that are on. There must be at most 128. */
ALWAYS_INLINE GROUP NAME(tally)(const SCALAR *state, const uint32_t *neighbours, uint32_t count)
{
    GROUP sum;
    EACH_PART (p)
        sum.part[p] = (VECTOR){0};
    const uint32_t *const end = neighbours + count;
    for (; neighbours + 4 <= end; neighbours += 4) {
        EACH_PART (p)
            sum.part[p] += (((const VECTOR *)(state + neighbours[0]))[p] +
                            ((const VECTOR *)(state + neighbours[1]))[p]) +
                           (((const VECTOR *)(state + neighbours[2]))[p] +
                            ((const VECTOR *)(state + neighbours[3]))[p]);
    }
    for (; neighbours < end; neighbours++) {
        EACH_PART (p)
            sum.part[p] += ((const VECTOR *)(state + *neighbours))[p];
    }
    return sum;
}

static void NAME(wide_fields)(const replica_graph *g, const SCALAR *state, replica_row row,
                              size_t first, int32_t fields[restrict REPLICAS])
{
    for (int32_t k = 0; k < REPLICAS; k++)
        fields[k] = row.linear;
    for (uint32_t at = 0; at < row.degree;) {
        const uint32_t left = (at < row.positive ? row.positive : row.degree) - at;
        const uint32_t count = left < INT8_MAX ? left : INT8_MAX;
        const int16_t weight = (int16_t)(at < row.positive ? g->unit_weight : -g->unit_weight);
        const GROUP sum = NAME(tally)(state, g->neighbours + first + at, count);
        for (int32_t k = 0; k < REPLICAS; k++)
            fields[k] -= (int16_t)(weight * sum.lane[k]);
        at += count;
    }
}

ALWAYS_INLINE GROUP NAME(fields)(const replica_graph *g, const SCALAR *state, replica_row row,
                                 size_t first)
{
    GROUP field;
    if (__builtin_expect(row.hub, false)) {
        /* Clamping loses nothing, as every limit lies inside the lanes' range. */
        int32_t wide[REPLICAS];
        GROUP clamped;
        NAME(wide_fields)(g, state, row, first, wide);
        for (int32_t k = 0; k < REPLICAS; k++) {
            const int32_t capped = wide[k] < INT8_MAX ? wide[k] : INT8_MAX;
            clamped.lane[k] = (SCALAR)(capped > -INT8_MAX ? capped : -INT8_MAX);
        }
        EACH_PART (p)
            field.part[p] = clamped.part[p];
        return field;
    }
    const uint32_t *const neighbours = g->neighbours + first;
    const GROUP up = NAME(tally)(state, neighbours, row.positive);
    const GROUP down = NAME(tally)(state, neighbours + row.positive, row.degree - row.positive);
    EACH_PART (p) {
        const VECTOR net = down.part[p] - up.part[p];
        field.part[p] = net + (SCALAR)row.linear + (net & (SCALAR)(1 - g->unit_weight));
    }
    return field;
}

#else

ALWAYS_INLINE GROUP NAME(fields)(const replica_graph *g, const SCALAR *state, replica_row row,
                                 size_t first)
{
    GROUP field;
    EACH_PART (p)
        field.part[p] = (VECTOR){0} + (SCALAR)row.linear;
    for (size_t k = first; k < first + row.degree; k++) {
        const VECTOR *const on = (const VECTOR *)(state + g->neighbours[k]);
        const SCALAR weight = ((const SCALAR *)g->weights)[k];
        EACH_PART (p)
            field.part[p] += on[p] & weight;
    }
    return field;
}

#endif

static void NAME(sweep)(const replica_graph *graph, void *lanes, const metropolis_view *noise)
{
    const replica_graph g = *graph;
    const SCALAR *const limits = noise->limits;
    SCALAR *const state = lanes;
    uint32_t salt = noise->salt;
    size_t first = 0;
    for (ptrdiff_t i = 0; i < g.n && (i == 0 || !cancel_requested(RUN_WORK));) {
        for (const ptrdiff_t end = i + REPLICA_RUN < g.n ? i + REPLICA_RUN : g.n; i < end; i++) {
            const replica_row row = g.rows[i];
            const GROUP field = NAME(fields)(&g, state, row, first);
            first += row.degree;
            salt = salt * 747796405U + 2891336453U;
            const VECTOR *const limit = (const VECTOR *)(limits + noise_place(salt));
            VECTOR *const on = (VECTOR *)(state + i * REPLICAS);
            EACH_PART (p)
                on[p] ^= ((field.part[p] ^ on[p]) - on[p]) > limit[p];
        }
    }
}

/* The score is half the sum of field + linear over the variables that are on. */
static void NAME(score)(const replica_graph *g, const void *lanes, int64_t scores[REPLICAS])
{
    const SCALAR *const state = lanes;
    int64_t twice[REPLICAS] = {0};
    size_t first = 0;
    for (ptrdiff_t i = 0; i < g->n; i++) {
        if (i % REPLICA_RUN == REPLICA_RUN - 1 && cancel_requested(RUN_WORK))
            break;
        const replica_row row = g->rows[i];
        const GROUP field = NAME(fields)(g, state, row, first);
        int32_t wide[REPLICAS];
        for (int32_t k = 0; k < REPLICAS; k++)
            wide[k] = field.lane[k];
#if FIELD_BITS == 8
        if (row.hub)
            NAME(wide_fields)(g, state, row, first, wide);
#endif
        for (int32_t k = 0; k < REPLICAS; k++)
            twice[k] += (wide[k] + row.linear) & state[i * REPLICAS + k];
        first += row.degree;
    }
    for (int32_t k = 0; k < REPLICAS; k++)
        scores[k] = twice[k] / 2;
}

#undef NAME
#undef SCALAR
#undef VECTOR
#undef GROUP
#undef GROUP_BYTES
#undef PART_BYTES
#undef PARTS
#undef EACH_PART
#undef FIELD_BITS
