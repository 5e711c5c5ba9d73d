#include "study/design/box.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/base/order.h"
#include "core/model/user_form.h"
#include "study/design/decimal.h"

#include <math.h>

/* Keeps the lines of a large box short enough for any reader. */
enum { RANGES_PER_RECORD = 1000 };

static int compare_pairs(int32_t i, int32_t j, int32_t other_i, int32_t other_j)
{
    return i != other_i ? ORDER(i, other_i) : ORDER(j, other_j);
}

double range_centre(const range *r)
{
    const double exact = (r->low + r->high) / 2;
    const double rounded =
        decimal_round(exact, fmax(fabs(r->low), fabs(r->high)), COEFFICIENT_DIGITS);
    return rounded > r->low && rounded < r->high ? rounded : exact;
}

double range_level(const range *r, double value)
{
    return ((value - r->low) - (r->high - value)) / (r->high - r->low);
}

const range *box_range_of(const box *b, term t, size_t *position)
{
    for (; *position < b->count; ++*position) {
        const range *const r = &b->ranges[*position];
        const int order = compare_pairs(r->i, r->j, t.i, t.j);
        if (order >= 0)
            return order == 0 ? r : NULL;
    }
    return NULL;
}

/* Appends the range between two values, unless they are equal. */
static bool box_add(box *b, int32_t i, int32_t j, double one, double other, error *err)
{
    if (one == other)
        return true;
    if (!RESERVE(b->ranges, b->capacity, b->count + 1, err))
        return false;
    b->ranges[b->count++] =
        (range){.i = i, .j = j, .low = fmin(one, other), .high = fmax(one, other)};
    return true;
}

bool box_from_spread(const form *f, spread by, box *b, error *err)
{
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const double half = by.relative ? fabs(t.value) * by.amount / 100 : by.amount;
        const double scale = fabs(t.value) + half;
        if (!box_add(b, t.i, t.j, decimal_round(t.value - half, scale, COEFFICIENT_DIGITS),
                     decimal_round(t.value + half, scale, COEFFICIENT_DIGITS), err))
            return false;
    }
    return true;
}

bool box_between(const form *one, const form *other, box *b, error *err)
{
    bool ok = box_add(b, OFFSET_INDEX, OFFSET_INDEX, one->offset, other->offset, err);
    const term last = {INT32_MAX, INT32_MAX, 0};
    for (size_t k = 0, l = 0; ok && (k < one->count || l < other->count);) {
        const term s = k < one->count ? one->terms[k] : last;
        const term t = l < other->count ? other->terms[l] : last;
        const int order = compare_pairs(s.i, s.j, t.i, t.j);
        const term first = order <= 0 ? s : t;
        ok = box_add(b, first.i, first.j, order <= 0 ? s.value : 0, order >= 0 ? t.value : 0, err);
        k += order <= 0;
        l += order >= 0;
    }
    return ok;
}

/* Sets the positions of the ranges that have a term. The others get the form's length. */
static void locate(box *b, const form *f)
{
    for (size_t k = 0, at = 0; k < b->count; k++) {
        range *const r = &b->ranges[k];
        while (at < f->count && compare_pairs(f->terms[at].i, f->terms[at].j, r->i, r->j) < 0)
            at++;
        const bool found = at < f->count && f->terms[at].i == r->i && f->terms[at].j == r->j;
        r->term = found ? at : f->count;
    }
}

bool box_bind(box *b, form *f, error *err)
{
    const size_t before = f->count;
    locate(b, f);
    for (size_t k = 0; k < b->count; k++) {
        const range *const r = &b->ranges[k];
        if (r->i != OFFSET_INDEX && r->term == before && !form_add(f, r->i, r->j, 0, err))
            return false;
    }
    if (f->count == before)
        return true;
    if (!form_sort(f, err))
        return false;
    locate(b, f);
    return true;
}

void box_centre(const box *b, form *f)
{
    for (size_t k = 0; k < b->count; k++)
        *range_slot(&b->ranges[k], f) = range_centre(&b->ranges[k]);
}

