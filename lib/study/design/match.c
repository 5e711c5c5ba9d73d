#include "study/design/match.h"

#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/model/encoding.h"
#include "core/model/identity.h"

typedef struct {
    text name; /* empty for a variable that has none */
    int32_t index;
} label;

static int compare_names(const label *a, const label *b)
{
    if (a->name.length == 0 && b->name.length == 0)
        return ORDER(a->index, b->index);
    return strcmp(text_span(&a->name).text, text_span(&b->name).text);
}

static int by_name(const void *left, const void *right)
{
    return compare_names(left, right);
}

static void free_labels(label *labels, int32_t n)
{
    for (int32_t i = 0; labels != NULL && i < n; i++)
        text_free(&labels[i].name);
    free(labels);
}

/* Sorted by name. The caller frees them, even after a failure. */
static bool read_labels(const problem *p, label **result, error *err)
{
    label *const labels = *result = memory_new((size_t)p->n, sizeof *labels, err);
    if (labels == NULL)
        return false;
    for (int32_t i = 0; i < p->n; i++)
        labels[i].index = i;
    for (size_t k = 0; k < p->variables.count; k++) {
        int64_t index = 0;
        record_int(&p->variables.items[k], "index", &index);
        text_free(&labels[index].name);
        record_decode(record_find(&p->variables.items[k], "name"), &labels[index].name);
        if (!text_check(&labels[index].name, err))
            return false;
    }
    qsort(labels, (size_t)p->n, sizeof *labels, by_name);
    for (int32_t i = 1; i < p->n; i++)
        if (compare_names(&labels[i - 1], &labels[i]) == 0)
            return FAIL_IN(p, NULL, err, "two variables are named \"%s\"; rename one",
                           labels[i].name.data);
    return true;
}

static bool report_stray(const problem *has, const label *stray, const problem *lacks, error *err)
{
    if (stray->name.length == 0)
        return FAIL_IN(has, NULL, err, "variable %d has no name, and so no match in %s; name it",
                       stray->index, lacks->origin);
    return FAIL_IN(has, NULL, err,
                   "the variable \"%s\" is not in %s; correct its spelling, or add it there with "
                   "a coefficient of 0",
                   stray->name.data, lacks->origin);
}

static bool match_names(const problem *from, const problem *onto, int32_t *map, error *err)
{
    label *ours = NULL, *theirs = NULL;
    bool ok = read_labels(from, &ours, err) && read_labels(onto, &theirs, err);
    for (int32_t k = 0; ok && (k < from->n || k < onto->n); k++) {
        const int order = k == from->n   ? 1
                          : k == onto->n ? -1
                                         : compare_names(ours + k, theirs + k);
        if (order == 0)
            map[ours[k].index] = theirs[k].index;
        else if (order < 0)
            ok = report_stray(from, &ours[k], onto, err);
        else
            ok = report_stray(onto, &theirs[k], from, err);
    }
    free_labels(ours, from->n);
    free_labels(theirs, onto->n);
    return ok;
}

static bool has_names(const problem *p)
{
    for (size_t k = 0; k < p->variables.count; k++)
        if (record_find(&p->variables.items[k], "name").length > 0)
            return true;
    return false;
}

static bool fill_map(const problem *from, const problem *onto, int32_t *map, error *err)
{
    if (from->objectives[0].sense != onto->objectives[0].sense)
        return FAIL_IN(from, NULL, err,
                       "this model and the one in %s differ in sense; read both with --maximize "
                       "or both with --minimize",
                       onto->origin);
    if (has_names(from) && has_names(onto))
        return match_names(from, onto, map, err);
    for (int32_t i = 0; i < from->n; i++)
        map[i] = i;
    return from->n == onto->n ||
           FAIL_IN(from, NULL, err,
                   "this model has %d variables and the one in %s has %d; they need the same ones",
                   from->n, onto->origin, onto->n);
}

/* The bits of two integers of one name may match although their bounds differ. */
static bool match_integers(const problem *from, const problem *onto, const int32_t *map, error *err)
{
    bit_encoding ours = {0}, theirs = {0};
    bool ok = encoding_read(from, &ours, err) && encoding_read(onto, &theirs, err);
    for (int32_t i = 0; ok && i < from->n; i++) {
        const encoded_integer *const a = encoding_integer(&ours, i), *const b = encoding_integer(
                                                                         &theirs, map[i]);
        if (a == NULL && b == NULL)
            continue;
        if (a == NULL || b == NULL || a->base != b->base || i - a->first != map[i] - b->first)
            ok = FAIL_IN(from, NULL, err,
                         "the integer \"%s\" has other bounds in %s; give it the same ones",
                         (a != NULL ? a : b)->name, onto->origin);
    }
    encoding_free(&ours);
    encoding_free(&theirs);
    return ok;
}

int32_t *match_variables(const problem *from, const problem *onto, error *err)
{
    int32_t *map = NULL;
    if (NEW(map, from->n, err) && fill_map(from, onto, map, err) &&
        match_integers(from, onto, map, err))
        return map;
    free(map);
    return NULL;
}

bool match_form(const form *f, const int32_t *map, form *out, error *err)
{
    out->offset = f->offset;
    for (size_t k = 0; k < f->count; k++)
        if (!form_add(out, map[f->terms[k].i], map[f->terms[k].j], f->terms[k].value, err))
            return false;
    return form_normalise(out, err);
}

typedef struct {
    uint64_t hash;
    const constraint *row;
} row_key;

static int by_hash(const void *left, const void *right)
{
    const row_key *const a = left, *const b = right;
    return ORDER(a->hash, b->hash);
}

/* Sorted hashes of the rows, which do not depend on the order of a row's terms. */
static row_key *key_rows(const problem *p, const int32_t *map, error *err)
{
    row_key *keys = NULL;
    if (!NEW(keys, p->constraint_count, err))
        return NULL;
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        keys[k] = (row_key){hash_double(hash_double(UINT32_MAX, c->lower), c->upper), c};
        for (size_t at = 0; at < c->row.count; at++) {
            const term t = c->row.terms[at];
            if (t.value != 0)
                keys[k].hash += hash_double((uint64_t)(map != NULL ? map[t.i] : t.i), t.value);
        }
    }
    qsort(keys, p->constraint_count, sizeof *keys, by_hash);
    return keys;
}

bool match_constraints(const problem *from, const int32_t *map, const problem *onto,
                       const constraint **odd, error *err)
{
    const size_t our_count = from->constraint_count, their_count = onto->constraint_count;
    row_key *const ours = key_rows(from, map, err), *const theirs = key_rows(onto, NULL, err);
    const bool ok = ours != NULL && theirs != NULL;
    *odd = NULL;
    for (size_t k = 0; ok && *odd == NULL && (k < our_count || k < their_count); k++) {
        const int order = k == our_count     ? 1
                          : k == their_count ? -1
                                             : by_hash(ours + k, theirs + k);
        if (order != 0)
            *odd = order < 0 ? ours[k].row : theirs[k].row;
    }
    free(ours);
    free(theirs);
    return ok;
}
