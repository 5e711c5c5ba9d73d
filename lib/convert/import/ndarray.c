#include "convert/import/ndarray.h"

#include "convert/import/square.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/python.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { MAX_HEADER_BYTES = 1 << 20, PIECE_BYTES = 1 << 15 };

#define MAX_ENTRIES 1e15

typedef struct {
    ndarray *array;
    text word;
    uint32_t seen; /* a bit for each of the three keys */
} header_reader;

static bool read_extent(python_reader *py, void *context, error *err)
{
    ndarray *const a = context;
    double extent = 0;
    if (!python_number(py, &extent, err))
        return false;
    if (extent < 0 || !is_whole(extent) || fmax(1, (double)a->count) * extent > MAX_ENTRIES)
        return FAIL_PYTHON(py, err, "the shape has the extent %s, which cannot be", SHOW(extent));
    if (a->dimensions < KEPT_DIMENSIONS)
        a->shape[a->dimensions] = (int64_t)extent;
    a->dimensions++;
    a->count *= (int64_t)extent;
    return true;
}

static bool read_descr(python_reader *py, header_reader *h, error *err)
{
    ndarray *const a = h->array;
    h->word.length = 0;
    if (python_peek(py) == '[') {
        snprintf(a->descr, sizeof a->descr, "records");
        return python_skip(py, err);
    }
    if (!python_string(py, &h->word, err))
        return false;
    snprintf(a->descr, sizeof a->descr, "%.*s", SPAN_SHOWN(text_span(&h->word)));
    a->real = number_type_of(span_of(a->descr), &a->type);
    return true;
}

static bool read_member(python_reader *py, void *context, error *err)
{
    header_reader *const h = context;
    h->word.length = 0;
    if (!python_string(py, &h->word, err) || !python_expect(py, ':', err))
        return false;
    const span key = text_span(&h->word);
    const uint32_t bit = span_is(key, "descr") ? 1 : span_is(key, "shape") ? 2 : 4;
    if ((h->seen & bit) != 0 || (bit == 4 && !span_is(key, "fortran_order")))
        return FAIL_PYTHON(py, err, "the header has the key \"%.*s\", unknown or twice",
                           SPAN_SHOWN(key));
    h->seen |= bit;
    if (bit == 1)
        return read_descr(py, h, err);
    if (bit == 2)
        return python_expect(py, '(', err) && python_items(py, ')', read_extent, h->array, err);
    double flag = 0;
    const bool ok = python_number(py, &flag, err);
    h->array->by_columns = flag != 0;
    return ok;
}

bool ndarray_open(ndarray *a, byte_reader in, error *err)
{
    *a = (ndarray){.in = in, .count = 1};
    char start[8];
    uint64_t length = 0;
    if (!bytes_read(&in, start, sizeof start, "the header", err))
        return false;
    if (memcmp(start, "\223NUMPY", 6) != 0)
        return FAIL_BYTES(&in, err, "this is no NumPy array; check --format");
    if (start[6] < 1 || start[6] > 3)
        return FAIL_BYTES(&in, err, "version %d of NumPy's format is not read", (uint8_t)start[6]);
    if (!bytes_unsigned(&in, start[6] == 1 ? 2 : 4, "the header", &length, err))
        return false;
    if (length > MAX_HEADER_BYTES)
        return FAIL_BYTES(&in, err, "the header is longer than the limit of 1 MiB");
    text header = {0};
    header_reader h = {.array = a};
    bool ok = bytes_take(&in, length, "the header", &header, err);
    python_reader py = {.rest = text_span(&header), .file = in.name};
    ok = ok && python_expect(&py, '{', err);
    ok = ok && python_items(&py, '}', read_member, &h, err);
    text_free(&header);
    text_free(&h.word);
    return ok &&
           (h.seen == 7 || FAIL_BYTES(&in, err, "the header lacks descr, fortran_order or shape"));
}

