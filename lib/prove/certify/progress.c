#include "prove/certify/progress.h"

#include "core/base/hash.h"
#include "core/base/memory.h"

#include <stdio.h>

void progress_remove(record_list *records)
{
    records_remove(records, "progress");
    records_remove(records, "pending");
}

/* The key is the sum of these over a state's records, so their order does not matter. */
static uint64_t checksum(const record *r)
{
    static const char *const keys[] = {"basis", "split", "index", "of",    "x",   "nodes",
                                       "part",  "node",  "depth", "bound", "ties"};
    uint64_t hash = 0;
    for (size_t k = 0; k < COUNT_OF(keys); k++)
        hash = hash_span(hash, record_find(r, keys[k]));
    return hash + record_has(r, "rows", "yes");
}

static record pending_record(const certified_search *c, int32_t part, const node *n)
{
    const outline_entry *const entry = &c->outline.items[n->share];
    record r = record_start("pending");
    record_put_int(&r, "part", part);
    record_put_text(&r, "node", key_show(entry->name).text);
    record_put_int(&r, "depth", entry->depth);
    record_put_int(&r, "bound", n->bound);
    if (c->parts[part].kind == PART_PENALISED || c->parts[part].resumes_penalised)
        record_put_flag(&r, "rows", true);
    const char *separator = " ties=";
    for (int32_t v = 0; v < c->trees[part].graph.m; v++) {
        if (literal_vertex(n->ties[v]) == v)
            continue;
        script_put(&r.line, separator, v);
        script_put(&r.line, ":", n->ties[v]);
        separator = ",";
    }
    return r;
}

static bool add_head(const certified_search *c, const held_shares *shares, int32_t share,
                     record_list *records, error *err)
{
    point_list best = {.n = c->problem->n};
    if (!certified_best(c, &best, err))
        return false;
    record r = record_start("progress");
    record_put_text(&r, "basis", key_show(c->basis).text);
    if (shares->split.text[0] != '\0') {
        record_put_text(&r, "split", shares->split.text);
        record_put_int(&r, "index", shares->items[share].index);
        record_put_int(&r, "of", shares->size);
    }
    record_put_int(&r, "nodes", shares->items[share].nodes + c->plan.nodes / shares->count);
    record_put_bits(&r, "x", points_at(&best, 0), best.n);
    points_free(&best);
    return records_add(records, r, err);
}

bool progress_store(const certified_search *c, const held_shares *shares, int32_t share,
                    record_list *records, error *err)
{
    const size_t first = records->count;
    if (!add_head(c, shares, share, records, err))
        return false;
    for (int32_t part = 0; part < c->count; part++) {
        const node *n = NULL;
        for (size_t cursor = 0; (n = tree_next_node(&c->trees[part], &cursor)) != NULL;)
            if (c->outline.items[n->share].share == share &&
                !records_add(records, pending_record(c, part, n), err))
                return false;
    }
    uint64_t key = 0;
    for (size_t k = first; k < records->count; k++)
        key += checksum(&records->items[k]);
    record_put_int(&records->items[first], "open", (int64_t)(records->count - first - 1));
    for (size_t k = first; k < records->count; k++) {
        record_put_text(&records->items[k], "key", key_show(key).text);
        if (!text_check(&records->items[k].line, err))
            return false;
    }
    return true;
}

typedef struct {
    const record *head;
    span split;
    int64_t index, of, nodes, open;
} stored_state;

static int compare(int64_t a, int64_t b)
{
    return (a > b) - (a < b);
}

/* By split and share, and among those alike the one that has come furthest first. */
static int by_share(const void *first, const void *second)
{
    const stored_state *const a = first, *const b = second;
    const int orders[] = {
        compare((int64_t)a->split.length, (int64_t)b->split.length),
        a->split.length == b->split.length && a->split.length > 0
            ? memcmp(a->split.text, b->split.text, a->split.length)
            : 0,
        compare(a->of, b->of),
        compare(a->index, b->index),
        compare(a->open > 0, b->open > 0),
        compare(b->nodes, a->nodes),
        compare(a->head - b->head, 0),
    };
    for (size_t k = 0; k < COUNT_OF(orders); k++)
        if (orders[k] != 0)
            return orders[k];
    return 0;
}

static bool same_split(const stored_state *a, const stored_state *b)
{
    return span_equal(a->split, b->split) && a->of == b->of;
}

static bool refuse(const certified_search *c, const record *r, error *err)
{
    return FAIL_IN(c->problem, r, err,
                   "the state of the proof has been changed or has lost nodes; remove the progress "
                   "and pending records to start afresh");
}

static bool offer_incumbent(certified_search *c, const record *head, error *err)
{
    const span bits = record_find(head, "x");
    uint64_t *x = NULL;
    if (bits.length != (size_t)c->problem->n)
        return refuse(c, head, err);
    if (!NEW(x, bits_words(c->problem->n), err))
        return false;
    for (int32_t i = 0; i < c->problem->n; i++)
        bits_put(x, i, bits.text[i] == '1');
    const bool ok = certified_offer(c, x, err);
    free(x);
    return ok;
}

/* Leaves the best state of each share, and takes the incumbents of all. */
static bool list_states(certified_search *c, stored_state *states, size_t *count, error *err)
{
    const record_list *const all = &c->problem->records;
    size_t found = 0;
    for (const record *r = all->items; r != NULL && r < all->items + all->count; r++) {
        if (!record_is(r, "progress") || !record_has(r, "basis", key_show(c->basis).text))
            continue;
        stored_state s = {r, record_find(r, "split"), 1, 1, 0, 0};
        record_int(r, "index", &s.index);
        record_int(r, "of", &s.of);
        record_int(r, "nodes", &s.nodes);
        record_int(r, "open", &s.open);
        if (s.index < 1 || s.index > s.of || s.split.length > KEY_LENGTH ||
            s.nodes > INT64_MAX >> 20)
            return refuse(c, r, err);
        if (!offer_incumbent(c, r, err))
            return false;
        states[found++] = s;
    }
    qsort(states, found, sizeof *states, by_share);
    for (size_t k = 0; k < found; k++)
        if (k == 0 || !same_split(&states[k], &states[*count - 1]) ||
            states[k].index != states[*count - 1].index)
            states[(*count)++] = states[k];
    return true;
}

