#include "verify/checker/packing.h"

#include "core/base/arithmetic.h"
#include "core/base/bits.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "verify/checker/leaves.h"

enum { MOST_CLASS = 64, MOST_CANDIDATES = 2000000000 };

/* For the sizes of all weights. No profit then reaches the loss that stands for a conflict. */
#define MOST_SPREAD ((wide)1 << 60)
#define CONFLICT (INT64_C(1) << 62)

typedef struct {
    int64_t gain;    /* of setting it to 1, above 0 */
    int64_t promise; /* the most that it and those before it can add */
    int32_t vertex;
    bool opens_class;
} candidate;

/* The vertices from 1 are numbered from 0 here, in the step's order. Two are rivals if together
 * they lose the smaller profit. So a class of mutual rivals adds at most its greatest gain. */
typedef struct {
    int32_t n;
    size_t words;
    int64_t *losses;  /* n x n */
    uint64_t *rivals; /* a set for each vertex */
    uint64_t *uncovered, *fitting;
    int64_t *gains; /* of those that are uncovered; at first, the profits */
    candidate moved[MOST_CLASS];
    int64_t work;
} packing;

static int32_t fill_class(packing *k, size_t word, candidate *list)
{
    int32_t size = 0;
    memcpy(k->fitting, k->uncovered, k->words * sizeof *k->fitting);
    while (word < k->words && size < MOST_CLASS) {
        if (k->fitting[word] == 0) {
            word++;
            continue;
        }
        const int32_t v = (int32_t)(64 * word) + __builtin_ctzll(k->fitting[word]);
        for (size_t w = word; w < k->words; w++)
            k->fitting[w] &= k->rivals[(size_t)v * k->words + w];
        bits_flip(k->uncovered, v);
        list[size] = (candidate){k->gains[v], 0, v, size == 0};
        size++;
    }
    return size;
}

/* Lists the uncovered vertices class by class, with the smallest last, and returns their number. */
static int32_t cover(packing *k, candidate *list)
{
    int32_t count = 0, smallest = 0, least = MOST_CLASS;
    for (size_t word = 0; word < k->words; word++) {
        while (k->uncovered[word] != 0) {
            const int32_t size = fill_class(k, word, list + count);
            smallest = size <= least ? count : smallest;
            least = size <= least ? size : least;
            count += size;
        }
    }
    if (least < count - smallest) {
        memcpy(k->moved, list + smallest, (size_t)least * sizeof *list);
        memmove(list + smallest, list + smallest + least,
                (size_t)(count - smallest - least) * sizeof *list);
        memcpy(list + count - least, k->moved, (size_t)least * sizeof *list);
    }
    int64_t before = 0, promise = 0;
    for (candidate *c = list; c < list + count; c++) {
        before = c->opens_class ? promise : before;
        c->promise = promise = max64(promise, before + c->gain);
    }
    return count;
}

/* Fails if some set of the uncovered vertices adds more than `room`. */
static bool refute_sets(packing *k, candidate *list, wide room, error *err)
{
    if (room < 0)
        return FAIL(err, "a set of vertices beats the value of the packing");
    for (int32_t last = cover(k, list) - 1; last >= 0 && list[last].promise > room; last--) {
        const int64_t *const losses = k->losses + (size_t)list[last].vertex * (size_t)k->n;
        for (const candidate *c = list; c < list + last; c++) {
            k->gains[c->vertex] = c->gain - losses[c->vertex];
            bits_put(k->uncovered, c->vertex, k->gains[c->vertex] > 0);
        }
        k->work += last + 1;
        if (k->work > MOST_CANDIDATES)
            return FAIL(err, "the packing has too many sets to go through");
        if (!cancel_point((size_t)last + 1, err) ||
            !refute_sets(k, list + last + 1, room - list[last].gain, err))
            return false;
    }
    return true;
}

static void set_loss(const packing *k, int32_t u, int32_t v, int64_t loss)
{
    k->losses[u * k->n + v] = k->losses[v * k->n + u] = loss;
}

/* Takes the value with all vertices at -1 off `room`. */
static bool load(packing *k, const piece *p, const int32_t *place, wide *room, error *err)
{
    EACH_CELL (c, &p->edges) {
        const int64_t w = (int64_t)c->weight;
        *room -= c->i == 0 ? -w : w;
        k->gains[place[c->j]] += c->i == 0 ? 2 * w : -2 * w;
        if (c->i == 0)
            continue;
        if (w > 0)
            return FAIL(err, "the vertices %d and %d gain from each other", c->i, c->j);
        k->gains[place[c->i]] -= 2 * w;
        set_loss(k, place[c->i], place[c->j], -4 * w);
    }
    for (int32_t row = 0; row < p->row_count; row++) {
        const wide most = row_most(p, row);
        EACH_CELL_OF (c, &p->rows, row)
            EACH_CELL_OF (d, &p->rows, row)
                if (0 < c->j && c->j < d->j && most + 2 * (c->weight + d->weight) < 0 &&
                    c->weight < 0 && d->weight < 0)
                    set_loss(k, place[c->j], place[d->j], CONFLICT);
    }
    for (int32_t u = 0; u < k->n; u++) {
        bits_put(k->uncovered, u, k->gains[u] > 0);
        for (int32_t v = 0; v < k->n; v++)
            bits_put(k->rivals + (size_t)u * k->words, v,
                     u != v && k->losses[u * k->n + v] >= min64(k->gains[u], k->gains[v]));
    }
    return true;
}

static bool read_order(span *script, int32_t m, int32_t *place, error *err)
{
    memset(place + 1, -1, (size_t)(m - 1) * sizeof *place);
    for (int32_t k = 0; k < m - 1; k++) {
        int32_t v = 0;
        if (!script_index(script, ":", m, &v, err))
            return false;
        if (place[v] >= 0)
            return FAIL(err, "vertex %d is 0 or stands twice in the order", v);
        place[v] = k;
    }
    return true;
}

bool leaf_packing(const piece *p, span *script, wide *bound, error *err)
{
    if (p->m > MOST_MATRIX_ORDER || piece_spread(p) >= MOST_SPREAD)
        return FAIL(err, "the vertices or the weights are too many or too large for a packing");
    packing k = {.n = p->m - 1, .words = bits_words(p->m)};
    const size_t n = (size_t)k.n;
    int32_t *place = NULL;
    candidate *list = NULL;
    bool ok = NEW(k.losses, n * n, err) && NEW(k.rivals, n * k.words, err) &&
              NEW(k.uncovered, k.words, err) && NEW(k.fitting, k.words, err) &&
              NEW(k.gains, n, err) && NEW(place, p->m, err) && NEW(list, n * (n + 1) / 2, err) &&
              script_number(script, ",", bound, err) && read_order(script, p->m, place, err);
    wide room = ok ? *bound - p->constant : 0;
    ok = ok && load(&k, p, place, &room, err) && refute_sets(&k, list, room, err);
    free(k.losses);
    free(k.rivals);
    free(k.uncovered);
    free(k.fitting);
    free(k.gains);
    free(place);
    free(list);
    return ok;
}
