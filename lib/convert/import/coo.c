/* dimod's COO: "i j value" with no size line, and the type of the variables in a comment. */
#include "convert/import/meaning.h"
#include "convert/import/triples.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

static bool read_entries(scanner *s, imported_model *model, int64_t *highest, error *err)
{
    double largest = 0;
    while (scan_advance(s, err)) {
        if (scan_at_end(s))
            return true;
        /* dimod reads qbsolv's files this way too. */
        if (s->rest.text[0] == 'p' && span_starts_any_case(s->rest, "p qubo"))
            continue;
        int64_t i = 0, j = 0;
        double value = 0;
        if (!scan_entry(s, 0, INT32_MAX, &i, &j, &value, err) ||
            !form_add(&model->function, (int32_t)i, (int32_t)j, value, err))
            return false;
        *highest = i > *highest ? i : *highest;
        *highest = j > *highest ? j : *highest;
        if (fabs(value) >= largest) {
            largest = fabs(value);
            model->largest_line = s->in->number;
        }
    }
    return false;
}

/* Whether the labels are 0 to `highest`, without gaps. */
static bool is_gapless(const form *f, int64_t highest, bool *gapless, error *err)
{
    bool *used = NULL;
    *gapless = highest < MAX_VARIABLES && highest < 2 * (int64_t)f->count;
    if (!*gapless)
        return true;
    if (!NEW(used, highest + 1, err))
        return false;
    for (size_t k = 0; k < f->count; k++)
        used[f->terms[k].i] = used[f->terms[k].j] = true;
    *gapless = memchr(used, false, (size_t)highest + 1) == NULL;
    free(used);
    return true;
}

static bool name_label(const import *job, imported_model *model, int32_t *label, error *err)
{
    char digits[NUMBER_CAPACITY];
    const span name = {digits, (size_t)(number_write_int(digits, *label) - digits)};
    return imported_variable(model, &job->in, name, label, err);
}

/* Only the labels that occur are variables. If they have gaps, they become the names. */
static bool number_variables(const import *job, imported_model *model, int64_t highest, error *err)
{
    form *const f = &model->function;
    bool gapless = false;
    if (!is_gapless(f, highest, &gapless, err))
        return false;
    if (gapless) {
        model->n = (int32_t)highest + 1;
        return true;
    }
    for (size_t k = 0; k < f->count; k++)
        if (!name_label(job, model, &f->terms[k].i, err) ||
            !name_label(job, model, &f->terms[k].j, err))
            return false;
    return imported_order_by_number(model, "", err);
}

static bool find_meaning(const import *job, const scanner *s, entry_meaning *meaning, error *err)
{
    const entry_meaning asked = job->request->meaning;
    *meaning = s->vartype != MEANING_UNSAID ? s->vartype : meaning_chosen(job);
    return asked == MEANING_UNSAID || asked == *meaning ||
           FAIL_AT(err, job->in.name, s->vartype_line,
                   "the file's vartype makes it --as %s; leave that option out",
                   foreign_meaning_names[*meaning - 1]);
}

bool read_coo(import *job, error *err)
{
    scanner s = scanner_start(job, "#cC");
    s.title_lines = 1;
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    int64_t highest = -1;
    entry_meaning meaning = MEANING_UNSAID;
    bool ok = read_entries(&s, &model, &highest, err);
    if (ok && highest < 0 && s.vartype == MEANING_UNSAID)
        ok = FAIL_AT(err, job->in.name, 1, "found no entry \"i j value\"; check --format");
    ok = ok && number_variables(job, &model, highest, err);
    ok = ok && find_meaning(job, &s, &meaning, err);
    ok = ok && meaning_apply(job, meaning, &model, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