/* A split that has all its shares comes first, then a finished one, then that with most nodes. */
static const stored_state *choose_split(const stored_state *states, size_t count, int32_t *present)
{
    const stored_state *chosen = NULL;
    int32_t best_rank = -1;
    double best_nodes = 0;
    for (size_t from = 0, to = 0; from < count; from = to) {
        double nodes = 0;
        bool finished = true;
        for (; to < count && same_split(&states[from], &states[to]); to++) {
            nodes += (double)states[to].nodes;
            finished &= states[to].open == 0;
        }
        const int32_t rank = (int64_t)(to - from) == states[from].of ? 1 + finished : 0;
        if (rank > best_rank || (rank == best_rank && nodes > best_nodes)) {
            chosen = &states[from];
            *present = (int32_t)(to - from);
            best_rank = rank;
            best_nodes = nodes;
        }
    }
    return chosen;
}

static bool parse_ties(span list, const tree *t, bool rows, node *n)
{
    error ignored;
    for (const char *separator = ""; list.length > 0; separator = ",") {
        int32_t v = 0, tie = 0;
        if (!script_index(&list, separator, t->graph.m, &v, &ignored) ||
            !script_index(&list, ":", 2 * (int64_t)v, &tie, &ignored) || (rows && tie > 1))
            return false;
        n->ties[v] = tie;
    }
    ties_flatten(n->ties, t->graph.m);
    return true;
}

/* The inverse of key_show(), whose lowest digit comes first. The checksum guards the text. */
static uint64_t parse_name(span name)
{
    uint64_t value = 0;
    for (size_t k = name.length; k-- > 0;)
        value = 16 * value + (uint64_t)(name.text[k] - (is_numeral(name.text[k]) ? '0' : 'a' - 10));
    return value;
}

static bool load_node(certified_search *c, const record *r, int32_t share, error *err)
{
    int64_t part = -1, bound = 0, depth = 0;
    record_int(r, "part", &part);
    record_int(r, "depth", &depth);
    if (part < 0 || part >= c->count || !record_int(r, "bound", &bound) || depth > INT16_MAX)
        return refuse(c, r, err);
    tree *const t = &c->trees[part];
    if (bound <= t->incumbent)
        return true;
    node *const n = node_new(t->graph.m, min64(bound, graph_trivial_bound(&t->graph)), err);
    if (n == NULL)
        return false;
    const outline_entry entry = {.name = parse_name(record_find(r, "node")),
                                 .parent = NO_PARENT,
                                 .depth = (int32_t)depth,
                                 .share = share};
    bool *const penalised = &c->parts[part].resumes_penalised;
    *penalised |= t->rows == NULL && record_has(r, "rows", "yes");
    const bool ok = (parse_ties(record_find(r, "ties"), t, t->rows != NULL || *penalised, n) ||
                     refuse(c, r, err)) &&
                    outline_add(&c->outline, entry, n, err);
    if (!ok)
        node_free(n);
    return ok && frontier_add(&t->open, n, err);
}

static bool load_state(certified_search *c, const record *head, const record_list *pending,
                       int32_t share, error *err)
{
    const span key = record_find(head, "key");
    uint64_t sum = checksum(head);
    for (size_t k = 0; k < pending->count; k++) {
        if (!span_equal(record_find(&pending->items[k], "key"), key))
            continue;
        sum += checksum(&pending->items[k]);
        if (!load_node(c, &pending->items[k], share, err))
            return false;
    }
    return span_is(key, key_show(sum).text) || refuse(c, head, err);
}

static bool load_split(certified_search *c, const stored_state *first, int32_t present, error *err)
{
    const record_list *const all = &c->problem->records;
    const bool whole = present == first->of;
    record_list pending = {0}; /* it borrows their lines */
    bool ok = NEW(pending.items, records_count(all, "pending"), err);
    for (size_t k = 0; ok && k < all->count; k++)
        if (record_is(&all->items[k], "pending"))
            pending.items[pending.count++] = all->items[k];
    if (!whole) {
        c->held.size = first->of;
        c->held.count = present;
        snprintf(c->held.split.text, sizeof c->held.split.text, "%.*s", SPAN_SHOWN(first->split));
    }
    for (int32_t k = 0; ok && k < present; k++) {
        held_share *const share = &c->held.items[whole ? 0 : k];
        *share = (held_share){first[k].index, share->nodes + first[k].nodes};
        ok = load_state(c, first[k].head, &pending, whole ? 0 : k, err);
    }
    free(pending.items);
    return ok;
}

bool progress_load(certified_search *c, error *err)
{
    const size_t most = records_count(&c->problem->records, "progress");
    stored_state *states = NULL;
    size_t count = 0;
    int32_t present = 0;
    c->held = (held_shares){.size = 1, .count = 1};
    bool ok = NEW(c->held.items, most + 1, err) && NEW(states, most, err) &&
              list_states(c, states, &count, err);
    const stored_state *const chosen = ok ? choose_split(states, count, &present) : NULL;
    c->resumed = chosen != NULL;
    ok = ok && (chosen == NULL || load_split(c, chosen, present, err));
    free(states);
    return ok;
}
