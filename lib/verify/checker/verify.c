#include "verify/checker/verify.h"

#include "core/base/memory.h"
#include "core/model/lemma.h"
#include "verify/checker/leaves.h"
#include "verify/checker/packing.h"
#include "verify/checker/penalties.h"
#include "verify/checker/regions.h"
#include "verify/checker/root.h"
#include "verify/checker/search.h"
#include "verify/checker/ties.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    span node;
    const record *record;
    bool used;
} lemma;

typedef struct {
    const problem *problem;
    lemma *lemmas; /* in the order of their nodes */
    size_t count;
    int32_t depth;
    bool located; /* the error names its lemma */
} walk;

/* No feasible point of a piece has a value above the bound. */
typedef struct {
    wide bound;
    const lemma *lemma;
    const char *step;
    char open[MOST_ID_LENGTH + 1]; /* without a step: the node that has no lemma */
} finding;

static const struct {
    const char *word;
    bool (*leaf)(const piece *p, span *script, wide *bound, error *err);
    bool (*divide)(const piece *p, span *script, division *d, error *err);
} steps[] = {
    {"enumerate", leaf_enumerate, NULL},
    {"packing", leaf_packing, NULL},
    {"terms", leaf_terms, NULL},
    {"empty", leaf_empty, NULL},
    {"matrix", leaf_matrix, NULL},
    {"search", NULL, step_search},
    {"follow", NULL, step_follow},
    {"force", NULL, step_force},
    {"fix", NULL, step_fix},
    {"branch", NULL, step_branch},
    {"group", NULL, step_group},
    {"regions", leaf_regions, NULL},
    {"tie", NULL, step_tie},
};

static int compare_spans(span a, span b)
{
    return a.length != b.length ? (a.length > b.length) - (a.length < b.length)
                                : memcmp(a.text, b.text, a.length);
}

static int compare_lemmas(const void *first, const void *second)
{
    const lemma *const a = first, *const b = second;
    const int order = compare_spans(a->node, b->node);
    return order != 0 ? order
                      : compare_spans(text_span(&a->record->line), text_span(&b->record->line));
}

static bool list_lemmas(walk *w, error *err)
{
    const record_list *const all = &w->problem->records;
    size_t count = 0;
    if (!NEW(w->lemmas, records_count(all, "lemma"), err))
        return false;
    for (size_t k = 0; k < all->count; k++)
        if (record_is(&all->items[k], "lemma"))
            w->lemmas[count++] =
                (lemma){record_find(&all->items[k], "node"), &all->items[k], false};
    qsort(w->lemmas, count, sizeof *w->lemmas, compare_lemmas);
    for (size_t k = 0; k < count; k++)
        if (k == 0 || compare_lemmas(&w->lemmas[w->count - 1], &w->lemmas[k]) != 0)
            w->lemmas[w->count++] = w->lemmas[k];
    return true;
}

