#include "core/model/frontier_records.h"

#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/base/order.h"
#include "core/model/suspect.h"

key_text key_show(uint64_t hash)
{
    key_text k = {{0}};
    for (int32_t d = 0; d < KEY_LENGTH; d++)
        k.text[d] = "0123456789abcdef"[hash >> (4 * d) & 15];
    return k;
}

static uint64_t hash_fields(const record *r, const char *const *keys, size_t count)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < count; k++)
        hash = hash_span(hash, record_find(r, keys[k]));
    return hash;
}

static uint64_t hash_node(const record *r)
{
    static const char *const keys[] = {"part", "bound", "closed", "ties"};
    return hash_fields(r, keys, COUNT_OF(keys));
}

static uint64_t hash_tree(const record *r)
{
    static const char *const keys[] = {"forest", "covers", "x"};
    return hash_fields(r, keys, COUNT_OF(keys));
}

bool tree_record_add(record_list *records, size_t first, record head, error *err)
{
    uint64_t sum = head.line.failed ? 0 : hash_tree(&head);
    for (size_t k = first; k < records->count; k++)
        sum += hash_node(&records->items[k]);
    record_put_text(&head, "key", key_show(sum).text);
    for (size_t k = first; k < records->count; k++) {
        record_put_text(&records->items[k], "tree", key_show(sum).text);
        head.line.failed |= records->items[k].line.failed;
    }
    return records_add(records, head, err);
}

typedef struct {
    span key;
    const record *record;
} keyed_record;

static int by_key(const void *left, const void *right)
{
    const keyed_record *const a = left, *const b = right;
    const int order = order_spans(a->key, b->key);
    return order != 0 ? order : ORDER(a->record, b->record);
}

/* `group` has all the records of one key. Its nodes go to `nodes`, and their number is returned. */
static size_t gather_tree(const keyed_record *group, size_t count, const record **nodes,
                          stored_trees *trees)
{
    stored_tree t = {.nodes = nodes};
    uint64_t sum = 0;
    for (size_t k = 0; k < count; k++) {
        if (record_is(group[k].record, "tree")) {
            t.head = group[k].record;
        } else {
            nodes[t.node_count++] = group[k].record;
            sum += hash_node(group[k].record);
        }
    }
    if (t.head == NULL) {
        trees->stray = nodes[0];
        return 0;
    }
    t.sound = span_is(group->key, key_show(sum + hash_tree(t.head)).text);
    trees->items[trees->count++] = t;
    return t.node_count;
}

bool stored_trees_read(const problem *p, stored_trees *trees, error *err)
{
    const size_t heads = records_count(&p->records, "tree");
    const size_t total = heads + records_count(&p->records, "node");
    keyed_record *all = NULL;
    *trees = (stored_trees){0};
    if (!NEW(trees->items, heads, err) || !NEW(trees->nodes, total, err) || !NEW(all, total, err))
        return false;
    for (size_t k = 0, count = 0; count < total; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "tree") || record_is(r, "node"))
            all[count++] = (keyed_record){record_find(r, record_is(r, "tree") ? "key" : "tree"), r};
    }
    qsort(all, total, sizeof *all, by_key);
    for (size_t first = 0, end = 0, nodes = 0; first < total; first = end) {
        while (end < total && order_spans(all[end].key, all[first].key) == 0)
            end++;
        nodes += gather_tree(all + first, end - first, trees->nodes + nodes, trees);
    }
    free(all);
    return true;
}

void stored_trees_free(stored_trees *trees)
{
    free(trees->items);
    free((void *)trees->nodes);
    *trees = (stored_trees){0};
}

bool stored_tree_was_thinned(const problem *p, const stored_tree *t)
{
    for (const record *r = t->head; r < p->records.items + p->records.count; r++)
        if (step_is_old(r) && record_has(r, "tool", "qmerge"))
            return true;
    return false;
}

bool stored_tree_refuse(const problem *p, const stored_tree *t, error *err)
{
    return FAIL_IN(p, t->head, err,
                   "the open nodes do not match their checksum, so some are lost or changed; "
                   "remove the tree and node records to start afresh");
}

bool covers_next(span *covers, span *split, int64_t *index)
{
    if (covers->text == NULL)
        return false;
    span number = span_take_until(covers, ',');
    *split = span_take_until(&number, '/');
    if (number.text == NULL || !number_parse_int(number.text, number.length, index))
        *index = 0;
    return true;
}

const record *forest_record_find(const problem *p, span key)
{
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "forest") && span_equal(record_find(r, "key"), key))
            return r;
    }
    return NULL;
}

bool record_holds_frontier(const record *r)
{
    return record_is(r, "forest") || record_is(r, "tree") || record_is(r, "node");
}

void frontier_records_remove(problem *p)
{
    for (size_t k = 0; k < p->records.count; k++)
        if (record_holds_frontier(&p->records.items[k]))
            record_free(&p->records.items[k]);
    records_compact(&p->records);
}
