/* The mixing method in one precision. kernels_table.h includes it once for each. */
#define WIDTH ((size_t)VECTOR_BYTES / sizeof(real))

/* Two edges at a time, so that short rows do not wait for each sum. */
ALWAYS_INLINE void NAMED(gather)(const mixing_step *step, int32_t i, const real *v, size_t rank,
                                 size_t vectors, reals *out)
{
    const spin_graph *const g = step->graph;
    reals even[4] = {{0}}, odd[4] = {{0}};
    size_t k = g->start[i];
    for (; k + 1 < g->start[i + 1]; k += 2) {
        const reals *const first = (const reals *)(v + (size_t)g->column[k] * rank);
        const reals *const second = (const reals *)(v + (size_t)g->column[k + 1] * rank);
        UNROLLED
        for (size_t p = 0; p < vectors; p++) {
            even[p] += (real)WEIGHTS(step)[k] * first[p];
            odd[p] += (real)WEIGHTS(step)[k + 1] * second[p];
        }
    }
    if (k < g->start[i + 1]) {
        const reals *const last = (const reals *)(v + (size_t)g->column[k] * rank);
        UNROLLED
        for (size_t p = 0; p < vectors; p++)
            even[p] += (real)WEIGHTS(step)[k] * last[p];
    }
    UNROLLED
    for (size_t p = 0; p < vectors; p++)
        out[p] = even[p] + odd[p];
}

ALWAYS_INLINE void NAMED(gather_row)(const mixing_step *step, int32_t i, size_t rank, reals *pull)
{
    const real *const v = step->v;
    size_t p = 0;
    for (; p + 4 <= rank / WIDTH; p += 4)
        NAMED(gather)(step, i, v + p * WIDTH, rank, 4, pull + p);
    if (rank / WIDTH - p == 3)
        NAMED(gather)(step, i, v + p * WIDTH, rank, 3, pull + p);
    else if (rank / WIDTH - p == 2)
        NAMED(gather)(step, i, v + p * WIDTH, rank, 2, pull + p);
    else if (rank / WIDTH - p == 1)
        NAMED(gather)(step, i, v + p * WIDTH, rank, 1, pull + p);
}

/* The totals, roots and divisions of up to SDP_LANES vertices are taken together. */
typedef struct {
    size_t count, padded, vectors;
    reals *own[SDP_LANES];
    real along[SDP_LANES];
    reals pulls[SDP_LANES * MAX_RANK / WIDTH] __attribute__((aligned(VECTOR_BYTES)));
} NAMED(batch);

ALWAYS_INLINE void NAMED(measure)(const mixing_step *step, const int32_t *vertices,
                                  const NAMED(batch) * b)
{
    reals rests[SDP_LANES] = {{0}};
    real across[SDP_LANES];
    for (size_t r = 0; r < b->count; r++) {
        for (size_t p = 0; p < b->vectors; p++) {
            const reals rest = b->pulls[r * b->vectors + p] - b->along[r] * b->own[r][p];
            rests[r] += rest * rest;
        }
    }
    NAMED(totals)(rests, b->padded, across);
    for (size_t r = 0; r < b->count; r++) {
        step->along[vertices[r]] = b->along[r];
        step->across[vertices[r]] = across[r];
    }
}

ALWAYS_INLINE void NAMED(mix_batch)(const mixing_step *step, const int32_t *vertices, size_t count,
                                    size_t rank)
{
    const size_t vectors = rank / WIDTH;
    NAMED(batch) b;
    b.count = count;
    b.padded = (count + WIDTH - 1) / WIDTH * WIDTH;
    b.vectors = vectors;
    reals products[3][SDP_LANES] __attribute__((aligned(VECTOR_BYTES)));
    for (size_t r = 0; r < b.padded; r++) {
        reals *const pull = b.pulls + r * vectors, product = {0}, square = {0}, own_square = {0};
        if (r < count) {
            const reals *const own = b.own[r] = (reals *)step->v + (size_t)vertices[r] * vectors;
            NAMED(gather_row)(step, vertices[r], rank, pull);
            for (size_t p = 0; p < vectors; p++) {
                product += pull[p] * own[p];
                square += pull[p] * pull[p];
                own_square += own[p] * own[p];
            }
        }
        products[0][r] = product;
        products[1][r] = square;
        products[2][r] = own_square;
    }
    NAMED(totals)(products[0], b.padded, b.along);
    if (step->momentum < 0) {
        NAMED(measure)(step, vertices, &b);
        return;
    }
    real squares[SDP_LANES], own_squares[SDP_LANES], toward[SDP_LANES], keep[SDP_LANES];
    NAMED(totals)(products[1], b.padded, squares);
    NAMED(totals)(products[2], b.padded, own_squares);
    const real back = (real)step->momentum, forth = 1 + back;
    for (size_t r = 0; r < b.padded; r++) {
        const real inverse = 1 / ROOT(squares[r] + (real)1e-36), cosine = b.along[r] * inverse;
        const real scale =
            1 / ROOT(forth * forth - 2 * forth * back * cosine + back * back * own_squares[r]);
        /* A vertex that nothing pulls stays. */
        toward[r] = squares[r] > (real)1e-20 ? forth * scale * inverse : 0;
        keep[r] = squares[r] > (real)1e-20 ? -back * scale : 1;
    }
    for (size_t r = 0; r < count; r++)
        for (size_t p = 0; p < vectors; p++)
            b.own[r][p] = toward[r] * b.pulls[r * vectors + p] + keep[r] * b.own[r][p];
}

static void NAMED(mix)(const mixing_step *shared, const int32_t *vertices, int32_t count)
{
    /* Copies, which the stores to V cannot change. */
    const spin_graph g = *shared->graph;
    mixing_step step = *shared;
    step.graph = &g;
    for (int32_t first = 0; first < count; first += SDP_LANES) {
        const size_t batch = (size_t)min64(SDP_LANES, count - first);
        if (step.rank == SDP_LANES)
            NAMED(mix_batch)(&step, vertices + first, batch, SDP_LANES);
        else if (step.rank == 2 * SDP_LANES)
            NAMED(mix_batch)(&step, vertices + first, batch, 2 * SDP_LANES);
        else
            NAMED(mix_batch)(&step, vertices + first, batch, (size_t)step.rank);
    }
}

#undef WIDTH
#undef real
#undef reals
#undef NAMED
#undef WEIGHTS
#undef ROOT
