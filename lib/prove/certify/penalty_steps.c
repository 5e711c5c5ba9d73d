#include "prove/certify/penalty_steps.h"

#include "core/base/memory.h"
#include "prove/bnb/with_penalties.h"
#include "verify/checker/penalties.h"

static bool share_variable(const squared_row *a, const squared_row *b)
{
    for (const row_entry *e = a->entries; e < a->entries + a->count; e++)
        for (const row_entry *f = b->entries; f < b->entries + b->count; f++)
            if (e->index == f->index)
                return true;
    return false;
}

static void put_penalty(const squared_row *row, text *items)
{
    script_put(items, ",", row->square / 2);
    script_put(items, ":", row->tilt / 2);
    script_put(items, ":", row->target);
    script_put(items, ":", row->slacks);
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[(k + row->count - row->slacks) % row->count];
        script_put(items, ":", e.index + 1);
        script_put(items, ":", e.a);
    }
}

/* Those that cross the first come last, which sorts the two kinds of line of a permutation. The
 * model leaves out the rows that every point satisfies. Returns the number of the others. */
static size_t put_penalties(const unfolded_graph *u, row_origin *origins, text *items)
{
    int32_t written = 0;
    size_t kept = 0;
    for (int32_t crossing = 0; crossing < 2; crossing++) {
        kept = 0;
        for (const squared_row *row = u->squares; row < u->squares + u->square_count; row++) {
            const bool binds = row->least < row->low || row->most > row->high;
            if ((row != u->squares && share_variable(row, u->squares)) == crossing) {
                put_penalty(row, items);
                if (binds)
                    origins[kept] = (row_origin){written, 1};
                written++;
            }
            kept += binds;
        }
    }
    return kept;
}

static void put_slack_bits(const unfolded_graph *u, text *script)
{
    const char *separator = "/follow,";
    for (int32_t i = 0; i < u->n; i++) {
        if (!u->is_slack[i])
            continue;
        script_put(script, separator, i + 1);
        script_put(script, ":", literal_of(0, true));
        separator = ",";
    }
}

static bool write_step(certified_part *part, const unfolded_graph *u, int64_t incumbent,
                       bool *accepted, text *script, error *err)
{
    if (!NEW(part->own_origins, u->square_count, err))
        return false;
    text_add(script, "penalties");
    const size_t word = script->length, rows = put_penalties(u, part->own_origins, script);
    if (!text_check(script, err))
        return false;
    span items = span_after(text_span(script), word);
    wide dropped = 0;
    error refusal;
    *accepted = step_penalties(part->piece, &items, &part->own_piece, &dropped, &refusal) &&
                dropped <= incumbent && rows == u->rows.rows.count;
    put_slack_bits(u, script);
    return text_check(script, err);
}

bool adopt_penalties(certified_part *part, const spin_graph *g, int64_t incumbent,
                     const monitor *watch, text *script, error *err)
{
    void *prepared = NULL;
    bool usable = false;
    bool ok = penalties_find(g, &prepared, &usable, err);
    ok = ok && (!usable || penalties_adopt(prepared, incumbent, watch, &usable, err));
    ok = ok && (!usable ||
                write_step(part, penalties_unfolded(prepared), incumbent, &usable, script, err));
    if (ok && usable) {
        part->piece = &part->own_piece;
        part->origins = part->own_origins;
        part->plain = &method_with_penalties;
        part->prepared = prepared;
        part->kind = PART_PENALISED;
        return true;
    }
    script->length = 0;
    if (prepared != NULL)
        method_with_penalties.release(prepared);
    return ok;
}

void tie_slack_bits(const certified_part *part, literal *ties)
{
    const unfolded_graph *const u = penalties_unfolded(part->prepared);
    for (int32_t i = 0; i < u->n; i++)
        ties[i + 1] = u->is_slack[i] ? literal_of(0, true) : ties[i + 1];
}
