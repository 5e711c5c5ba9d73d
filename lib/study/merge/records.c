/* Merges the records of copies. One copy, the base, keeps all of its own. Fixings from different
 * copies may each keep an optimum and together keep none, so the others lose theirs, with all that
 * rests on them. */
#include "study/merge/merge.h"

#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/model/claims.h"
#include "core/model/solution.h"

#include <math.h>

typedef struct {
    problem *problem;
    point_list solutions;
    point_list lines;       /* hashes of the records so far */
    point_list trees;       /* hashes of the trees' keys */
    size_t earlier_trees;   /* so many of those are from earlier copies */
    size_t earlier_records; /* likewise */
    record_list steps;      /* the latest of each tool */
} merging;

enum { HASH_BITS = 128 };

static double bound_of(const problem *p, const record_list *records)
{
    problem view = *p;
    view.records = *records;
    return problem_claims(&view, CLAIMS_ALL, NAN).bound.value;
}

/* The base has the tightest bound, so that its proof is kept, or else the most fixings. */
static void choose_base(merge_group *group)
{
    problem *const p = &group->first;
    for (size_t k = 0; k < group->other_count; k++) {
        record_list *const other = &group->others[k];
        const double ours = bound_of(p, &p->records), theirs = bound_of(p, other);
        const bool tied = ours == theirs || (isnan(ours) && isnan(theirs));
        if (tied ? records_count(other, "fix") > records_count(&p->records, "fix")
                 : isnan(ours) || problem_prefers(p, ours, theirs)) {
            const record_list kept = p->records;
            p->records = *other;
            *other = kept;
        }
    }
}

/* Two independent hashes, so that no record is taken for another. */
static void wide_hash(span line, uint64_t hash[HASH_BITS / 64])
{
    hash[0] = hash_bytes(0, line);
    hash[1] = hash_span(0, line);
}

static bool note_line(merging *m, const record *r, bool *is_new, error *err)
{
    uint64_t hash[HASH_BITS / 64];
    wide_hash(text_span(&r->line), hash);
    return points_add_apart(&m->lines, hash, 1, is_new, err);
}

/* A tree and its nodes come whole from the first copy that has its key. Equal nodes may stand twice
 * in it, and its checksum counts both. */
static bool note_tree_part(merging *m, const record *r, bool *is_new, error *err)
{
    uint64_t hash[HASH_BITS / 64];
    size_t position = 0;
    wide_hash(record_find(r, record_is(r, "tree") ? "key" : "tree"), hash);
    if (!points_find(&m->trees, hash, &position, err))
        return false;
    *is_new = position >= m->earlier_trees;
    return position < m->trees.count || points_add(&m->trees, hash, err);
}

/* A record belongs to the latest steps above it, so a step is new unless it repeats that of its
 * tool. */
static bool note_step(merging *m, const record *r, bool *is_new, error *err)
{
    const span line = text_span(&r->line);
    for (size_t k = 0; k < m->steps.count; k++) {
        record *const latest = &m->steps.items[k];
        if (!span_equal(record_find(latest, "tool"), record_find(r, "tool")))
            continue;
        *is_new = !span_equal(text_span(&latest->line), line);
        record_free(latest);
        *latest = record_copy(line, 0);
        return text_check(&latest->line, err);
    }
    *is_new = true;
    return records_add(&m->steps, record_copy(line, 0), err);
}

static bool note_record(merging *m, const record *r, bool *is_new, error *err)
{
    if (record_is(r, "tree") || record_is(r, "node"))
        return note_tree_part(m, r, is_new, err);
    if (!record_is(r, "step"))
        return note_line(m, r, is_new, err);
    if (!note_step(m, r, is_new, err))
        return false;
    /* A selection tells why the records of its own copy lack solutions. */
    *is_new |=
        record_find(r, "select").text != NULL && m->problem->records.count > m->earlier_records;
    return true;
}

/* What rests on a copy's fixings, or speaks of all the records above it or of all bits. */
static bool holds_in_own_copy_only(const record *r)
{
    static const char *const kinds[] = {"fix",        "near",    "bound",     "certificate",
                                        "shift",      "factor",  "diversity", "unverified",
                                        "checkpoint", "integer", "product",   "decomposition"};
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (record_is(r, kinds[k]))
            return true;
    return record_is(r, "step") &&
           (record_has(r, "tool", "qfix") || record_has(r, "tool", "qcheck"));
}

/* Goals of different copies may have the same number and differ. */
static void renumber_goal(record *r, int64_t shift)
{
    const char *const key = record_is(r, "goal") ? "id" : "goal";
    int64_t id = 0;
    if (shift > 0 && (record_is(r, "goal") || record_is(r, "solution")) &&
        record_int(r, key, &id) && id <= INT32_MAX) {
        record_remove(r, key);
        record_put_int(r, key, id + shift);
    }
}

static bool absorb(merging *m, record_list *records, error *err)
{
    problem *const p = m->problem, view = *p;
    view.records = *records;
    const int64_t shift = problem_last_goal(p);
    /* A row has one penalty. */
    const bool penalised = records_last(&p->records, "penalty") != NULL;
    m->earlier_trees = m->trees.count;
    m->earlier_records = p->records.count;
    solution_list theirs;
    bool ok = solutions_read(&view, SOLUTIONS_ALL, &theirs, err);
    for (size_t k = 0, next_solution = 0; ok && k < records->count; k++) {
        record *const r = &records->items[k];
        bool is_new = false;
        renumber_goal(r, shift);
        if (record_is(r, "solution"))
            ok = points_add_apart(&m->solutions, points_at(&theirs.points, next_solution++), 1,
                                  &is_new, err);
        else if (!holds_in_own_copy_only(r) && !(penalised && record_is(r, "penalty")))
            ok = note_record(m, r, &is_new, err);
        if (ok && is_new) {
            ok = records_add(&p->records, *r, err);
            *r = (record){0};
        }
    }
    solutions_free(&theirs);
    return ok;
}

bool merge_records(merge_group *group, error *err)
{
    problem *const p = &group->first;
    choose_base(group);
    solution_list ours;
    bool ok = solutions_read(p, SOLUTIONS_ALL, &ours, err);
    merging m = {
        .problem = p, .solutions = ours.points, .lines.n = HASH_BITS, .trees.n = HASH_BITS};
    free(ours.items);
    for (size_t k = 0; ok && k < p->records.count; k++) {
        bool is_new = false;
        if (!record_is(&p->records.items[k], "solution"))
            ok = note_record(&m, &p->records.items[k], &is_new, err);
    }
    for (size_t k = 0; ok && k < group->other_count; k++)
        ok = absorb(&m, &group->others[k], err);
    points_free(&m.solutions);
    points_free(&m.lines);
    points_free(&m.trees);
    records_free(&m.steps);
    return ok;
}
