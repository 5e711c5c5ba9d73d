/* The template of the replica_kernels, for lanes of FIELD_BITS. Fields are summed afresh at each
 * visit: with 32 replicas nearly every visit flips some lane, so keeping them would cost more. */

#define NAME(name) JOIN(name, _, FIELD_BITS)
#define SCALAR JOIN(int, FIELD_BITS, _t)
#define VECTOR NAME(vector)
#define WORDS NAME(words)
#define GROUP NAME(group)
#define SWEEPER NAME(sweeper)
#define GROUP_BYTES (REPLICAS * FIELD_BITS / 8)
#define PART_BYTES (VECTOR_BYTES < GROUP_BYTES ? VECTOR_BYTES : GROUP_BYTES)
#define PARTS (GROUP_BYTES / PART_BYTES)
#define EACH_PART(p) UNROLLED for (int32_t p = 0; (p) < PARTS; (p)++)
#define LANES_AT(address) ((const VECTOR *)(address))
#define REPEATED(word) ((VECTOR)((WORDS){0} + (word)))

typedef SCALAR VECTOR __attribute__((vector_size(PART_BYTES), aligned(1), may_alias));
typedef uint32_t WORDS __attribute__((vector_size(PART_BYTES)));

/* One lane for each replica. */
typedef union {
    VECTOR part[PARTS];
    SCALAR lane[REPLICAS];
} GROUP;

ALWAYS_INLINE void NAME(add_arc)(GROUP *field, const SCALAR *state, const uint32_t *arc)
{
    EACH_PART (p)
        field->part[p] += LANES_AT(state + arc[0])[p] & REPEATED(arc[1]);
}

ALWAYS_INLINE GROUP NAME(weighted_fields)(const SCALAR *state, const uint32_t *row, uint32_t degree)
{
    GROUP field;
    EACH_PART (p)
        field.part[p] = REPEATED(row[0]);
    const uint32_t *arc = row + 1;
    for (const uint32_t *const end = arc + 2 * (size_t)(degree & ~3U); arc != end; arc += 8) {
        UNROLLED for (size_t k = 0; k < 4; k++) NAME(add_arc)(&field, state, arc + 2 * k);
    }
    if (degree & 2) {
        NAME(add_arc)(&field, state, arc);
        NAME(add_arc)(&field, state, arc + 2);
    }
    if (degree & 1)
        NAME(add_arc)(&field, state, row + 2 * (size_t)degree - 1);
    return field;
}

#if FIELD_BITS == 8

/* Minus the number of these variables that are on. There must be at most 128. */
ALWAYS_INLINE GROUP NAME(tally)(const SCALAR *state, const uint32_t *next, uint32_t count)
{
    GROUP sum;
    EACH_PART (p)
        sum.part[p] = (VECTOR){0};
    for (const uint32_t *const end = next + (count & ~3U); next != end; next += 4) {
        EACH_PART (p)
            sum.part[p] += (LANES_AT(state + next[0])[p] + LANES_AT(state + next[1])[p]) +
                           (LANES_AT(state + next[2])[p] + LANES_AT(state + next[3])[p]);
    }
    if (count & 2) {
        EACH_PART (p)
            sum.part[p] += LANES_AT(state + next[0])[p] + LANES_AT(state + next[1])[p];
    }
    if (count & 1) {
        EACH_PART (p)
            sum.part[p] += LANES_AT(state + next[count & 2])[p];
    }
    return sum;
}

ALWAYS_INLINE GROUP NAME(unit_fields)(const SCALAR *state, const uint32_t *row, replica_run run,
                                      int32_t unit_weight)
{
    GROUP field = NAME(tally)(state, row + 1 + run.positive, run.degree - run.positive);
    if (run.positive > 0) {
        const GROUP up = NAME(tally)(state, row + 1, run.positive);
        EACH_PART (p)
            field.part[p] -= up.part[p];
    }
    EACH_PART (p)
        field.part[p] += (field.part[p] & (SCALAR)(1 - unit_weight)) + REPEATED(row[0]);
    return field;
}

static void NAME(hub_fields)(const SCALAR *state, const uint32_t *row, replica_run run,
                             int32_t unit_weight, int32_t fields[restrict REPLICAS])
{
    for (int32_t k = 0; k < REPLICAS; k++)
        fields[k] = (int32_t)row[0];
    for (uint32_t at = 0; at < run.degree;) {
        const uint32_t left = (at < run.positive ? run.positive : run.degree) - at;
        const uint32_t count = left < INT8_MAX ? left : INT8_MAX;
        const int16_t weight = (int16_t)(at < run.positive ? unit_weight : -unit_weight);
        const GROUP sum = NAME(tally)(state, row + 1 + at, count);
        for (int32_t k = 0; k < REPLICAS; k++)
            fields[k] -= (int16_t)(weight * sum.lane[k]);
        at += count;
    }
}

/* Clamping loses nothing, as every limit lies inside the lanes' range. */
ALWAYS_INLINE GROUP NAME(clamped_fields)(const SCALAR *state, const uint32_t *row, replica_run run,
                                         int32_t unit_weight)
{
    int32_t wide[REPLICAS];
    GROUP field;
    NAME(hub_fields)(state, row, run, unit_weight, wide);
    for (int32_t k = 0; k < REPLICAS; k++) {
        const int32_t capped = wide[k] < INT8_MAX ? wide[k] : INT8_MAX;
        field.lane[k] = (SCALAR)(capped > -INT8_MAX ? capped : -INT8_MAX);
    }
    return field;
}

