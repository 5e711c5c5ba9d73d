/* Samples in the user's own variables, for a problem with integers or products. */
#include "convert/import/samples.h"

#include "convert/import/labels.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

/* Solvers print an integer variable to within their tolerance. */
#define WHOLE_TOLERANCE 1e-5

bool samples_note_number(sample_set *set, int32_t column, double value, int64_t line, error *err)
{
    sample_column *const c = &set->columns[column];
    const double whole = round(value);
    if (!(fabs(value - whole) <= WHOLE_TOLERANCE && fabs(whole) < EXACT_LIMIT)) {
        c->fraction_line = c->fraction_line != 0 ? c->fraction_line : line;
        return true;
    }
    if (!RESERVE(set->numbers, set->number_capacity, set->number_count + 1, err))
        return false;
    set->numbers[set->number_count++] =
        (sample_number){set->points.count - 1, column, (int64_t)whole, line};
    return true;
}

static bool find_all(const sample_set *set, const bit_encoding *e, const name_table *labels,
                     int32_t *sources, text *missing)
{
    text room = {0};
    int32_t bit = 0;
    for (; bit < e->n; bit++) {
        sources[bit] = encoding_starts_variable(e, bit)
                           ? samples_find_label(set, names_at(labels, bit), &room)
                           : NO_NAME;
        if (sources[bit] == NO_NAME && encoding_starts_variable(e, bit))
            break;
    }
    if (bit < e->n && missing->length == 0)
        text_add_span(missing, names_at(labels, bit));
    text_free(&room);
    return bit == e->n;
}

bool samples_match_values(const problem *p, const bit_encoding *e, const sample_set *set,
                          int32_t *sources, text *missing, bool *found, error *err)
{
    name_table plain = {0};
    bool ok = labels_of_user_variables(p, e, &plain, err);
    *found = ok && find_all(set, e, &plain, sources, missing);
    for (label_style style = LABELS_LP; ok && !*found && style <= LABELS_WORD; style++) {
        name_table safe = {0};
        ok = labels_make_safe(&plain, style, &safe, err);
        *found = ok && find_all(set, e, &safe, sources, missing);
        names_free(&safe);
    }
    names_free(&plain);
    return ok;
}

/* False if an integer's bits cannot spell its value, and `stray` is then that integer. */
static bool spell(const bit_encoding *e, const int32_t *sources, const int64_t *values, uint64_t *x,
                  const encoded_integer **stray)
{
    for (int32_t bit = 0; bit < e->n; bit++) {
        if (!encoding_starts_variable(e, bit))
            continue;
        const int64_t value = values[sources[bit]];
        const encoded_integer *const v = encoding_integer(e, bit);
        *stray = v;
        if (v == NULL)
            bits_put(x, bit, value == 1);
        else if (value >= v->base && value <= integer_reach(v))
            integer_put(v, value, x);
        else
            return false;
    }
    encoding_complete(e, x);
    return true;
}

static bool check_whole(const bit_encoding *e, const sample_set *set, const int32_t *sources,
                        error *err)
{
    for (int32_t k = 0; set->columns != NULL && k < e->integer_count; k++) {
        const int64_t line = set->columns[sources[e->integers[k].first]].fraction_line;
        if (line != 0)
            return FAIL_AT(err, set->origin, line, "expected a whole number for \"%s\"",
                           e->integers[k].name);
    }
    return true;
}

bool samples_encode(const bit_encoding *e, const sample_set *set, const int32_t *sources,
                    notice_handler notice, point_list *points, error *err)
{
    int64_t *values = NULL;
    uint64_t *x = NULL;
    error first = {""};
    size_t strays = 0;
    bool added = false;
    bool ok = check_whole(e, set, sources, err) && NEW(values, set->points.n, err) &&
              NEW(x, bits_words(e->n), err);
    for (size_t k = 0, next = 0; ok && k < set->points.count; k++) {
        for (int32_t column = 0; column < set->points.n; column++)
            values[column] = bits_get(points_at(&set->points, k), column);
        int64_t line = 0;
        for (; next < set->number_count && set->numbers[next].sample == k; next++) {
            values[set->numbers[next].column] = set->numbers[next].value;
            line = line != 0 ? line : set->numbers[next].line;
        }
        const encoded_integer *v = NULL;
        if (spell(e, sources, values, x, &v))
            ok = points_add_apart(points, x, 1, &added, err);
        else if (strays++ == 0)
            (void)FAIL_AT(&first, set->origin, set->points.count > 1 ? line : 0,
                          "sample %zu has %" PRId64
                          " for \"%s\", which its bounds and the rows keep from %" PRId64
                          " to %" PRId64,
                          k + 1, values[sources[v->first]], v->name, v->base, v->upper);
    }
    free(values);
    free(x);
    if (ok && strays == set->points.count)
        return FAIL(err, "%s", first.message);
    if (ok && strays > 0)
        notice("%s; such samples are left out, %zu in all", first.message, strays);
    return ok;
}
