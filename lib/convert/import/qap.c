#include "convert/import/qap.h"

#include "core/base/memory.h"

#include <inttypes.h>
#include <stdio.h>

enum { NAME_CAPACITY = 64 };

bool qap_start(qap *a, const line_reader *in, int64_t n, error *err)
{
    assert(n > 0 && a->between_items == NULL);
    if (n > MAX_QAP_SIDE)
        return FAIL_HERE(in, err,
                         "the size %" PRId64 " is past the limit of %d; the model would have a "
                         "variable for each %s in each %s",
                         n, MAX_QAP_SIDE, a->item, a->place);
    a->n = (int32_t)n;
    return NEW(a->between_items, n * n, err) && NEW(a->between_places, n * n, err);
}

static bool are_linked(const double *matrix, int32_t n, int32_t i, int32_t j)
{
    return i != j && (matrix[i * n + j] != 0 || matrix[j * n + i] != 0);
}

static int64_t count_links(const double *matrix, int32_t n)
{
    int64_t count = 0;
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < i; j++)
            count += are_linked(matrix, n, i, j);
    return count;
}

/* The terms of item i in place k with later items, in order. Pairs that share an item or a place
 * get none, as the rows forbid them. */
static bool add_terms_of(const qap *a, int32_t i, int32_t k, form *f, error *err)
{
    const int32_t n = a->n;
    const double *const items = a->between_items, *const places = a->between_places;
    int32_t linked[MAX_QAP_SIDE], count = 0;
    for (int32_t l = 0; l < n; l++)
        if (are_linked(places, n, k, l))
            linked[count++] = l;
    if (!form_add(f, i * n + k, i * n + k, items[i * n + i] * places[k * n + k], err))
        return false;
    for (int32_t j = i + 1; j < n; j++) {
        for (int32_t at = 0; at < count && are_linked(items, n, i, j); at++) {
            const int32_t l = linked[at];
            const double value =
                items[i * n + j] * places[k * n + l] + items[j * n + i] * places[l * n + k];
            if (!form_add(f, i * n + k, j * n + l, value, err))
                return false;
        }
    }
    return true;
}

typedef struct {
    int32_t first, stride, count;
} progression;

static bool add_one_hot(imported_model *model, const line_reader *in, const char *word,
                        int32_t number, progression variables, error *err)
{
    char name[NAME_CAPACITY];
    snprintf(name, sizeof name, "%s%d", word, number);
    imported_row *const row = imported_add_row(model, in, span_of(name), err);
    if (row == NULL)
        return false;
    row->lower = row->upper = 1;
    for (int32_t k = 0, v = variables.first; k < variables.count; k++, v += variables.stride)
        if (!form_add(&row->sum, v, v, 1, err))
            return false;
    return true;
}

bool qap_to_model(const qap *a, const line_reader *in, imported_model *model, error *err)
{
    const int32_t n = a->n;
    const int64_t terms = 2 * count_links(a->between_items, n) * count_links(a->between_places, n);
    if (terms > MAX_QAP_TERMS)
        return FAIL_AT(err, in->name, model->largest_line,
                       "the model would have %" PRId64 " quadratic terms, and the limit is %d",
                       terms, MAX_QAP_TERMS);
    for (int32_t v = 0; v < n * n; v++) {
        char name[NAME_CAPACITY];
        snprintf(name, sizeof name, "%s%d_%s%d", a->item, v / n + 1, a->place, v % n + 1);
        int32_t index = 0;
        if (!imported_variable(model, in, span_of(name), &index, err) ||
            !add_terms_of(a, v / n, v % n, &model->function, err))
            return false;
        assert(index == v);
    }
    for (int32_t i = 0; i < n; i++)
        if (!add_one_hot(model, in, a->item, i + 1, (progression){i * n, 1, n}, err))
            return false;
    for (int32_t k = 0; k < n; k++)
        if (!add_one_hot(model, in, a->place, k + 1, (progression){k, n, n}, err))
            return false;
    return true;
}

void qap_free(qap *a)
{
    free(a->between_items);
    free(a->between_places);
}
