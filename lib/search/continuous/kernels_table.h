/* The template of MULTIPLY_BATCH, for vectors of VECTOR_BYTES. */

typedef float floats __attribute__((vector_size(VECTOR_BYTES), may_alias));

enum {
    PARTS = sizeof(batch) / VECTOR_BYTES,
    /* Sums that grow side by side, so that none waits for its last addition. */
    CHAINS = 4,
    ROWS_AT_ONCE = PANEL / PARTS,
};

#define UNROLLED _Pragma("GCC unroll 16")

static inline void add_scaled(floats *sum, float factor, const batch *x)
{
    UNROLLED
    for (size_t part = 0; part < PARTS; part++)
        sum[part] += factor * ((const floats *)x)[part];
}

static void multiply_sparse(const float_matrix *m, const batch *x, batch *y)
{
    const float *const entries = m->entries;
    const int32_t *const column = m->column;
    for (int32_t i = 0; i < m->n; i++) {
        floats sums[CHAINS][PARTS] = {0};
        size_t k = m->start[i];
        const size_t end = m->start[i + 1];
        for (; k + CHAINS <= end; k += CHAINS) {
            UNROLLED
            for (size_t c = 0; c < CHAINS; c++)
                add_scaled(sums[c], entries[k + c], &x[column[k + c]]);
        }
        for (; k < end; k++)
            add_scaled(sums[0], entries[k], &x[column[k]]);
        UNROLLED
        for (size_t part = 0; part < PARTS; part++)
            ((floats *)&y[i])[part] =
                (sums[0][part] + sums[1][part]) + (sums[2][part] + sums[3][part]);
    }
}

static void multiply_dense(const float_matrix *m, const batch *x, batch *y)
{
    const size_t n = (size_t)m->n;
    for (size_t first = 0; first < n; first += ROWS_AT_ONCE) {
        const float *const panel = m->entries + first / PANEL * PANEL * n + first % PANEL;
        floats sums[ROWS_AT_ONCE][PARTS] = {0};
        for (size_t j = 0; j < n; j++) {
            UNROLLED
            for (size_t row = 0; row < ROWS_AT_ONCE; row++)
                add_scaled(sums[row], panel[j * PANEL + row], &x[j]);
        }
        UNROLLED
        for (size_t k = 0; k < (size_t)ROWS_AT_ONCE * PARTS; k++)
            ((floats *)&y[first])[k] = sums[k / PARTS][k % PARTS];
    }
}

void MULTIPLY_BATCH(const float_matrix *m, const batch *x, batch *y)
{
    if (m->column != NULL)
        multiply_sparse(m, x, y);
    else
        multiply_dense(m, x, y);
}
