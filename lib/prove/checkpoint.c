/* Open nodes as records (formats/proofs.md). A tree record vouches for the node records that carry
 * its key: the key is a checksum of them, of its incumbent and of the forest. */
#include "prove/campaign.h"

#include "base/memory.h"
#include "base/number.h"
#include "model/share.h"

#include <math.h>

enum { KEY_LENGTH = 16 };

typedef struct {
    char text[KEY_LENGTH + 1];
} key;

static key key_of(uint64_t hash)
{
    key k = {{0}};
    for (int32_t d = 0; d < KEY_LENGTH; d++)
        k.text[d] = "0123456789abcdef"[hash >> (4 * d) & 15];
    return k;
}

static uint64_t hash_fields(const record *r, const char *const *keys, size_t count)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < count; k++) {
        const span value = record_find(r, keys[k]);
        for (size_t at = 0; at < value.length; at++)
            hash = hash * 1099511628211U + (uint8_t)value.text[at];
        hash = mix64(hash + 1);
    }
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

static record node_record(int32_t part, int64_t bound, const node *n, int32_t m)
{
    record r = record_start("node");
    record_put_int(&r, "part", part);
    record_put_int(&r, "bound", bound);
    if (n == NULL)
        record_put_flag(&r, "closed", true);
    const char *separator = " ties=";
    for (int32_t i = 0; n != NULL && i < m; i++) {
        if (literal_vertex(n->ties[i]) != i) {
            text_format(&r.line, "%s%d:%d", separator, i, n->ties[i]);
            separator = ",";
        }
    }
    return r;
}

static bool store_nodes(campaign *c, int32_t index, int32_t count, error *err)
{
    const forest *const f = &c->forest;
    const int32_t divided = forest_largest_open(f);
    record_list *const records = &c->problem->records;
    bool ok = true;
    for (int32_t p = 0; ok && p < f->parts.count; p++) {
        const tree *const t = &f->trees[p];
        if (t->closed > t->incumbent)
            ok = records_add(records, node_record(p, t->closed, NULL, 0), err);
        for (size_t k = 0; ok && k < frontier_size(&t->open); k++) {
            const node *const n = frontier_at(&t->open, k);
            if (n->bound > t->incumbent && (p != divided || (int32_t)(k % (size_t)count) == index))
                ok = records_add(records, node_record(p, n->bound, n, t->graph.m), err);
        }
    }
    return ok;
}

/* The shares that the problem's share records name, as in "split/index,...". */
static void put_cover(const problem *p, record *r)
{
    const char *separator = " covers=";
    for (size_t k = 0; k < p->records.count; k++) {
        if (record_is(&p->records.items[k], "share")) {
            text_add(&r->line, separator);
            text_add_span(&r->line, record_find(&p->records.items[k], "split"));
            text_add(&r->line, "/");
            text_add_span(&r->line, record_find(&p->records.items[k], "index"));
            separator = ",";
        }
    }
}

bool checkpoint_store(campaign *c, int32_t index, int32_t count, error *err)
{
    record_list *const records = &c->problem->records;
    open_nodes_remove(c->problem);
    const size_t first = records->count;
    point_list best = {.n = c->working.base.n};
    forest_best(&c->forest, c->spins);
    if (!store_nodes(c, index, count, err) || !spins_add_point(c->spins, &best, err))
        return false;
    record head = record_start("tree");
    record_put_text(&head, "forest", key_of(forest_fingerprint(&c->forest)).text);
    put_cover(c->problem, &head);
    record_put_bits(&head, "x", best.words, best.n);
    points_free(&best);
    uint64_t sum = hash_tree(&head);
    for (size_t k = first; k < records->count; k++)
        sum += hash_node(&records->items[k]);
    record_put_text(&head, "key", key_of(sum).text);
    for (size_t k = first; k < records->count; k++) {
        record_put_text(&records->items[k], "tree", key_of(sum).text);
        head.line.failed |= records->items[k].line.failed;
    }
    return records_add(records, head, err);
}

static bool parse_ties(span list, const tree *t, node *n)
{
    const int32_t m = t->graph.m;
    while (list.text != NULL) {
        span second = span_take_until(&list, ',');
        const span first = span_take_until(&second, ':');
        int64_t i = 0, tie = 0;
        if (second.text == NULL || !number_parse_int(first.text, first.length, &i) ||
            !number_parse_int(second.text, second.length, &tie) || i >= m || tie < 0 ||
            tie / 2 >= i || (t->rows != NULL && tie > 1))
            return false;
        n->ties[i] = (literal)tie;
    }
    ties_flatten(n->ties, m);
    return true;
}

