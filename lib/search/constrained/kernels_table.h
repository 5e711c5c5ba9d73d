/* The template of ROW_KERNELS. Its loops have a fixed length, and the compiler turns them into the
 * vectors of the including file's instruction set. */
#include <float.h>
#include <math.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* A key is a merit's leading bits, and below them a turning position that breaks ties. One maximum
 * over whole numbers then finds both the merit and its variable. */
enum { PLACE_BITS = 12, PLACES = 1 << PLACE_BITS, BLOCKS_PER_PASS = PLACES / BLOCK };

typedef struct {
    float progress[BLOCK], direction[BLOCK], penalty_delta[BLOCK];
    int32_t barred[BLOCK]; /* -1 if tabu, else 0 */
} block_state;

ALWAYS_INLINE float lesser(float a, float b)
{
    return a < b ? a : b;
}

ALWAYS_INLINE float above_zero(float a)
{
    return a > 0 ? a : 0;
}

ALWAYS_INLINE void load_block(const merit_view *v, lane type, size_t first, block_state *restrict b)
{
    const float rise = v->rise, fall = v->fall, most = v->most;
    for (size_t j = 0; j < BLOCK; j++) {
        const int64_t field = lane_get(v->arrays.field, type, first + j);
        b->direction[j] = (float)((int32_t)lane_get(v->arrays.on, type, first + j) | 1);
        const float gain =
            (type == LANE_64 ? (float)field : (float)(int32_t)field) * b->direction[j];
        b->progress[j] = lesser(lesser(gain + rise, fall - gain), most);
        b->barred[j] = -(lane_get(v->arrays.tabu_mask, type, first + j) < 0);
        b->penalty_delta[j] = v->penalty_deltas[first + j];
    }
}

ALWAYS_INLINE void add_long_row(const long_row row, size_t first, block_state *restrict b)
{
    const float over = above_zero(row.over), under = above_zero(row.under);
    for (size_t j = 0; j < BLOCK; j++) {
        const float step = row.a[first + j] * b->direction[j];
        b->penalty_delta[j] += row.over_weight * (above_zero(row.over + step) - over) +
                               row.under_weight * (above_zero(row.under - step) - under);
    }
}

ALWAYS_INLINE void raise_keys(const merit_view *v, const block_state *restrict b, int32_t place,
                              int32_t *restrict keys)
{
    const float price = v->price, progress = v->wanted_progress,
                penalty_delta = v->wanted_penalty_delta;
    for (int32_t j = 0; j < BLOCK; j++) {
        const int32_t wanted =
            -((b->progress[j] >= progress) & (b->penalty_delta[j] <= penalty_delta));
        const float merit = b->progress[j] - price * b->penalty_delta[j];
        int32_t key = 0;
        memcpy(&key, &merit, sizeof key);
        key ^= (key >> 31) & INT32_MAX;
        key = (key & ~b->barred[j]) | (INT32_MIN & b->barred[j]);
        key = (key & ~wanted) | (INT32_MAX & wanted);
        key = (key & -PLACES) | ((place + j) & (PLACES - 1));
        keys[j] = key > keys[j] ? key : keys[j];
    }
}

ALWAYS_INLINE int32_t best_key(const merit_view *v, lane type, int32_t first_block, int32_t count,
                               int32_t place)
{
    int32_t keys[BLOCK];
    for (int32_t j = 0; j < BLOCK; j++)
        keys[j] = INT32_MIN;
    for (int32_t k = 0; k < count; k++) {
        const size_t first = (size_t)(first_block + k) * BLOCK;
        block_state b;
        load_block(v, type, first, &b);
        if (v->progress != NULL)
            memcpy(b.progress, v->progress + first, sizeof b.progress);
        for (int32_t r = 0; r < v->long_count; r++)
            add_long_row(v->long_rows[r], first, &b);
        raise_keys(v, &b, place + k * BLOCK, keys);
    }
    int32_t best = INT32_MIN;
    for (int32_t j = 0; j < BLOCK; j++)
        best = keys[j] > best ? keys[j] : best;
    return best;
}

static int32_t pick_merit(const merit_view *view, window w)
{
    const int32_t place = PLACES - 1 - w.turn % PLACES;
    int32_t best = INT32_MIN + PLACES - 1, chosen = -1;
    for (int32_t done = 0; done < w.count; done += BLOCKS_PER_PASS) {
        const int32_t first = w.first + done;
        const int32_t count = w.count - done < BLOCKS_PER_PASS ? w.count - done : BLOCKS_PER_PASS;
        const int32_t key = view->type == LANE_16   ? best_key(view, LANE_16, first, count, place)
                            : view->type == LANE_32 ? best_key(view, LANE_32, first, count, place)
                                                    : best_key(view, LANE_64, first, count, place);
        if (key > best) {
            best = key;
            chosen = first * BLOCK + (((key & (PLACES - 1)) - place) & (PLACES - 1));
        }
    }
    return chosen;
}

/* Floats above 0 are in the order of their bits, and whole numbers have a quicker minimum. */
ALWAYS_INLINE int32_t cost_key(int32_t cost, float scale)
{
    const float scaled = ((float)cost + 0.5F) * scale;
    int32_t key = 0;
    memcpy(&key, &scaled, sizeof key);
    return key;
}

static int32_t pick_least_cost(const cost_view *view, window w)
{
    enum { OLDEST = INT32_MAX / PLACES };
    const int32_t first = w.first * BLOCK, count = w.count * BLOCK, now = view->now;
    const int32_t *const cost = view->cost + first, *const changed_at = view->changed_at + first;
    const float *const scale = view->scale + first;
    assert(count <= PLACES);
    const int32_t none = cost_key(0, INFINITY);
    int32_t least = none, oldest = -1;
    for (int32_t j = 0; j < count; j++) {
        const int32_t key = cost_key(cost[j], scale[j]);
        least = key < least ? key : least;
    }
    for (int32_t j = 0; j < count; j++) {
        const int32_t age = now - changed_at[j] < OLDEST ? now - changed_at[j] : OLDEST;
        const int32_t key = (age * PLACES + j) | -(cost_key(cost[j], scale[j]) != least);
        oldest = key > oldest ? key : oldest;
    }
    return least == none ? -1 : first + oldest % PLACES;
}

const row_kernels ROW_KERNELS = {pick_merit, pick_least_cost};
