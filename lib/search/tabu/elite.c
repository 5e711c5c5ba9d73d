#include "search/tabu/elite.h"

#include "core/base/arithmetic.h"

/* All ones if b counts as nearer to the complement of a. */
static uint64_t orientation(bool symmetric, int32_t n, const uint64_t *a, const uint64_t *b)
{
    return symmetric && 2 * bits_distance(a, b, n) > n ? UINT64_MAX : 0;
}

static int32_t separation(bool symmetric, int32_t n, const uint64_t *a, const uint64_t *b)
{
    const int32_t distance = bits_distance(a, b, n);
    return symmetric ? (int32_t)min64(distance, n - distance) : distance;
}

bool elite_admit(pool *elite, bool symmetric, int32_t close, const uint64_t *x, int64_t score,
                 error *err)
{
    const int32_t n = elite->points.n;
    size_t replaced = elite->points.count, worst = 0;
    for (size_t k = 0; k < elite->points.count; k++) {
        if (separation(symmetric, n, x, points_at(&elite->points, k)) <= close) {
            if (elite->scores[k] >= score)
                return true;
            replaced = k;
        }
        worst = elite->scores[k] < elite->scores[worst] ? k : worst;
    }
    if (replaced == elite->points.count && elite->points.count < ELITE_SIZE)
        return pool_add(elite, x, score, err);
    replaced = replaced < elite->points.count ? replaced : worst;
    if (score > elite->scores[replaced]) {
        elite->scores[replaced] = score;
        bits_copy(points_at(&elite->points, replaced), x, n);
    }
    return true;
}

static size_t draw_member(const pool *elite, size_t other_than, rng *r)
{
    const size_t count = elite->points.count;
    const size_t k = (size_t)rng_below(r, (int32_t)count - (other_than < count));
    return k + (k >= other_than);
}

size_t elite_draw(const pool *elite, size_t other_than, rng *r)
{
    const size_t a = draw_member(elite, other_than, r), b = draw_member(elite, other_than, r);
    return elite->scores[a] >= elite->scores[b] ? a : b;
}

/* The bits of a word in which two points differ, once oriented. */
static uint64_t differences(int32_t n, const uint64_t *a, const uint64_t *b, uint64_t turn,
                            size_t word)
{
    const size_t left = (size_t)n - 64 * word;
    return (a[word] ^ b[word] ^ turn) & (left < 64 ? (UINT64_C(1) << left) - 1 : UINT64_MAX);
}

void elite_cross(const pool *elite, bool symmetric, size_t parent, uint64_t *child, rng *r)
{
    const int32_t n = elite->points.n;
    const uint64_t *const a = points_at(&elite->points, parent);
    const uint64_t *const b = points_at(&elite->points, elite_draw(elite, parent, r));
    const uint64_t turn = orientation(symmetric, n, a, b);
    for (size_t word = 0; word < bits_words(n); word++)
        child[word] = a[word] ^ (differences(n, a, b, turn, word) & rng_next(r));
}
