#include "prove/certify/packing_steps.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "prove/bnb/packer.h"
#include "prove/certify/multipliers.h"

#include <math.h>

/* For the sizes of all weights, which a `search` step limits. */
#define MOST_FOLDED_SIZE 0x1p60

typedef struct {
    packer packer;
    int32_t *rows;    /* m x m, or NULL: 1 more than a row of the piece that keeps the two apart */
    int32_t *numbers; /* of the vertices in the piece at hand, and 0 for those that are fixed */
    bool *kept;
    text *script;
} packing_writer;

static bool find_rows(packing_writer *w, const certified_part *part, const constrained_model *m,
                      error *err)
{
    const int32_t stride = w->packer.m;
    if (!NEW(w->rows, stride * stride, err))
        return false;
    for (size_t r = 0; r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        for (const row_entry *a = row->entries; a < row->entries + row->count; a++)
            for (const row_entry *b = row->entries; b < row->entries + row->count; b++)
                w->rows[(a->index + 1) * stride + b->index + 1] =
                    1 + piece_row_of(part, (int32_t)r, SIDE_HIGH);
    }
    return true;
}

/* Or -1. */
static int32_t row_between(const packing_writer *w, int32_t a, int32_t b)
{
    return w->rows != NULL ? w->rows[a * w->packer.m + b] - 1 : -1;
}

/* A piece keeps all its rows, which the checker would carry through every step. So each conflict
 * becomes a pair that loses the greater profit, unless those would be too large. */
static void fold_conflicts(packing_writer *w, const spin_graph *g)
{
    const int32_t m = w->packer.m;
    double size = fabs((double)g->constant) + (double)(graph_trivial_bound(g) - g->constant);
    text_add(w->script, "relax");
    for (int32_t a = 1; a < m; a++) {
        for (int32_t b = a + 1; b < m; b++) {
            if (row_between(w, a, b) < 0)
                continue;
            const int64_t loss = max64(w->packer.losses[a * m + b], w->packer.losses[b * m + a]);
            script_put(w->script, ",c", (loss + 3) / 4);
            script_put(w->script, ":", row_between(w, a, b));
            script_put(w->script, ":", literal_of(a, false));
            script_put(w->script, ":", literal_of(b, false));
            size += (double)loss + 3;
        }
    }
    text_add(w->script, "/");
    if (size < MOST_FOLDED_SIZE) {
        free(w->rows);
        w->rows = NULL;
    } else {
        w->script->length = 0;
    }
}

/* The piece of a level has just its candidates. */
static void number_vertices(const packing_writer *w, const packing_level *l)
{
    memset(w->numbers, 0, (size_t)w->packer.m * sizeof *w->numbers);
    for (int32_t k = 0; k < l->count; k++)
        w->numbers[l->candidates[k].vertex] = 1;
    for (int32_t v = 1, seen = 0; v < w->packer.m; v++)
        w->numbers[v] = w->numbers[v] != 0 ? ++seen : 0;
}

/* Turns off the numbered vertices that are no candidates of the level. Each is in conflict with the
 * one that has just been switched on, or has no gain. */
static void write_dropped(const packing_writer *w, const packing_level *l, int32_t on)
{
    bool named = false;
    for (int32_t k = 0; k < l->count; k++)
        w->kept[l->candidates[k].vertex] = true;
    for (int32_t v = 1; v < w->packer.m; v++) {
        if (w->numbers[v] != 0 && !w->kept[v]) {
            text_add(w->script, named ? "" : "search,0");
            script_put(w->script, row_between(w, on, v) >= 0 ? ",f" : ",d",
                       literal_of(w->numbers[v], true));
            named = true;
        }
        w->kept[v] = false;
    }
    text_add(w->script, named ? "/" : "");
}

/* If t of them are on, this adds 2 (t - 1) (t - 2) times the multiplier, or 4 times it for each two
 * less 4 (t - 1) times. */
static void write_clique(const packing_writer *w, const scored_index *members, int32_t count,
                         int64_t multiplier)
{
    script_put(w->script, ",k", multiplier);
    for (int32_t k = 0; k < count; k++)
        script_put(w->script, ":", literal_of(w->numbers[members[k].index], false));
    for (int32_t k = 0; k < abs(count - 3); k++)
        script_put(w->script, ":", literal_of(0, count < 3));
}

/* A clique for each level of the gains leaves only the greatest. It gives each two their smaller
 * gain, which their own loss or their conflict takes away again. */
static void write_class(const packing_writer *w, scored_index *members, int32_t count)
{
    sort_by_score(members, (size_t)count);
    for (int32_t k = 1; k < count; k++) {
        const int64_t step = members[k].score - (k + 1 < count ? members[k + 1].score : 0);
        if (step > 0)
            write_clique(w, members, k + 1, step);
        for (int32_t j = 0; j < k; j++) {
            const int32_t row = row_between(w, members[j].index, members[k].index);
            if (row < 0)
                continue;
            script_put(w->script, ",c", members[k].score);
            script_put(w->script, ":", row);
            script_put(w->script, ":", literal_of(w->numbers[members[j].index], false));
            script_put(w->script, ":", literal_of(w->numbers[members[k].index], false));
        }
    }
}

static void write_leaf(const packing_writer *w, const packing_level *l)
{
    scored_index members[LARGEST_CLASS];
    number_vertices(w, l);
    text_add(w->script, "terms,2");
    for (int32_t k = 0, count = 0; k < l->count; k++) {
        count = l->candidates[k].opens_class ? 0 : count;
        members[count++] = (scored_index){l->candidates[k].gain, l->candidates[k].vertex};
        if (k + 1 == l->count || l->candidates[k + 1].opens_class)
            write_class(w, members, count);
    }
}

static void write_branch(const packing_writer *w, packing_level *l)
{
    const int32_t on = l->candidates[l->count - 1].vertex;
    number_vertices(w, l);
    script_put(w->script, "branch,0:", w->numbers[on]);
    text_add(w->script, "/");
    packer_descend(&w->packer, l);
    number_vertices(w, l);
    write_dropped(w, l + 1, on);
}

static bool write_search(const packing_writer *w, int64_t optimum, const monitor *watch)
{
    for (int32_t v = 0; v < w->packer.m; v++)
        w->numbers[v] = v;
    write_dropped(w, w->packer.levels, 0);
    for (int32_t depth = 0; depth >= 0;) {
        packing_level *const l = &w->packer.levels[depth];
        if (packing_bound(l) > optimum) {
            write_branch(w, l);
            depth++;
        } else {
            write_leaf(w, l);
            text_add(w->script, depth-- > 0 ? "/" : "");
        }
        if (w->script->length > MOST_SCRIPT_BYTES || monitor_expired(watch))
            return false;
    }
    return true;
}

bool write_packing_steps(const certified_part *part, const part_model *model, int64_t optimum,
                         const monitor *watch, text *script, error *err)
{
    packing_writer w = {.script = script};
    bool suits = false;
    const bool ok = packer_open(&w.packer, model, &suits, err) && NEW(w.numbers, w.packer.m, err) &&
                    NEW(w.kept, w.packer.m, err) &&
                    (model->rows == NULL || find_rows(&w, part, model->rows, err));
    if (ok && suits && w.rows != NULL)
        fold_conflicts(&w, model->graph);
    if (ok && suits && !write_search(&w, optimum, watch))
        script->length = 0;
    packer_close(&w.packer);
    free(w.rows);
    free(w.numbers);
    free(w.kept);
    return ok && text_check(script, err);
}