bool ndarray_check_real(const ndarray *a, error *err)
{
    if (a->real)
        return true;
    if (a->descr[0] != '\0' && a->descr[1] == 'O')
        return FAIL_BYTES(
            &a->in, err,
            "the array holds a Python pickle, which is never loaded, as that can run "
            "code; if you trust it, run: python3 -c 'import sys, numpy; "
            "print(numpy.load(sys.argv[1], allow_pickle=True).tolist())' FILE | qread");
    if (a->descr[0] != '\0' && a->descr[1] == 'c')
        return FAIL_BYTES(&a->in, err, "the entries are complex; save Q.real");
    return FAIL_BYTES(&a->in, err,
                      "the entries have the type \"%s\", and a model needs numbers; save "
                      "Q.astype(float)",
                      a->descr);
}

static bool refuse_entry(const ndarray *a, int64_t at, double value, error *err)
{
    char place[2 * NUMBER_CAPACITY];
    const int64_t inner = a->dimensions == 2 ? a->shape[!a->by_columns] : 0;
    if (inner > 0)
        snprintf(place, sizeof place, "%" PRId64 ", %" PRId64,
                 a->by_columns ? at % inner : at / inner, a->by_columns ? at / inner : at % inner);
    else
        snprintf(place, sizeof place, "%" PRId64, at);
    if (isfinite(value))
        return FAIL_BYTES(&a->in, err,
                          "entry [%s] is a whole number of 2^53 or more, so values would not be "
                          "exact; scale the model down, or give --inexact",
                          place);
    return FAIL_BYTES(&a->in, err, "entry [%s] is %s, and must be a finite number", place,
                      isnan(value) ? "NaN" : "infinite");
}

bool ndarray_read(const import *job, const ndarray *a, int64_t first, size_t count, double *out,
                  error *err)
{
    assert(a->real && first + (int64_t)count <= a->count);
    const size_t piece = PIECE_BYTES / a->type.size;
    const double limit = a->type.kind == 'f' || job->request->inexact ? INFINITY : EXACT_LIMIT;
    for (size_t done = 0; done < count; done += piece) {
        char bytes[PIECE_BYTES];
        const size_t now = count - done < piece ? count - done : piece;
        if (!bytes_read(&a->in, bytes, now * a->type.size, "the entries", err))
            return false;
        numbers_decode(a->type, bytes, now, out + done);
        for (size_t k = done; k < done + now; k++)
            if (!(fabs(out[k]) < limit))
                return refuse_entry(a, first + (int64_t)k, out[k], err);
    }
    return true;
}

static bool check_square(const ndarray *a, error *err)
{
    if (a->dimensions != 2)
        return FAIL_BYTES(&a->in, err, "the array has %d dimensions, and a matrix has 2",
                          a->dimensions);
    if (a->shape[0] != a->shape[1])
        return FAIL_BYTES(
            &a->in, err,
            "the matrix has %" PRId64 " rows and %" PRId64 " columns; it must be square%s",
            a->shape[0], a->shape[1],
            a->shape[1] == 3 ? ", so write a list of entries with numpy.savetxt" : "");
    return a->shape[0] <= MAX_SQUARE_SIDE ||
           FAIL_BYTES(&a->in, err, "a dense matrix has at most %d rows; use scipy.sparse.save_npz",
                      MAX_SQUARE_SIDE);
}

/* A matrix and its transpose are the same model, so the order of storage does not matter. */
bool ndarray_deliver(import *job, const ndarray *a, error *err)
{
    if (!ndarray_check_real(a, err) || !check_square(a, err))
        return false;
    const int32_t n = (int32_t)a->shape[0];
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    square_matrix matrix = {0};
    double *row = NULL;
    bool ok = NEW(row, n, err) && square_start(&matrix, job, &model, n, err);
    for (int32_t i = 0; ok && i < n; i++) {
        ok = ndarray_read(job, a, (int64_t)i * n, (size_t)n, row, err);
        ok = ok && square_add_row(&matrix, row, err);
    }
    ok = ok && bytes_expect_end(&a->in, "the array", err);
    ok = ok && square_finish(&matrix, job, err);
    square_free(&matrix);
    free(row);
    ok = ok && import_deliver(job, &model, err);
    imported_free(&model);
    return ok;
}
