/* The kernel of gray.c, for one type. The includer defines GRAY_BITS and VECTOR_BYTES. */

static bool JOIN(add_and_exceed_, GRAY_BITS, )(void *table, const void *row, size_t count,
                                               bool subtract, int64_t limit)
{
    typedef JOIN(int, GRAY_BITS, _t) scalar;
    typedef scalar vector __attribute__((vector_size(VECTOR_BYTES), may_alias));
    enum { WIDTH = VECTOR_BYTES / sizeof(scalar) };
    vector *const entries = table;
    const vector *const steps = row;
    /* An entry beyond the limit leaves its sign bit here. */
    vector margins = {0};
    if (subtract) {
#pragma GCC unroll 8
        for (size_t v = 0; v < count / WIDTH; v++)
            margins |= (scalar)limit - (entries[v] -= steps[v]);
    } else {
#pragma GCC unroll 8
        for (size_t v = 0; v < count / WIDTH; v++)
            margins |= (scalar)limit - (entries[v] += steps[v]);
    }
    scalar all = 0;
    for (size_t k = 0; k < WIDTH; k++)
        all |= margins[k];
    return all < 0;
}

#undef GRAY_BITS