#endif

ALWAYS_INLINE GROUP NAME(fields)(const SCALAR *state, const uint32_t *row, replica_run run,
                                 int32_t unit_weight)
{
#if FIELD_BITS == 8
    if (run.format == ARCS_UNIT)
        return NAME(unit_fields)(state, row, run, unit_weight);
    if (run.format == ARCS_HUB)
        return NAME(clamped_fields)(state, row, run, unit_weight);
#endif
    (void)unit_weight;
    return NAME(weighted_fields)(state, row, run.degree);
}

typedef struct {
    const SCALAR *state, *limits;
    SCALAR *own;
    const uint32_t *row;
    uint32_t place, stride; /* in the limits, at the top of the word */
    int32_t unit_weight;
} SWEEPER;

/* It is inlined with a constant format, and with a constant degree for short rows. */
ALWAYS_INLINE void NAME(sweep_run)(SWEEPER *s, replica_run run, arc_format format, uint32_t degree)
{
    run.format = format;
    run.degree = degree;
    for (const SCALAR *const end = s->own + run.count * REPLICAS; s->own != end;
         s->own += REPLICAS) {
        const GROUP field = NAME(fields)(s->state, s->row, run, s->unit_weight);
        const VECTOR *const limit = LANES_AT(s->limits + noise_place(s->place));
        VECTOR *const on = (VECTOR *)s->own;
        /* A variable goes on if field > limit, and stays on unless -field > limit. */
        EACH_PART (p)
            on[p] = field.part[p] > (limit[p] ^ on[p]);
        s->place += s->stride;
        s->row += replica_row_words(run);
    }
}

#define SHORT_CASE(degree)                               \
    case degree:                                         \
        NAME(sweep_run)(&s, run, ARCS_WEIGHTED, degree); \
        break

static void NAME(sweep)(const replica_graph *g, void *state, const metropolis_view *noise)
{
    const uint32_t stride = noise->salt * 747796405U + 2891336453U;
    SWEEPER s = {state, noise->limits, state, g->words, noise->salt, stride, g->unit_weight};
    for (int32_t r = 0; r < g->run_count; r++) {
        const replica_run run = g->runs[r];
        if (FIELD_BITS == 8 && run.format == ARCS_UNIT) {
            NAME(sweep_run)(&s, run, ARCS_UNIT, run.degree);
        } else if (FIELD_BITS == 8 && run.format == ARCS_HUB) {
            NAME(sweep_run)(&s, run, ARCS_HUB, run.degree);
        } else {
            switch (run.degree) {
                SHORT_CASE(3);
                SHORT_CASE(4);
                SHORT_CASE(5);
                SHORT_CASE(6);
                SHORT_CASE(7);
            default:
                NAME(sweep_run)(&s, run, ARCS_WEIGHTED, run.degree);
            }
        }
        if (cancel_requested((size_t)run.count * replica_row_words(run)))
            return;
    }
}

/* The score is half the sum of field + linear over the variables that are on. */
static void NAME(score)(const replica_graph *g, const void *lanes, int64_t scores[REPLICAS])
{
    const SCALAR *const state = lanes, *own = state;
    const uint32_t *row = g->words;
    int64_t twice[REPLICAS] = {0};
    for (int32_t r = 0; r < g->run_count; r++) {
        const replica_run run = g->runs[r];
        /* A run of narrow fields cannot overflow these. */
        int32_t sums[REPLICAS] = {0};
        for (int32_t i = 0; i < run.count; i++, own += REPLICAS, row += replica_row_words(run)) {
#if FIELD_BITS == 8
            if (run.format == ARCS_HUB) {
                int32_t wide[REPLICAS];
                NAME(hub_fields)(state, row, run, g->unit_weight, wide);
                for (int32_t k = 0; k < REPLICAS; k++)
                    twice[k] += (wide[k] + (int32_t)row[0]) & own[k];
                continue;
            }
#endif
            const GROUP field = NAME(fields)(state, row, run, g->unit_weight);
            const SCALAR linear = (SCALAR)row[0];
            for (int32_t k = 0; k < REPLICAS; k++) {
                if (FIELD_BITS == 32)
                    twice[k] += (field.lane[k] + linear) & own[k];
                else
                    sums[k] += (field.lane[k] + linear) & own[k];
            }
        }
        for (int32_t k = 0; k < REPLICAS; k++)
            twice[k] += sums[k];
        if (cancel_requested((size_t)run.count * replica_row_words(run)))
            break;
    }
    for (int32_t k = 0; k < REPLICAS; k++)
        scores[k] = twice[k] / 2;
}

#undef NAME
#undef SCALAR
#undef VECTOR
#undef WORDS
#undef GROUP
#undef SWEEPER
#undef GROUP_BYTES
#undef PART_BYTES
#undef PARTS
#undef EACH_PART
#undef LANES_AT
#undef REPEATED
#undef SHORT_CASE
#undef FIELD_BITS
