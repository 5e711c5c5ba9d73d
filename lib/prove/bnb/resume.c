#include "prove/bnb/resume.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/solution.h"
#include "prove/bnb/forest_record.h"
#include "prove/bnb/lineage.h"

static bool offer_solutions(proof_state *proof, error *err)
{
    solution_list given;
    point_list points = {.n = proof->working.base.n};
    const bool ok = solutions_read(proof->problem, SOLUTIONS_FEASIBLE, &given, err) &&
                    working_from_user(&proof->working.base, &given.points, &points, err);
    for (size_t k = 0; ok && k < points.count; k++) {
        spins_from_point(points_at(&points, k), points.n, proof->spins);
        components_offer(&proof->components, proof->spins);
        /* Presolve may have chosen the other side of a symmetry. */
        proof->spins[0] = -1;
        components_offer(&proof->components, proof->spins);
    }
    points_free(&points);
    solutions_free(&given);
    return ok;
}

/* A tree's nodes leave out what cannot beat its own incumbent, so that must be taken with them. */
static bool offer_incumbent(proof_state *proof, const stored_tree *t, error *err)
{
    const span x = record_find(t->head, "x");
    if (x.length != (size_t)proof->working.base.n)
        return stored_tree_refuse(proof->problem, t, err);
    proof->spins[0] = 1;
    for (size_t i = 0; i < x.length; i++)
        proof->spins[i + 1] = x.text[i] == '1' ? 1 : -1;
    components_offer(&proof->components, proof->spins);
    return true;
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

static bool locate_node(const proof_state *proof, const record *r, int32_t *part, int64_t *bound,
                        error *err)
{
    int64_t stated = 0;
    if (!record_int(r, "part", &stated) || stated < 0 || stated >= proof->components.parts.count ||
        !record_int(r, "bound", bound))
        return FAIL_IN(proof->problem, r, err, "the node has no valid part and bound");
    *part = (int32_t)stated;
    return true;
}

/* For one part, the tree whose nodes there have the lowest bound. */
typedef struct {
    const tree_cover *cover; /* NULL for none yet */
    int64_t bound;
    int64_t seen; /* the bound of the tree that is being looked at */
    int64_t trivial_bound;
} part_choice;

static int32_t divided_part(const proof_state *proof, const tree_cover *cover)
{
    int64_t part = ANY_PART;
    record_int(cover->tree->head, "divided", &part);
    return part >= 0 && part < proof->components.parts.count ? (int32_t)part : ANY_PART;
}

/* Whether a tree has all the nodes of a part, and not just those of its share. */
static bool holds_whole_part(const tree_cover *cover, int32_t divided, int32_t part)
{
    return cover->split.length == 0 || (divided != ANY_PART && divided != part);
}

typedef enum { WHOLE_PARTS, DIVIDED_PARTS } part_kind;

static bool consider(const proof_state *proof, const tree_cover *cover, part_kind kind,
                     part_choice *choices, error *err)
{
    const int32_t divided = divided_part(proof, cover);
    for (int32_t p = 0; p < proof->components.parts.count; p++)
        choices[p].seen = proof->components.trees[p].incumbent;
    for (size_t k = 0; k < cover->tree->node_count; k++) {
        int32_t p = 0;
        int64_t bound = 0;
        if (!locate_node(proof, cover->tree->nodes[k], &p, &bound, err))
            return false;
        choices[p].seen = max64(choices[p].seen, bound);
    }
    for (int32_t p = 0; p < proof->components.parts.count; p++) {
        part_choice *const choice = &choices[p];
        if (kind == WHOLE_PARTS && !holds_whole_part(cover, divided, p))
            continue;
        if (choice->cover == NULL || choice->seen < choice->bound ||
            (choice->seen == choice->bound && cover->nodes > choice->cover->nodes)) {
            choice->cover = cover;
            choice->bound = choice->seen;
        }
    }
    return true;
}

/* A node without ties is the whole part again, under a bound that is known for what is left of it.
 */
static bool load_node(proof_state *proof, const record *r, int32_t part, int64_t bound,
                      int32_t share, error *err)
{
    tree *const t = &proof->components.trees[part];
    if (bound <= t->incumbent)
        return true;
    node *const n = node_new(t->graph.m, bound, err);
    if (n == NULL)
        return false;
    n->share = share;
    if (parse_ties(record_find(r, "ties"), t, n))
        return frontier_add(&t->open, n, err);
    node_free(n);
    return FAIL_IN(proof->problem, r, err, "the node's ties are not valid");
}

/* Loads the parts of one kind, each from the best of these trees. */
static bool load_best(proof_state *proof, const tree_cover *covers, size_t count, int32_t share,
                      part_choice *choices, error *err)
{
    const part_kind kind = share == EVERY_SHARE ? WHOLE_PARTS : DIVIDED_PARTS;
    const coverage *const covered = &proof->covered;
    bool ok = true;
    for (int32_t p = 0; p < proof->components.parts.count; p++)
        choices[p].cover = NULL;
    for (size_t k = 0; ok && k < count; k++)
        ok = consider(proof, &covers[k], kind, choices, err);
    for (const tree_cover *cover = covers; ok && cover < covers + count; cover++) {
        for (size_t k = 0; ok && k < cover->tree->node_count; k++) {
            const record *const r = cover->tree->nodes[k];
            int32_t p = 0;
            int64_t bound = 0;
            ok = locate_node(proof, r, &p, &bound, err);
            const bool divided =
                covered->split != NULL && (covered->divided == ANY_PART || covered->divided == p);
            if (ok && choices[p].cover == cover && divided == (kind == DIVIDED_PARTS))
                ok = load_node(proof, r, p, min64(bound, choices[p].trivial_bound), share, err);
        }
    }
    return ok;
}

static bool cover_lineage(proof_state *proof, const lineage *l, error *err)
{
    coverage *const covered = &proof->covered;
    const span split = l->covers[0].split;
    *covered = (coverage){.size = l->size, .divided = divided_part(proof, &l->covers[0])};
    if (!NEW(covered->shares, l->present, err) ||
        (split.length > 0 && !NEW(covered->split, split.length + 1, err)))
        return false;
    if (split.length > 0)
        memcpy(covered->split, split.text, split.length);
    for (size_t k = 0; k < l->count; k++) {
        const tree_cover *const cover = &l->covers[k];
        covered->count += k == 0 || cover->index != cover[-1].index;
        share_at_hand *const share = &covered->shares[covered->count - 1];
        *share = (share_at_hand){cover->index, max64(share->nodes, cover->nodes)};
        if (divided_part(proof, cover) != covered->divided)
            covered->divided = ANY_PART;
    }
    return true;
}

static bool load_lineage(proof_state *proof, const lineage_list *all, const lineage *l, error *err)
{
    /* Any tree of the same forest record may have come furthest in a part that is not divided. */
    const tree_cover *first = l->covers, *end = l->covers + l->count;
    while (first > all->covers && span_equal(first[-1].forest, first->forest))
        first--;
    while (end < all->covers + all->cover_count && span_equal(end->forest, first->forest))
        end++;
    part_choice *choices = NULL;
    bool ok = cover_lineage(proof, l, err) && NEW(choices, proof->components.parts.count, err);
    for (int32_t p = 0; ok && p < proof->components.parts.count; p++)
        choices[p].trivial_bound = graph_trivial_bound(&proof->components.trees[p].graph);
    for (const tree_cover *cover = first; ok && cover < end; cover++)
        ok = offer_incumbent(proof, cover->tree, err);
    ok = ok && load_best(proof, first, (size_t)(end - first), EVERY_SHARE, choices, err);
    size_t from = 0;
    for (int32_t share = 0; ok && proof->covered.split != NULL && share < proof->covered.count;
         share++) {
        size_t to = from;
        while (to < l->count && l->covers[to].index == l->covers[from].index)
            to++;
        ok = load_best(proof, l->covers + from, to - from, share, choices, err);
        from = to;
    }
    free(choices);
    return ok;
}

/* Sets `fits` if the lineage's forest record could be built again. */
static bool try_build(proof_state *proof, const lineage_list *all, const lineage *l, bool *fits,
                      error *err)
{
    /* Trees of release 0.1.0 have no forest record, and fit only the outcome of a full presolve. */
    const monitor unhurried = monitor_idle();
    if (!proof_build(proof, forest_record_find(proof->problem, l->covers[0].forest), &unhurried,
                     err))
        return false;
    *fits = proof->working.impossible == NULL &&
            span_is(l->covers[0].forest, key_show(components_fingerprint(&proof->components)).text);
    if (*fits)
        return offer_solutions(proof, err) && load_lineage(proof, all, l, err);
    proof_free_models(proof);
    return true;
}

static bool try_lineage(proof_state *proof, const lineage_list *all, const lineage *l, bool *fits,
                        error *err)
{
    if (!try_build(proof, all, l, fits, err))
        return false;
    if (*fits || proof->problem->constraint_count == 0)
        return true;
    proof->rounds_to_nearest = true;
    const bool ok = try_build(proof, all, l, fits, err);
    proof->rounds_to_nearest = *fits;
    return ok;
}

static bool open_afresh(proof_state *proof, error *err)
{
    proof->covered = (coverage){.size = 1, .divided = ANY_PART, .count = 1};
    if (!NEW(proof->covered.shares, 1, err) ||
        !proof_build(proof, NULL, &proof->request->run.watch, err))
        return false;
    if (proof->working.impossible != NULL)
        return true;
    for (int32_t p = 0; p < proof->components.parts.count; p++)
        if (!tree_open_root(&proof->components.trees[p], err))
            return false;
    return offer_solutions(proof, err);
}

/* Such a tree holds no work that is worth going without presolve. */
static bool has_not_begun(const problem *p, const lineage *l)
{
    const record *const basis = forest_record_find(p, l->covers[0].forest);
    return l->covers[0].split.length == 0 && l->unfinished && l->nodes == 0 && basis != NULL &&
           record_has(basis, "presolved", "no");
}

bool proof_open(proof_state *proof, error *err)
{
    problem *const p = proof->problem;
    lineage_list all;
    bool ok = lineages_read(p, &all, err), fits = false;
    for (size_t k = 0; ok && !proof->resumed && k < all.count; k++) {
        const bool afresh = has_not_begun(p, &all.items[k]);
        ok = afresh || try_lineage(proof, &all, &all.items[k], &fits, err);
        proof->resumed = fits || afresh;
    }
    const bool unused = all.trees.count > 0 || records_last(&p->records, "share") != NULL;
    lineages_free(&all);
    if (ok && !proof->resumed && !proof->settled && unused)
        proof->request->notice(
            "%s: the open nodes in the stream do not fit the model and its fixings; "
            "starting afresh",
            p->name);
    return ok && (fits || open_afresh(proof, err));
}
