#include "search/tabu/elite.h"

/* Points that differ in no more than one variable in so many count as one. */
enum { CLOSE_ONE_IN = 50 };

/* In a symmetric model, a point and its complement are the same solution. This is all ones if b is
 * nearer to the complement of a. */
static uint64_t orientation(const landscape *land, const uint64_t *a, const uint64_t *b)
{
    return land->symmetric && 2 * bits_distance(a, b, land->n) > land->n ? UINT64_MAX : 0;
}

static int32_t separation(const landscape *land, const uint64_t *a, const uint64_t *b)
{
    const int32_t distance = bits_distance(a, b, land->n);
    return land->symmetric ? (int32_t)min64(distance, land->n - distance) : distance;
}

bool elite_admit(pool *elite, const landscape *land, const uint64_t *x, int64_t score, error *err)
{
    const int32_t close = 1 + land->n / CLOSE_ONE_IN;
    size_t rival = elite->points.count, worst = 0;
    for (size_t k = 0; k < elite->points.count; k++) {
        if (separation(land, x, points_at(&elite->points, k)) <= close) {
            if (elite->scores[k] >= score)
                return true;
            rival = k;
        }
        worst = elite->scores[k] < elite->scores[worst] ? k : worst;
    }
    if (rival == elite->points.count && elite->points.count < ELITE_SIZE)
        return pool_add(elite, x, score, err);
    rival = rival < elite->points.count ? rival : worst;
    if (score > elite->scores[rival]) {
        elite->scores[rival] = score;
        bits_copy(points_at(&elite->points, rival), x, land->n);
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
static uint64_t differences(const landscape *land, const uint64_t *a, const uint64_t *b,
                            uint64_t turn, size_t word)
{
    const size_t left = (size_t)land->n - 64 * word;
    return (a[word] ^ b[word] ^ turn) & (left < 64 ? (UINT64_C(1) << left) - 1 : UINT64_MAX);
}

void elite_cross(const pool *elite, const landscape *land, size_t parent, uint64_t *child, rng *r)
{
    const uint64_t *const a = points_at(&elite->points, parent);
    const uint64_t *const b = points_at(&elite->points, elite_draw(elite, parent, r));
    const uint64_t turn = orientation(land, a, b);
    for (size_t word = 0; word < bits_words(land->n); word++)
        child[word] = a[word] ^ (differences(land, a, b, turn, word) & rng_next(r));
}
