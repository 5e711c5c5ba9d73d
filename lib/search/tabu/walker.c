#include "search/tabu/walker.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

enum {
    WIDEST_VECTOR = 64,
    /* A move that changes more than one variable in so many is quicker made afresh. */
    GATHER_ONE_IN = 4,
    /* In the units of base/cancel.h. */
    FLIP_WORK = 8,
    /* With fewer bytes of fields, finding a pick takes as long as the pass, whatever the vectors.
     */
    WIDEST_PAYS_FROM = 4096,
};

static const walk_kernels *kernels_of(const landscape *land, walk_widths widths)
{
    const bool large = (size_t)land->padded * lane_bytes(field_lane(widths)) >= WIDEST_PAYS_FROM;
    return &kernels_for(simd_up_to(large ? SIMD_AVX512 : SIMD_AVX2))->walk[widths];
}

bool walker_init(walker *w, const landscape *land, error *err)
{
    *w = (walker){
        .land = land,
        .kernels = kernels_of(land, land->widths),
        .type = field_lane(land->widths),
        .arrays.blocks = land->padded / BLOCK,
        .until_check = land->guarded ? GUARD_PERIOD : 0,
    };
    /* One allocation, staggered so that the arrays do not compete for the same cache sets. */
    const size_t bytes =
        (size_t)land->padded * lane_bytes(land->guarded ? LANE_32 : w->type) + 5 * WIDEST_VECTOR;
    char *const block = memory_new(3 * bytes + (size_t)w->arrays.blocks * WIDEST_VECTOR, 1, err);
    w->arrays.field = block;
    const size_t words = bits_words(land->n);
    if (block == NULL || !cancel_point((size_t)land->n, err) || !NEW(w->x, 2 * words + 8, err) ||
        !NEW(w->scratch, land->n, err))
        return false;
    w->arrays.on = block + bytes;
    w->arrays.tabu_mask = block + 2 * bytes;
    w->arrays.peaks = block + 3 * bytes;
    w->arrays.on_bits = w->x;
    w->arrays.tabu_bits = w->x + words;
    for (int32_t i = 0; i < land->padded; i++) {
        if (i < land->n)
            lane_set(w->arrays.field, w->type, (size_t)i, land->linear[i] >> land->shift);
        walker_set_tabu(w, i, i >= land->n);
    }
    return true;
}

void walker_free(walker *w)
{
    free(w->arrays.field);
    free(w->x);
    free(w->scratch);
    *w = (walker){0};
}

/* In place, from the top down. The values stay the same, and so does the course of the search. */
static void widen(walker *w)
{
    for (size_t i = (size_t)w->land->padded; i-- > 0;) {
        int16_t field = 0, tabu_mask = 0;
        memcpy(&field, (char *)w->arrays.field + 2 * i, sizeof field);
        memcpy(&tabu_mask, (char *)w->arrays.tabu_mask + 2 * i, sizeof tabu_mask);
        lane_set(w->arrays.field, LANE_32, i, field);
        lane_set(w->arrays.on, LANE_32, i, -(int64_t)bits_get(w->x, (int32_t)i));
        lane_set(w->arrays.tabu_mask, LANE_32, i, tabu_mask < 0 ? INT32_MIN : INT32_MAX);
    }
    w->type = LANE_32;
    w->kernels = kernels_of(w->land, ROWS_8_FIELDS_32);
}

/* Makes room in the fields for so many flips, which are at most GUARD_PERIOD. */
static inline void guard_fields(walker *w, int32_t flips)
{
    if (w->until_check == 0 || (w->until_check -= flips) > 0)
        return;
    const bool safe = w->kernels->fields_within(&w->arrays, GUARDED_FIELD_LIMIT);
    w->until_check = safe ? GUARD_PERIOD + 1 - flips : 0;
    if (!safe)
        widen(w);
}

/* Flips the variable, all but its effect on the others' fields. True if it went off. */
static inline bool turn_over(walker *w, int32_t i)
{
    guard_fields(w, 1);
    const bool was_on = bits_get(w->x, i);
    w->score += walker_gain(w, i);
    bits_flip(w->x, i);
    lane_set(w->arrays.on, w->type, (size_t)i, was_on ? 0 : -1);
    return was_on;
}

static const void *dense_row(const landscape *land, int32_t i)
{
    return (const char *)land->rows +
           (((size_t)i * (size_t)land->padded) << row_lane(land->widths));
}

static inline __attribute__((always_inline)) void scatter(walker *w, int32_t i, int64_t sign,
                                                          lane type)
{
    const landscape *const land = w->land;
    const int32_t *const column = land->column;
    const int64_t *const weight = land->weight;
    void *const field = w->arrays.field;
    for (size_t k = land->start[i], end = land->start[i + 1]; k < end; k++) {
        const size_t j = (size_t)column[k];
        lane_set(field, type, j, lane_get(field, type, j) + sign * weight[k]);
    }
}

void walker_flip(walker *w, int32_t i)
{
    const bool subtract = turn_over(w, i);
    if (w->land->layout == LAYOUT_DENSE)
        w->kernels->add_row(&w->arrays, dense_row(w->land, i), subtract);
    else if (w->type == LANE_32)
        scatter(w, i, subtract ? -1 : 1, LANE_32);
    else
        scatter(w, i, subtract ? -1 : 1, LANE_64);
}

