#include "core/model/form.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

enum { RADIX_BITS = 11, RADIX = 1 << RADIX_BITS };

bool form_add(form *f, int32_t i, int32_t j, double value, error *err)
{
    if (!cancel_step(f->count, err))
        return false;
    if (f->count == f->capacity && !RESERVE(f->terms, f->capacity, f->count + 1, err))
        return false;
    f->terms[f->count++] = i <= j ? (term){i, j, value} : (term){j, i, value};
    return true;
}

static uint64_t key_of(const term *t)
{
    return (uint64_t)t->i << (3 * RADIX_BITS) | (uint64_t)t->j;
}

/* The end of the sorted run that starts at `first`. */
static size_t run_end(const form *f, size_t first)
{
    size_t k = first + 1;
    while (k < f->count && key_of(&f->terms[k]) >= key_of(&f->terms[k - 1]))
        k++;
    return k;
}

/* Many files list the linear terms in order, and then the pairs. */
static bool merge_runs(form *f, size_t second, error *err)
{
    term *first = NULL;
    if (!NEW(first, second, err))
        return false;
    memcpy(first, f->terms, second * sizeof *first);
    bool ok = true;
    for (size_t a = 0, b = second, to = 0; ok && a < second; to++) {
        f->terms[to] =
            b < f->count && key_of(&f->terms[b]) < key_of(&first[a]) ? f->terms[b++] : first[a++];
        ok = cancel_step(to, err);
    }
    free(first);
    return ok;
}

static bool sort_by_digit(const term *from, term *to, size_t count, int32_t shift, error *err)
{
    size_t start[RADIX + 1] = {0};
    for (size_t k = 0; k < count; k++) {
        if (!cancel_step(k, err))
            return false;
        start[(key_of(&from[k]) >> shift) % RADIX + 1]++;
    }
    for (size_t digit = 1; digit < RADIX; digit++)
        start[digit] += start[digit - 1];
    for (size_t k = 0; k < count; k++) {
        if (!cancel_step(k, err))
            return false;
        to[start[(key_of(&from[k]) >> shift) % RADIX]++] = from[k];
    }
    return true;
}

bool form_sort(form *f, error *err)
{
    const size_t second = run_end(f, 0);
    if (second >= f->count)
        return true;
    if (run_end(f, second) >= f->count)
        return merge_runs(f, second, err);
    term *spare = NULL;
    if (!NEW(spare, f->count, err))
        return false;
    uint64_t used = 0;
    for (size_t k = 0; k < f->count; k++)
        used |= key_of(&f->terms[k]);
    bool ok = true;
    for (int32_t shift = 0; ok && shift < 64; shift += RADIX_BITS) {
        if ((used >> shift) % RADIX == 0)
            continue;
        term *const sorted = spare;
        ok = sort_by_digit(f->terms, sorted, f->count, shift, err);
        spare = f->terms;
        f->terms = sorted;
    }
    f->capacity = f->count;
    free(spare);
    return ok;
}

static bool is_strictly_sorted(const form *f)
{
    for (size_t k = 1; k < f->count; k++)
        if (key_of(&f->terms[k - 1]) >= key_of(&f->terms[k]))
            return false;
    return true;
}

bool form_normalise(form *f, error *err)
{
    double rounding = 0;
    return form_normalise_measured(f, &rounding, err);
}

bool form_normalise_measured(form *f, double *rounding, error *err)
{
    if (!form_sort(f, err))
        return false;
    size_t kept = 0;
    for (size_t k = 0; k < f->count;) {
        if (!cancel_step(kept, err))
            return false;
        term merged = f->terms[k++];
        exact_sum sum = {merged.value, 0};
        while (k < f->count && key_of(&f->terms[k]) == key_of(&merged))
            sum_add(&sum, f->terms[k++].value);
        merged.value = sum_total(sum);
        *rounding += sum_rounding(sum);
        f->terms[kept++] = merged;
    }
    f->count = kept;
    /* A reader also adds up the entries of a whole matrix, which has terms with i > j. */
    ASSERT_COSTLY(is_strictly_sorted(f));
    return true;
}

bool form_is_normalised(const form *f)
{
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i > f->terms[k].j)
            return false;
    return is_strictly_sorted(f);
}

void form_drop_zeros(form *f)
{
    size_t kept = 0;
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].value != 0)
            f->terms[kept++] = f->terms[k];
    f->count = kept;
}

size_t form_count_linear(const form *f)
{
    size_t count = 0;
    for (size_t k = 0; k < f->count; k++)
        count += f->terms[k].i == f->terms[k].j;
    return count;
}

void form_free(form *f)
{
    free(f->terms);
    *f = (form){0};
}

form_size form_measure(const form *f)
{
    enum { TERMS_AHEAD = 128 };
    form_size size = {fabs(f->offset), is_whole(f->offset)};
    for (size_t k = 0; k < f->count; k++) {
        /* The CPU stops fetching ahead at each page, which halves the speed of a long pass. */
        __builtin_prefetch(&f->terms[k + TERMS_AHEAD < f->count ? k + TERMS_AHEAD : k]);
        size.magnitude += fabs(f->terms[k].value);
        size.whole &= is_whole(f->terms[k].value);
    }
    return size;
}

bool form_is_exact(form_size size)
{
    return size.whole && size.magnitude < EXACT_LIMIT;
}

static bool check_size(form_size size, error *err)
{
    if (!(size.magnitude < MAX_MAGNITUDE))
        return FAIL(err, "overflow: the sizes of the coefficients add up to 1e100 or more; scale "
                         "the model down");
    return !size.whole || size.magnitude < EXACT_LIMIT ||
           FAIL(err, "overflow: the sizes of the coefficients add up to 2^53 or more, so values "
                     "would not be exact; "
                     "scale the model down, or use qread --inexact");
}

bool form_check_range(const form *f, error *err)
{
    return check_size(form_measure(f), err);
}

bool form_check_real_range(const form *f, error *err)
{
    return check_size((form_size){form_measure(f).magnitude, false}, err);
}
