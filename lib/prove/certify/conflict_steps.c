#include "prove/certify/conflict_steps.h"

#include "core/base/memory.h"
#include "core/model/grid.h"
#include "prove/bnb/folded_conflicts.h"
#include "prove/certify/multipliers.h"
#include "verify/checker/leaves.h"

/* Returns the sum of the sizes of all that the items add. */
static double put_conflicts(const certified_part *part, const row_list *rows,
                            const int64_t *weights, text *items)
{
    double size = 0;
    for (size_t r = 0; r < rows->count; r++) {
        const whole_row *const row = &rows->items[r];
        for (const row_entry *a = row->entries; a < row->entries + row->count; a++) {
            for (const row_entry *b = row->entries; b < a; b++) {
                const int64_t weight = min64(weights[a->index], weights[b->index]);
                script_put(items, ",c", weight);
                script_put(items, ":", piece_row_of(part, (int32_t)r, SIDE_HIGH));
                script_put(items, ":", literal_of(a->index + 1, false));
                script_put(items, ":", literal_of(b->index + 1, false));
                size += 4 * (double)weight;
            }
        }
    }
    return size;
}

bool relax_conflicts(const certified_part *part, const part_model *model, text *script,
                     spin_graph *relaxed, error *err)
{
    const piece *const p = part->piece;
    int64_t *weights = NULL;
    if (!has_few_conflicts(model))
        return true;
    if (!NEW(weights, p->m, err))
        return false;
    for (int32_t v = 1; v < p->m; v++)
        weights[v - 1] = conflict_weight(model->graph, v);
    text_add(script, "relax");
    const size_t word = script->length;
    const double size = put_conflicts(part, &model->rows->rows, weights, script) +
                        (double)(wide_abs(p->constant) + piece_spread(p));
    free(weights);
    if (!text_check(script, err) || size >= (double)SCORE_LIMIT)
        return !script->failed;
    span items = span_after(text_span(script), word);
    piece folded = {0};
    const bool ok = step_relax(p, &items, &folded, err) && piece_to_graph(&folded, relaxed, err);
    piece_free(&folded);
    text_add(script, "/");
    return ok;
}
