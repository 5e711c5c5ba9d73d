/* The table_kernel for one size of entry. sweep_table.c includes it once for each. */

typedef UNSIGNED NAMED(vector) __attribute__((vector_size(SWEEP_VECTOR_BYTES), may_alias));
typedef SIGNED NAMED(signed_vector) __attribute__((vector_size(SWEEP_VECTOR_BYTES)));
#define VECTOR NAMED(vector)

/* What all chunks of a step have in common. */
typedef struct {
    VECTOR fields[CHUNK_VECTORS]; /* on the vertex, from the places within a chunk */
    VECTOR turned[CHUNK_VECTORS]; /* all ones where its spin is -1 */
    VECTOR to_heir;
    size_t vectors;
    size_t partner; /* the exclusive or that flips the vertex in the number of a vector */
} NAMED(pattern);

static inline VECTOR NAMED(greater)(VECTOR a, VECTOR b)
{
    const VECTOR lead = a - b;
    return a - (lead & (VECTOR)((NAMED(signed_vector))lead < 0));
}

/* Each entry of `own` has its partner in `other`, which may be the same chunk. */
static inline __attribute__((always_inline)) void
NAMED(combine)(const NAMED(pattern) * p, VECTOR *own, VECTOR *other, UNSIGNED field, size_t bytes)
{
    const VECTOR heir = p->to_heir;
    const size_t vectors = p->vectors, partner = p->partner;
    /* Within one chunk, a pair is visited from the side that lacks this bit. */
    const size_t skipped = own == other ? partner & -partner : 0;
    for (size_t i = 0; i < vectors; i = (i + 1 + skipped) & ~skipped) {
        const VECTOR gain = ((p->fields[i] + field) ^ p->turned[i]) - p->turned[i];
        const VECTOR a = own[i] + gain;
        const VECTOR b = (VECTOR)exchange_bytes((words)other[i ^ partner], bytes) - gain;
        if (bytes == 0 || skipped != 0 || own != other)
            other[i ^ partner] =
                (VECTOR)exchange_bytes((words)NAMED(greater)(a - heir, b + heir), bytes);
        own[i] = NAMED(greater)(a + heir, b - heir);
    }
}

static void NAMED(eliminate)(void *table, size_t entries, const table_step *step)
{
    const size_t lanes = SWEEP_VECTOR_BYTES / sizeof(UNSIGNED);
    const size_t size = entries < lanes * CHUNK_VECTORS ? entries : lanes * CHUNK_VECTORS;
    const int32_t bits = __builtin_ctzll(size);
    const size_t own_bit = ((size_t)1 << step->place) / 2;
    const size_t flip = step->place == 0 ? entries - 1 : own_bit;
    NAMED(pattern) p;
    p.to_heir = (VECTOR){0} + (UNSIGNED)step->to_heir;
    p.vectors = size / lanes;
    p.partner = flip % size / lanes;
    UNSIGNED *const fields = (UNSIGNED *)p.fields, *const turned = (UNSIGNED *)p.turned;
    fields[0] = (UNSIGNED)(field_from(step, 0, 0) - field_from(step, bits + 1, 0));
    for (int32_t k = 0; k < bits; k++)
        for (size_t x = 0; x < (size_t)1 << k; x++)
            fields[((size_t)1 << k) + x] = fields[x] - (UNSIGNED)(2 * step->weights[k + 1]);
    for (size_t x = 0; x < size; x++)
        turned[x] = x & own_bit ? (UNSIGNED)-1 : 0;
    for (size_t chunk = 0; chunk < entries >> bits; chunk++) {
        const size_t mate = chunk ^ flip >> bits, bytes = flip % lanes * sizeof(UNSIGNED);
        if (mate < chunk)
            continue;
        VECTOR *const own = (VECTOR *)table + chunk * p.vectors;
        VECTOR *const other = (VECTOR *)table + mate * p.vectors;
        const UNSIGNED field = (UNSIGNED)field_from(step, bits + 1, chunk);
        if (bytes == 0)
            NAMED(combine)(&p, own, other, field, 0);
        else
            NAMED(combine)(&p, own, other, field, bytes);
    }
}

static int64_t NAMED(difference)(const void *table, size_t a, size_t b)
{
    const UNSIGNED *const entries = table;
    return (SIGNED)(UNSIGNED)(entries[a] - entries[b]);
}

static const table_kernel NAMED(kernel) = {sizeof(UNSIGNED), NAMED(eliminate), NAMED(difference)};

#undef VECTOR
#undef NAMED
#undef SIGNED
#undef UNSIGNED