/* Takes each field from its own row. That reads memory in order, which flips do not. */
static inline __attribute__((always_inline)) void gather_fields(walker *w, lane type)
{
    const landscape *const land = w->land;
    int64_t twice = 0;
    for (int32_t i = 0; i < land->n; i++) {
        const int64_t on = -(int64_t)bits_get(w->x, i);
        int64_t field = land->linear[i];
        for (size_t k = land->start[i]; k < land->start[i + 1]; k++)
            field += land->weight[k] & -(int64_t)bits_get(w->x, land->column[k]);
        twice += (field + land->linear[i]) & on;
        lane_set(w->arrays.field, type, (size_t)i, field);
        lane_set(w->arrays.on, type, (size_t)i, on);
    }
    w->score = twice / 2;
}

/* Flips at most GUARD_PERIOD variables that are all on, or all off. The score is quadratic, so it
 * changes by the mean of their gains before and of their losses afterwards. */
static void flip_together(walker *w, const int32_t *variables, int32_t count, bool on)
{
    const void *rows[GUARD_PERIOD];
    int64_t twice = 0;
    guard_fields(w, count);
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = variables[k];
        twice += walker_gain(w, i);
        bits_flip(w->x, i);
        lane_set(w->arrays.on, w->type, (size_t)i, on ? 0 : -1);
        rows[k] = dense_row(w->land, i);
    }
    w->kernels->add_rows(&w->arrays, rows, count, on);
    for (int32_t k = 0; k < count; k++)
        twice -= walker_gain(w, variables[k]);
    w->score += twice / 2;
}

static int32_t move_densely(walker *w, const uint64_t *x)
{
    int32_t waiting[2][GUARD_PERIOD], counts[2] = {0, 0}, flips = 0;
    for (size_t word = 0; word < bits_words(w->land->n); word++) {
        const uint64_t before = w->x[word];
        for (uint64_t left = before ^ x[word]; left != 0; left &= left - 1, flips++) {
            const int32_t bit = __builtin_ctzll(left);
            const bool on = (before >> bit) & 1;
            waiting[on][counts[on]++] = 64 * (int32_t)word + bit;
            if (counts[on] == GUARD_PERIOD) {
                flip_together(w, waiting[on], GUARD_PERIOD, on);
                counts[on] = 0;
            }
        }
    }
    flip_together(w, waiting[false], counts[false], false);
    flip_together(w, waiting[true], counts[true], true);
    return flips;
}

int32_t walker_move_to(walker *w, const uint64_t *x)
{
    if (w->land->layout == LAYOUT_DENSE)
        return move_densely(w, x);
    const int32_t count = bits_differences(w->x, x, w->land->n, w->scratch);
    if (count > w->land->n / GATHER_ONE_IN) {
        bits_copy(w->x, x, w->land->n);
        if (w->type == LANE_32)
            gather_fields(w, LANE_32);
        else
            gather_fields(w, LANE_64);
        return count;
    }
    for (int32_t k = 0; k < count; k++)
        walker_flip(w, w->scratch[k]);
    return count;
}

window walker_window(const walker *w, rng *r)
{
    window view = {0, w->arrays.blocks, 0, SIDE_ANY};
    if (r == NULL)
        return view;
    if (w->land->layout == LAYOUT_SPARSE && view.count > threshold(WHOLE_PICK_BLOCKS)) {
        const int32_t shown = (int32_t)threshold(WHOLE_PICK_BLOCKS) / 2;
        /* Windows may hang over either end, so that the outer blocks are seen as often as any. */
        const int32_t end = 1 + rng_below(r, view.count + shown - 1);
        view.first = (int32_t)clamp64(end - shown, 0, view.count - shown);
        view.count = shown;
    }
    view.turn = rng_below(r, view.count * BLOCK);
    return view;
}

int32_t walker_pick_best(const walker *w, window view)
{
    return w->kernels->pick_best(&w->arrays, view);
}

int32_t walker_flip_and_pick_best(walker *w, int32_t i, window view)
{
    if (w->land->layout == LAYOUT_SPARSE) {
        walker_flip(w, i);
        return walker_pick_best(w, view);
    }
    const bool subtract = turn_over(w, i);
    return w->kernels->add_row_and_pick(&w->arrays, dense_row(w->land, i), subtract, view);
}

int32_t walker_pick_nearest(const walker *w, window view, band scores)
{
    assert(w->land->shift == 0 && w->type != LANE_16);
    /* No gain reaches the limit, so a band beyond it orders the flips as one at the limit does. */
    const int64_t limit = lane_max(w->type) / 4 + 1;
    const band gains = {clamp64(scores.low - w->score, -limit, limit),
                        clamp64(scores.high - w->score, -limit, limit)};
    return w->kernels->pick_nearest(&w->arrays, view, gains);
}

int64_t walker_descend(walker *w, int64_t most)
{
    int64_t flips = 0;
    for (int64_t before = -1; before < flips;) {
        before = flips;
        for (int32_t i = 0; i < w->land->n && flips < most; i++) {
            if (walker_gain(w, i) > 0 && !walker_is_tabu(w, i)) {
                if (cancel_requested(FLIP_WORK))
                    return flips;
                walker_flip(w, i);
                flips++;
            }
        }
    }
    return flips;
}