static size_t first_lemma_of(const walk *w, span node)
{
    size_t low = 0, high = w->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (compare_spans(w->lemmas[middle].node, node) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool check_step(walk *w, const lemma *in, const piece *p, span *script, finding *found,
                       error *err);

/* Each is used once, so that the work stays in proportion to the text. */
static bool check_lemma(walk *w, lemma *l, const piece *p, finding *found, error *err)
{
    if (l->used)
        return FAIL(err, "node %.*s is referred to twice", SPAN_SHOWN(l->node));
    l->used = true;
    record whole = {0};
    bool ok = lemma_fetch(l->record, &whole, err);
    span script = ok ? record_find(&whole, "steps") : span_of("");
    ok = ok && check_step(w, l, p, &script, found, err);
    if (ok && script.length > 0)
        ok = FAIL(err, "\"%.*s\" follows the last step", SPAN_SHOWN(script));
    record_free(&whole);
    if (ok || w->located)
        return ok;
    w->located = true;
    char *const reason = memory_copy_text(err->message, err);
    if (reason != NULL)
        ok = FAIL_IN(w->problem, l->record, err, "the proof fails at node %.*s: %s",
                     SPAN_SHOWN(l->node), reason);
    free(reason);
    return ok;
}

/* Every lemma of a node bounds it, so the least bound holds. */
static bool check_node(walk *w, const lemma *in, const piece *p, span node, finding *found,
                       error *err)
{
    if (node.length == 0 || node.length > MOST_ID_LENGTH)
        return FAIL(err, "the name of a node has from 1 to %d characters", MOST_ID_LENGTH);
    *found = (finding){.bound = p->constant + piece_spread(p), .lemma = in};
    memcpy(found->open, node.text, node.length);
    for (size_t k = first_lemma_of(w, node); k < w->count && span_equal(w->lemmas[k].node, node);
         k++) {
        finding other;
        if (!check_lemma(w, &w->lemmas[k], p, &other, err))
            return false;
        if (other.bound <= found->bound)
            *found = other;
    }
    return true;
}

/* The sum may be too high through any part. An open one is named, or else the largest. */
static bool check_parts(walk *w, const lemma *in, const piece *p, span *script, finding *found,
                        error *err)
{
    piece_list parts;
    wide sum = p->constant;
    *found = (finding){.lemma = in, .step = "parts"};
    bool ok = piece_divide(p, &parts, err);
    for (int32_t k = 0, largest = 0; ok && k < parts.count; k++) {
        finding part = {0};
        ok = script_expect(script, "/", err) &&
             check_step(w, in, &parts.items[k], script, &part, err);
        sum += ok ? wide_min(part.bound, piece_spread(&parts.items[k])) : 0;
        if (found->step != NULL && (part.step == NULL || parts.items[k].m > largest)) {
            *found = part;
            largest = parts.items[k].m;
        }
    }
    piece_list_free(&parts);
    found->bound = sum;
    return ok;
}

static void keep_greater(finding *found, const finding *other)
{
    if (other->bound >= found->bound)
        *found = *other;
}

/* Checks the first of two pieces, and leaves the last in `rest`. */
static bool check_division(walk *w, const lemma *in, const piece *p, size_t step, span *script,
                           finding *found, piece *rest, error *err)
{
    division d;
    bool ok = division_open(&d, p, err) && steps[step].divide(p, script, &d, err);
    found->bound = d.dropped;
    if (ok && d.count == 2) {
        ok = script_expect(script, "/", err) && division_take(&d, 0, p, rest, err) &&
             check_step(w, in, rest, script, found, err);
        piece_free(rest);
    }
    if (ok && d.count > 0)
        ok = script_expect(script, "/", err) && division_take(&d, d.count - 1, p, rest, err);
    division_close(&d);
    return ok;
}

/* What the step leaves to the steps that follow is in `rest`, or else that stays empty. */
static bool dispatch(walk *w, const lemma *in, const piece *p, span *script, finding *found,
                     piece *rest, error *err)
{
    if (script_take(script, "@")) {
        span after = *script;
        const span node = span_take_until(&after, '/');
        *script = span_after(*script, node.length);
        return check_node(w, in, p, node, found, err);
    }
    if (script_take(script, "parts"))
        return check_parts(w, in, p, script, found, err);
    if (script_take(script, "relax")) {
        *found = (finding){.bound = NO_POINT_BOUND, .lemma = in, .step = "relax"};
        return step_relax(p, script, rest, err) && script_expect(script, "/", err);
    }
    if (script_take(script, "penalties")) {
        *found = (finding){.lemma = in, .step = "penalties"};
        return step_penalties(p, script, rest, &found->bound, err) &&
               script_expect(script, "/", err);
    }
    for (size_t k = 0; k < COUNT_OF(steps); k++) {
        if (!script_take(script, steps[k].word))
            continue;
        *found = (finding){.lemma = in, .step = steps[k].word};
        return steps[k].leaf != NULL ? steps[k].leaf(p, script, &found->bound, err)
                                     : check_division(w, in, p, k, script, found, rest, err);
    }
    return FAIL(err, "expected a step at \"%.*s\"", SPAN_SHOWN(*script));
}

static bool check_step(walk *w, const lemma *in, const piece *p, span *script, finding *found,
                       error *err)
{
    if (w->depth == MOST_PROOF_DEPTH)
        return FAIL(err, "the steps are nested more than %d deep", MOST_PROOF_DEPTH);
    w->depth++;
    *found = (finding){.bound = NO_POINT_BOUND};
    piece current = {0};
    bool ok = true;
    do {
        piece rest = {0};
        finding one = {0};
        ok = dispatch(w, in, current.m > 0 ? &current : p, script, &one, &rest, err);
        keep_greater(found, &one);
        piece_free(&current);
        current = rest;
    } while (ok && current.m > 0);
    piece_free(&current);
    w->depth--;
    return ok;
}

bool proof_verify(const problem *p, const record *head, proof_verdict *verdict, error *err)
{
    walk w = {.problem = p};
    proof_root root;
    finding found = {0};
    bool ok = root_build(p, head, &root, err) && list_lemmas(&w, err) &&
              check_node(&w, NULL, &root.piece, record_find(head, "root"), &found, err);
    const bool infeasible = ok && root_is_infeasible(&root, found.bound);
    const objective_bound bound =
        ok && !infeasible ? root_user_bound(p, &root, found.bound) : NO_BOUND;
    /* NaN would pass every comparison that is written as a denial. */
    if (ok && !infeasible && !isfinite(bound.value))
        ok = FAIL(err, "the proof's unit is too large for the objective");
    if (!ok && !w.located)
        error_locate(err, p->origin, problem_line(p, head));
    if (ok) {
        const span node = found.step != NULL ? found.lemma->node : span_of(found.open);
        *verdict = (proof_verdict){
            .infeasible = infeasible,
            .bound = bound,
            .weakest = {.lemma = found.lemma != NULL ? found.lemma->record : NULL,
                        .step = found.step},
        };
        snprintf(verdict->weakest.node, sizeof verdict->weakest.node, "%.*s", SPAN_SHOWN(node));
    }
    piece_free(&root.piece);
    free(w.lemmas);
    return ok;
}
