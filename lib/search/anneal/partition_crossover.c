#include "search/anneal/partition_crossover.h"

#include "core/base/cancel.h"

/* For each member of a cluster, in the units of base/cancel.h. */
enum { MEMBER_WORK = 8 };

typedef struct {
    walker *walker;
    int64_t weak;
    uint64_t *pending; /* differences that are in no cluster yet */
    uint64_t *counted; /* the members of this cluster whose gain has been added */
    int32_t size;      /* of this cluster, which is listed in the walker's scratch space */
} clustering;

/* Returns what flipping all of the seed's cluster would gain. */
static int64_t grow_cluster(clustering *c, int32_t seed)
{
    const walker *const w = c->walker;
    const landscape *const land = w->land;
    int64_t gain = 0;
    int32_t size = 0;
    w->scratch[size++] = seed;
    bits_flip(c->pending, seed);
    for (int32_t next = 0; next < size && !cancel_requested(MEMBER_WORK); next++) {
        const int32_t i = w->scratch[next];
        const bool on = bits_get(w->x, i);
        gain += walker_gain(w, i);
        for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
            const int32_t j = land->column[k];
            const int64_t weight = land->weight[k];
            gain += bits_get(c->counted, j) * (on == bits_get(w->x, j) ? weight : -weight);
            if (abs64(weight) > c->weak && bits_get(c->pending, j)) {
                bits_flip(c->pending, j);
                w->scratch[size++] = j;
            }
        }
        bits_flip(c->counted, i);
    }
    c->size = size;
    return gain;
}

static void take_clusters(clustering *c)
{
    walker *const w = c->walker;
    for (size_t word = 0; word < bits_words(w->land->n); word++) {
        while (c->pending[word] != 0) {
            const int32_t seed = (int32_t)(64 * word) + __builtin_ctzll(c->pending[word]);
            /* Clusters that gain nothing are taken too: the drift opens new chances. */
            const bool take = grow_cluster(c, seed) >= 0;
            if (cancel_requested(0))
                return;
            for (int32_t k = 0; k < c->size; k++) {
                bits_flip(c->counted, w->scratch[k]);
                if (take)
                    walker_flip(w, w->scratch[k]);
            }
        }
    }
}

void partition_crossover(walker *w, const uint64_t *donor, int64_t weak, uint64_t *spare)
{
    const size_t words = bits_words(w->land->n);
    clustering c = {w, weak, spare, memset(spare + words, 0, words * sizeof *spare), 0};
    /* In a symmetric model, the donor's complement is as good a donor. */
    for (int32_t side = 0; side <= w->land->symmetric; side++) {
        for (size_t word = 0; word < words; word++)
            c.pending[word] = w->x[word] ^ donor[word];
        if (side == 1)
            bits_invert(c.pending, w->land->n);
        take_clusters(&c);
    }
}
