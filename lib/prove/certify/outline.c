#include "prove/certify/outline.h"

#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/model/frontier_records.h"
#include "core/model/lemma.h"
#include "prove/certify/part.h"
#include "verify/checker/verify.h"

/* A level of the tree nests two steps, and some are left for the root and a leaf. */
enum { MOST_LEVELS = MOST_PROOF_DEPTH / 2 - 10 };

bool outline_add(outline *o, outline_entry entry, node *n, error *err)
{
    if (o->count == INT32_MAX || entry.depth > MOST_LEVELS)
        return FAIL(err, "the tree is too large for a proof, which has at most %d levels",
                    MOST_LEVELS);
    if (!RESERVE(o->items, o->capacity, o->count + 1, err))
        return false;
    n->share = (int32_t)o->count;
    o->items[o->count++] = entry;
    return true;
}

void outline_free(outline *o)
{
    for (size_t k = 0; k < o->count; k++)
        record_free(&o->items[k].bound);
    free(o->items);
}

static bool make_lemma(uint64_t name, span steps, record *r, error *err)
{
    *r = record_start("lemma");
    record_put_text(r, "node", key_show(name).text);
    record_put_encoded(r, span_of("steps"), steps);
    const bool ok = (steps.length <= MOST_SCRIPT_BYTES + (1 << 20) ||
                     FAIL(err, "a step of the proof is too long for a line of the stream")) &&
                    lemma_stow(r, err);
    if (!ok)
        record_free(r);
    return ok;
}

bool lemma_add(record_list *records, uint64_t name, span steps, error *err)
{
    record r;
    return make_lemma(name, steps, &r, err) && records_add(records, r, err);
}

/* A name follows from all steps above it, so runs that went different ways can be merged. */
static bool note_branch(outline *o, const visit *v, text *script, record_list *records, error *err)
{
    const int32_t at = v->node->share;
    o->items[at].branched = true;
    const outline_entry parent = o->items[at];
    const uint64_t hash = hash_span(parent.name, text_span(script));
    for (uint64_t side = 0; side < 2; side++) {
        const outline_entry child = {.name = hash_number(hash, side),
                                     .parent = at,
                                     .depth = parent.depth + 1,
                                     .share = parent.share};
        text_format(script, "/@%s", key_show(child.name).text);
        if (!outline_add(o, child, v->children[side], err))
            return false;
    }
    return text_check(script, err) && lemma_add(records, parent.name, text_span(script), err);
}

bool outline_note(outline *o, visit *v, record_list *records, error *err)
{
    node_scripts *const scripts = v->scripts;
    if (scripts == NULL)
        return true;
    outline_entry *const entry = &o->items[v->node->share];
    bool ok = text_check(&scripts->bound, err);
    if (ok && scripts->bound.length > 0) {
        record_free(&entry->bound);
        ok = make_lemma(entry->name, text_span(&scripts->bound), &entry->bound, err);
    }
    if (ok && v->outcome == VISIT_BRANCHED && !v->failed)
        ok = note_branch(o, v, &scripts->branch, records, err);
    text_free(&scripts->bound);
    text_free(&scripts->branch);
    free(scripts);
    return ok;
}

bool outline_add_bounds(const outline *o, record_list *records, error *err)
{
    bool *wanted = NULL;
    bool ok = NEW(wanted, o->count, err);
    /* Children come after their parents. */
    for (size_t k = o->count; ok && k-- > 0;) {
        const outline_entry *const e = &o->items[k];
        if (e->branched && !wanted[k])
            continue;
        if (e->bound.line.length > 0)
            ok = records_add(records, record_copy(text_span(&e->bound.line), 0), err);
        else if (e->parent != NO_PARENT)
            wanted[e->parent] = true;
    }
    free(wanted);
    return ok;
}
