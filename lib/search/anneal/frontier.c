#include "search/anneal/frontier.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

bool widest_frontier(const landscape *land, int32_t *widest, error *err)
{
    int32_t *queue = NULL;
    uint64_t *seen = NULL;
    bool ok = NEW(queue, land->n, err) && NEW(seen, bits_words(land->n), err);
    *widest = 0;
    for (int32_t seed = 0, listed = 0, next = 0; ok && seed < land->n; seed++) {
        if (bits_get(seen, seed))
            continue;
        bits_flip(seen, seed);
        queue[listed++] = seed;
        for (int32_t end = next; ok && next < listed; next++) {
            if (next == end) {
                *widest = (int32_t)max64(*widest, listed - next);
                end = listed;
            }
            const int32_t i = queue[next];
            for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
                if (!bits_get(seen, land->column[k])) {
                    bits_flip(seen, land->column[k]);
                    queue[listed++] = land->column[k];
                }
            }
            ok = cancel_point(1 + land->start[i + 1] - land->start[i], err);
        }
    }
    free(queue);
    free(seen);
    return ok;
}