static bool load_node(campaign *c, const record *r, error *err)
{
    int64_t part = 0, bound = 0;
    if (!record_int(r, "part", &part) || part < 0 || part >= c->forest.parts.count ||
        !record_int(r, "bound", &bound))
        return FAIL_IN(c->problem, r, err, "the node has no valid part and bound");
    tree *const t = &c->forest.trees[part];
    bound = clamp64(bound, t->incumbent, graph_ceiling(&t->graph));
    if (record_has(r, "closed", "yes")) {
        t->closed = max64(t->closed, bound);
        return true;
    }
    node *const n = node_new(t->graph.m, bound, err);
    if (n == NULL)
        return false;
    if (parse_ties(record_find(r, "ties"), t, n))
        return frontier_add(&t->open, n, err);
    node_free(n);
    return FAIL_IN(c->problem, r, err, "the node's ties are not valid");
}

static bool is_node_of(const record *r, span tree_key)
{
    return record_is(r, "node") && span_equal(record_find(r, "tree"), tree_key);
}

static bool load_tree(campaign *c, const record *head, error *err)
{
    const record_list *const records = &c->problem->records;
    const span stated = record_find(head, "key"), x = record_find(head, "x");
    uint64_t sum = hash_tree(head);
    for (size_t k = 0; k < records->count; k++)
        sum += is_node_of(&records->items[k], stated) ? hash_node(&records->items[k]) : 0;
    if (!span_is(stated, key_of(sum).text) || x.length != (size_t)c->working.base.n)
        return FAIL_IN(c->problem, head, err,
                       "the open nodes do not match their checksum, so some are lost or changed; "
                       "remove the tree and node records to start afresh");
    c->spins[0] = 1;
    for (size_t i = 0; i < x.length; i++)
        c->spins[i + 1] = x.text[i] == '1' ? 1 : -1;
    forest_offer(&c->forest, c->spins);
    for (size_t k = 0; k < records->count; k++)
        if (is_node_of(&records->items[k], stated) && !load_node(c, &records->items[k], err))
            return false;
    return true;
}

/* Whether a tree of this forest covers the share or, for NULL, the whole problem. */
static bool is_covered(const problem *p, const key *forest_key, const record *share)
{
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "tree") || !record_has(r, "forest", forest_key->text))
            continue;
        span list = record_find(r, "covers");
        if (share == NULL && list.text == NULL)
            return true;
        while (share != NULL && list.text != NULL) {
            span index = span_take_until(&list, ',');
            if (span_equal(span_take_until(&index, '/'), record_find(share, "split")) &&
                span_equal(index, record_find(share, "index")))
                return true;
        }
    }
    return false;
}

/* Nodes that an earlier, wider gap has closed cannot be opened again. */
static bool was_closed_early(const campaign *c)
{
    int64_t slack = 0;
    for (int32_t p = 0; p < c->forest.parts.count; p++)
        slack += max64(c->forest.trees[p].closed, c->forest.trees[p].incumbent) -
                 c->forest.trees[p].incumbent;
    return (double)slack * c->model.unit >
           c->request->gap * fabs(spin_model_bound(&c->model, forest_incumbent(&c->forest)));
}

bool checkpoint_load(campaign *c, error *err)
{
    problem *const p = c->problem;
    const key forest_key = key_of(forest_fingerprint(&c->forest));
    const bool whole = is_covered(p, &forest_key, NULL),
               has_shares = records_last(&p->records, "share") != NULL;
    bool shares_covered = has_shares;
    for (size_t k = 0; shares_covered && k < p->records.count; k++)
        shares_covered = !record_is(&p->records.items[k], "share") ||
                         is_covered(p, &forest_key, &p->records.items[k]);
    c->resumed = whole || shares_covered;
    for (size_t k = 0; c->resumed && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "tree") && record_has(r, "forest", forest_key.text) &&
            !load_tree(c, r, err))
            return false;
    }
    split_state shares;
    if (!shares_assess(p, &shares, err))
        return false;
    c->partial = !whole && shares_covered && !shares.complete;
    if (c->resumed && !c->partial && was_closed_early(c)) {
        for (int32_t part = 0; part < c->forest.parts.count; part++)
            tree_close(&c->forest.trees[part], INT64_MIN);
        c->resumed = false;
    }
    if (!c->resumed && (has_shares || records_last(&p->records, "tree") != NULL))
        c->request->notice("%s: the open nodes in the stream are for other fixings or a wider gap; "
                           "starting afresh",
                           p->name);
    if (!c->partial)
        records_remove(&p->records, "share");
    return true;
}
