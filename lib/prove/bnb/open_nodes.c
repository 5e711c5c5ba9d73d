#include "prove/bnb/open_nodes.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/model/frontier_records.h"
#include "prove/bnb/forest_record.h"

#include <inttypes.h>

static int by_share(const void *left, const void *right)
{
    const listed_node *const a = left, *const b = right;
    return a->share != b->share ? ORDER(a->share, b->share) : ORDER(a->position, b->position);
}

static size_t gather_nodes(node_listing *l)
{
    const components *const comps = &l->proof->components;
    const bool dealing = l->covered != &l->proof->covered;
    size_t count = 0;
    l->common_bound = comps->rest.graph.constant;
    for (int32_t p = 0; p < comps->parts.count; p++) {
        const node *n = NULL;
        l->part_bounds[p] = comps->trees[p].incumbent;
        for (size_t cursor = 0; (n = tree_next_node(&comps->trees[p], &cursor)) != NULL; count++) {
            const int32_t dealt = p == l->covered->divided
                                      ? (int32_t)(count % (size_t)l->covered->count)
                                      : EVERY_SHARE;
            l->items[count] = (listed_node){n, dealing ? dealt : n->share, p, count};
            if (l->items[count].share == EVERY_SHARE)
                l->part_bounds[p] = max64(l->part_bounds[p], n->bound);
        }
        l->common_bound += l->part_bounds[p];
    }
    return count;
}

bool nodes_list(proof_state *proof, const coverage *covered, node_listing *l, error *err)
{
    *l = (node_listing){.proof = proof, .covered = covered, .incumbent.n = proof->working.base.n};
    l->forest = forest_record(proof);
    components_best(&proof->components, proof->spins);
    if (!text_check(&l->forest.line, err) || !spins_add_point(proof->spins, &l->incumbent, err) ||
        !NEW(l->items, components_open_nodes(&proof->components), err) ||
        !NEW(l->first, covered->count + 1, err) ||
        !NEW(l->part_bounds, proof->components.parts.count, err))
        return false;
    const size_t count = gather_nodes(l);
    qsort(l->items, count, sizeof *l->items, by_share);
    size_t next = 0;
    for (int32_t share = 0; share <= covered->count; share++) {
        while (next < count && l->items[next].share < share)
            next++;
        l->first[share] = next;
    }
    return GUARD(next == count, err);
}

void node_listing_free(node_listing *l)
{
    free(l->items);
    free(l->first);
    free(l->part_bounds);
    points_free(&l->incumbent);
    record_free(&l->forest);
}

int64_t listing_share_bound(const node_listing *l, int32_t share)
{
    int64_t bound = l->common_bound;
    for (size_t k = l->first[share]; k < l->first[share + 1];) {
        const int32_t part = l->items[k].part;
        int64_t top = l->part_bounds[part];
        for (; k < l->first[share + 1] && l->items[k].part == part; k++)
            top = max64(top, l->items[k].node->bound);
        bound += top - l->part_bounds[part];
    }
    return bound;
}

bool listing_add_forest(const node_listing *l, record_list *records, error *err)
{
    return records_add(records, record_copy(text_span(&l->forest.line), 0), err);
}

static bool add_nodes(const node_listing *l, size_t first, size_t end, record_list *records,
                      error *err)
{
    for (const listed_node *item = l->items + first; item < l->items + end; item++) {
        const literal *const ties = item->node->ties;
        record r = record_start("node");
        record_put_int(&r, "part", item->part);
        record_put_int(&r, "bound", item->node->bound);
        const char *separator = " ties=";
        for (int32_t i = 0; i < l->proof->components.trees[item->part].graph.m; i++) {
            if (literal_vertex(ties[i]) != i) {
                text_format(&r.line, "%s%d:%d", separator, i, ties[i]);
                separator = ",";
            }
        }
        if (!records_add(records, r, err))
            return false;
    }
    return true;
}

bool listing_add_tree(const node_listing *l, int32_t share, record_list *records, error *err)
{
    const coverage *const covered = l->covered;
    const size_t first = records->count;
    if (!add_nodes(l, 0, l->first[0], records, err) ||
        !add_nodes(l, l->first[share], l->first[share + 1], records, err))
        return false;
    record head = record_start("tree");
    record_put_encoded(&head, span_of("forest"), record_find(&l->forest, "key"));
    if (covered->split != NULL)
        text_format(&head.line, " covers=%s/%" PRId64, covered->split,
                    covered->shares[share].index);
    if (covered->split != NULL && covered->divided != ANY_PART)
        record_put_int(&head, "divided", covered->divided);
    /* Each share is credited with an equal part of this run's nodes. */
    const int64_t visited = (l->proof->plan.nodes + covered->count - 1) / covered->count;
    record_put_int(&head, "nodes", covered->shares[share].nodes + visited);
    record_put_bits(&head, "x", l->incumbent.words, l->incumbent.n);
    return tree_record_add(records, first, head, err);
}

static bool covers_another_split(const proof_state *proof, const stored_tree *t)
{
    span covers = record_find(t->head, "covers"), split;
    int64_t index = 0;
    while (t->sound && covers_next(&covers, &split, &index))
        if (proof->covered.split == NULL || !span_is(split, proof->covered.split))
            return true;
    return false;
}

bool trees_remove_replaced(const proof_state *proof, problem *p, error *err)
{
    record *const records = p->records.items;
    stored_trees trees;
    bool *kept = NULL;
    const bool ok = stored_trees_read(p, &trees, err) && NEW(kept, p->records.count, err);
    for (const stored_tree *t = trees.items; ok && t < trees.items + trees.count; t++) {
        if (!covers_another_split(proof, t))
            continue;
        const record *const basis = forest_record_find(p, record_find(t->head, "forest"));
        kept[t->head - records] = true;
        if (basis != NULL)
            kept[basis - records] = true;
        for (size_t k = 0; k < t->node_count; k++)
            kept[t->nodes[k] - records] = true;
    }
    for (size_t k = 0; ok && k < p->records.count; k++)
        if (record_holds_frontier(&records[k]) && !kept[k])
            record_free(&records[k]);
    records_compact(&p->records);
    free(kept);
    stored_trees_free(&trees);
    return ok;
}
