#include "prove/bnb/packing.h"

#include "prove/bnb/packer.h"

enum {
    /* Candidates looked at before giving up: about a second, or a small part of that. */
    MOST_WORK = 150000000,
    BRIEF_WORK = 2000000,
    CLOCK_PERIOD = 1024,
};

static void take_set(const packer *p, const packing_level *last, spin *best)
{
    memset(best, -1, (size_t)p->m);
    best[0] = 1;
    for (const packing_level *l = p->levels; l < last; l++)
        best[l->candidates[l->count].vertex] = 1;
}

static bool search(const packer *p, int64_t best_value, int64_t work, const monitor *watch,
                   spin *best)
{
    for (int64_t depth = 0, steps = 0; depth >= 0;) {
        packing_level *const l = &p->levels[depth];
        if (l->value > best_value) {
            best_value = l->value;
            take_set(p, l, best);
        }
        if (packing_bound(l) <= best_value) {
            depth--;
            continue;
        }
        work -= 4 + l->count;
        if (work < 0 || (++steps % CLOCK_PERIOD == 0 && monitor_expired(watch)))
            return false;
        packer_descend(p, l);
        depth++;
    }
    return true;
}

bool solve_packing(const part_model *part, bool briefly, const monitor *watch, spin *best,
                   bool *proven, error *err)
{
    packer p;
    bool suits = false;
    const bool ok = packer_open(&p, part, &suits, err);
    *proven =
        ok && suits &&
        search(&p, graph_value(part->graph, best), briefly ? BRIEF_WORK : MOST_WORK, watch, best);
    packer_close(&p);
    return ok;
}