/* Rounded, so that ranges of one decimal width tie. */
static double width_of(const range *r)
{
    return decimal_round(r->high - r->low, fabs(r->low) + fabs(r->high), RESULT_DIGITS);
}

static int descending(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return ORDER(b, a);
}

bool box_keep_widest(box *b, size_t count, error *err)
{
    if (count == 0 || count >= b->count)
        return true;
    double *widths = NULL;
    if (!NEW(widths, b->count, err))
        return false;
    for (size_t k = 0; k < b->count; k++)
        widths[k] = width_of(&b->ranges[k]);
    qsort(widths, b->count, sizeof *widths, descending);
    const double least = widths[count - 1];
    size_t ties = 0, kept = 0;
    for (size_t k = 0; k < count; k++)
        ties += widths[k] == least;
    free(widths);
    for (size_t k = 0; k < b->count; k++) {
        const double width = width_of(&b->ranges[k]);
        if (width > least || (width == least && ties > 0)) {
            ties -= width == least;
            b->ranges[kept++] = b->ranges[k];
        }
    }
    b->count = kept;
    return true;
}

bool box_write(const box *b, record_list *records, error *err)
{
    for (size_t first = 0; first < b->count; first += RANGES_PER_RECORD) {
        record r = record_start("box");
        for (size_t k = first; k < b->count && k < first + RANGES_PER_RECORD; k++) {
            const range *const at = &b->ranges[k];
            text_format(&r.line, "%s%d:%d:%s:%s", k == first ? " ranges=" : ",", at->i, at->j,
                        SHOW(at->low), SHOW(at->high));
        }
        if (!records_add(records, r, err))
            return false;
    }
    return true;
}

static bool parse_range(span item, int32_t n, range *r)
{
    span parts[4];
    for (size_t k = 0; k < COUNT_OF(parts); k++) {
        if (item.text == NULL)
            return false;
        parts[k] = span_take_until(&item, ':');
    }
    int64_t i = 0, j = 0;
    if (item.text != NULL || !number_parse_int(parts[0].text, parts[0].length, &i) ||
        !number_parse_int(parts[1].text, parts[1].length, &j) ||
        number_parse(parts[2].text, parts[2].length, &r->low) != NUMBER_OK ||
        number_parse(parts[3].text, parts[3].length, &r->high) != NUMBER_OK)
        return false;
    r->i = (int32_t)i;
    r->j = (int32_t)j;
    return ((i == OFFSET_INDEX && j == OFFSET_INDEX) || (i >= 0 && i <= j && j < n)) &&
           r->low < r->high && fmax(-r->low, r->high) < MAX_MAGNITUDE;
}

static bool read_ranges(const problem *p, const record *from, box *b, error *err)
{
    for (span rest = record_find(from, "ranges"); rest.text != NULL;) {
        const span item = span_take_until(&rest, ',');
        const range *const last = b->count > 0 ? &b->ranges[b->count - 1] : NULL;
        range r = {0};
        if (!parse_range(item, p->n, &r) ||
            (last != NULL && compare_pairs(last->i, last->j, r.i, r.j) >= 0))
            return FAIL_IN(p, from, err,
                           "expected ranges i:j:low:high, sorted by i and j and with low < high, "
                           "found \"%.*s\"",
                           SPAN_SHOWN(item));
        if (r.i != OFFSET_INDEX && !user_term_exists(&b->encoding, r.i, r.j))
            return FAIL_IN(p, from, err, "the range \"%.*s\" is on single bits of an integer",
                           SPAN_SHOWN(item));
        if (!box_add(b, r.i, r.j, r.low, r.high, err))
            return false;
    }
    return true;
}

bool box_read(const problem *p, box *b, error *err)
{
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "box") && !read_ranges(p, &p->records.items[k], b, err))
            return false;
    return true;
}

void box_free(box *b)
{
    if (b->user != NULL)
        form_free(b->user);
    free(b->user);
    encoding_free(&b->encoding);
    free(b->ranges);
    *b = (box){0};
}
