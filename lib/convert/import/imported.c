#include "convert/import/imported.h"

#include "convert/import/labels.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/base/order.h"

#include <math.h>

static bool check_name(const line_reader *in, span name, error *err)
{
    return name.length <= MAX_NAME_BYTES ||
           FAIL_HERE(in, err, "the name \"%.*s...\" is longer than the limit of %d bytes",
                     SPAN_SHOWN(name), MAX_NAME_BYTES);
}

bool imported_variable(imported_model *m, const line_reader *in, span name, int32_t *index,
                       error *err)
{
    if (!check_name(in, name, err) || !names_add(&m->names, name, index, err))
        return false;
    m->n = m->names.count;
    return m->n <= MAX_VARIABLES ||
           FAIL_HERE(in, err, "there are more variables than the limit of %d", MAX_VARIABLES);
}

imported_row *imported_add_row(imported_model *m, const line_reader *in, span name, error *err)
{
    if (m->row_count == MAX_CONSTRAINTS) {
        (void)FAIL_HERE(in, err, "there are more rows than the limit of %d", MAX_CONSTRAINTS);
        return NULL;
    }
    if (!check_name(in, name, err) || !RESERVE(m->rows, m->row_capacity, m->row_count + 1, err))
        return NULL;
    imported_row *const row = &m->rows[m->row_count++];
    *row = (imported_row){.lower = -INFINITY, .upper = INFINITY, .line = in->number};
    text_add_span(&row->name, name);
    return text_check(&row->name, err) ? row : NULL;
}

void form_renumber(form *f, const int32_t *place, const double *values)
{
    exact_sum offset = {f->offset, 0};
    double size = 0;
    size_t kept = 0;
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const int32_t i = place[t.i], j = place[t.j];
        double value = t.value;
        if (values != NULL && i < 0)
            value *= values[t.i];
        if (values != NULL && j < 0 && t.i != t.j)
            value *= values[t.j];
        const int32_t high = i > j ? i : j, low = i > j ? j : i;
        size += high < 0 ? fabs(value) : 0;
        if (high < 0)
            sum_add(&offset, value);
        else
            f->terms[kept++] = (term){low < 0 ? high : low, high, value};
    }
    f->count = kept;
    f->offset = size > 0 ? decimal_near(sum_total(offset), size + fabs(f->offset)) : f->offset;
}

static bool renumber_names(imported_model *m, const int32_t *place, int32_t count, error *err)
{
    name_table names = {0};
    int32_t *old = NULL;
    bool ok = NEW(old, count, err);
    for (int32_t i = 0; ok && i < m->n; i++)
        if (place[i] >= 0)
            old[place[i]] = i;
    for (int32_t i = 0, number = 0; ok && i < count; i++)
        ok = names_add(&names, names_at(&m->names, old[i]), &number, err);
    free(old);
    names_free(&m->names);
    m->names = names;
    return ok;
}

bool imported_renumber(imported_model *m, const int32_t *place, const double *values, int32_t count,
                       error *err)
{
    assert(count <= m->n);
    if (m->names.count > 0 && !renumber_names(m, place, count, err))
        return false;
    form_renumber(&m->function, place, values);
    for (size_t k = 0; k < m->row_count; k++)
        form_renumber(&m->rows[k].sum, place, values);
    m->n = count;
    return true;
}

typedef struct {
    int64_t number;
    int32_t index;
} numbered;

static int by_number(const void *left, const void *right)
{
    const numbered *const a = left, *const b = right;
    return ORDER(a->number, b->number);
}

/* Only one spelling of each number counts, so that distinct names have distinct numbers. */
static bool number_in(span name, const char *prefix, int64_t *number)
{
    const size_t length = strlen(prefix);
    if (name.length <= length || !span_starts_any_case(name, prefix))
        return false;
    const span digits = span_after(name, length);
    return is_numeral(digits.text[0]) && (digits.text[0] != '0' || digits.length == 1) &&
           number_parse_int(digits.text, digits.length, number);
}

bool imported_order_with_places(imported_model *m, const char *prefix, int32_t **places, error *err)
{
    const int32_t n = m->names.count;
    numbered *order = NULL;
    int32_t *place = NULL;
    bool ok = NEW(order, n, err) && NEW(place, n, err), all = ok && n > 0;
    for (int32_t i = 0; all && i < n; i++) {
        order[i].index = i;
        all = number_in(names_at(&m->names, i), prefix, &order[i].number);
    }
    if (all) {
        qsort(order, (size_t)n, sizeof *order, by_number);
        for (int32_t i = 0; i < n; i++)
            place[order[i].index] = i;
        if (prefix[0] == '\0' && order[n - 1].number == n - 1)
            names_free(&m->names);
        ok = imported_renumber(m, place, NULL, n, err);
    }
    free(order);
    if (!all)
        free(place);
    *places = all ? place : NULL;
    return ok;
}

bool imported_order_by_number(imported_model *m, const char *prefix, error *err)
{
    int32_t *places = NULL;
    const bool ok = imported_order_with_places(m, prefix, &places, err);
    free(places);
    return ok;
}

bool imported_note_alias(imported_model *m, span comment, error *err)
{
    if (!span_is(span_take_word(&comment), ALIAS_MARK))
        return true;
    record r = record_copy(span_trim(comment), 0);
    text key = {0};
    const int32_t known = m->aliases.count;
    int32_t number = NO_NAME;
    text_add_span(&key, record_kind(&r));
    text_add(&key, " ");
    record_decode(record_find(&r, "alias"), &key);
    const span name = record_find(&r, "name");
    const bool sound = name.length > 0 && memmem(name.text, name.length, "%00", 3) == NULL;
    const bool ok =
        text_check(&key, err) && (!sound || names_add(&m->aliases, text_span(&key), &number, err));
    text_free(&key);
    if (ok && number == known)
        return records_add(&m->originals, r, err);
    record_free(&r);
    return ok;
}

void imported_original(const imported_model *m, const char *kind, span name, text *out)
{
    text key = {0};
    if (m->aliases.count > 0)
        text_format(&key, "%s %.*s", kind, (int)name.length, name.text);
    const int32_t number = names_find(&m->aliases, text_span(&key));
    if (number != NO_NAME)
        record_decode(record_find(&m->originals.items[number], "name"), out);
    else
        text_add_span(out, name);
    out->failed |= key.failed;
    text_free(&key);
}

bool imported_is_offset(const imported_model *m, span name)
{
    text key = {0};
    text_format(&key, "offset %.*s", (int)name.length, name.text);
    const bool found = names_find(&m->aliases, text_span(&key)) != NO_NAME;
    text_free(&key);
    return found;
}

void imported_scale(imported_model *m, double factor)
{
    m->function.offset *= factor;
    for (size_t k = 0; k < m->function.count; k++)
        m->function.terms[k].value *= factor;
}

void imported_row_free(imported_row *row)
{
    text_free(&row->name);
    form_free(&row->sum);
    form_free(&row->squares);
}

void imported_free(imported_model *m)
{
    for (size_t k = 0; k < m->row_count; k++)
        imported_row_free(&m->rows[k]);
    free(m->rows);
    text_free(&m->title);
    text_free(&m->objective_name);
    form_free(&m->function);
    names_free(&m->names);
    names_free(&m->tuples);
    names_free(&m->aliases);
    records_free(&m->originals);
    records_free(&m->records);
    *m = (imported_model){0};
}
