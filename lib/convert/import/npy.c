/* NumPy's files: one array, or a zip archive of arrays, which may be SciPy's sparse matrix. */
#include "convert/import/meaning.h"
#include "convert/import/ndarray.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/archive.h"
#include "core/io/signature.h"

#include <inttypes.h>

typedef struct {
    ndarray header;
    double *values;
} loaded_array;

static bool open_array(archive *zip, span name, ndarray *a, error *err)
{
    byte_reader member;
    return archive_member(zip, name, &member, err) && ndarray_open(a, member, err);
}

typedef struct {
    import *job;
    archive *zip;
    imported_model model;
    loaded_array data, first, second; /* the values, and the two arrays that place them */
} sparse_reader;

static bool load(const sparse_reader *r, const char *name, int32_t dimensions, loaded_array *out,
                 error *err)
{
    enum { PIECE = 1 << 16 };
    ndarray *const a = &out->header;
    if (!open_array(r->zip, span_of(name), a, err) || !ndarray_check_real(a, err))
        return false;
    if (a->dimensions != dimensions || (a->by_columns && dimensions > 2))
        return FAIL_BYTES(&a->in, err, "expected an array of %d dimensions; save Q.tocsr()",
                          dimensions);
    size_t capacity = 0;
    for (int64_t done = 0; done < a->count; done += PIECE) {
        const size_t now = (size_t)min64(PIECE, a->count - done);
        if (!RESERVE(out->values, capacity, (size_t)done + now, err) ||
            !ndarray_read(r->job, a, done, now, out->values + done, err))
            return false;
    }
    return true;
}

static bool refuse_damaged(const sparse_reader *r, const char *fault, error *err)
{
    return FAIL_BYTES(&r->job->in, err, "the sparse matrix is damaged: %s", fault);
}

static bool add_entry(sparse_reader *r, double row, double column, double value, error *err)
{
    const double n = r->model.n;
    if (row < 0 || row >= n || column < 0 || column >= n || !is_whole(row) || !is_whole(column))
        return refuse_damaged(r, "an index is out of range", err);
    return value == 0 || matrix_add(&r->model.function, (int32_t)row, (int32_t)column, value, err);
}

static bool read_coordinates(sparse_reader *r, error *err)
{
    if (!load(r, "data.npy", 1, &r->data, err) || !load(r, "row.npy", 1, &r->first, err) ||
        !load(r, "col.npy", 1, &r->second, err))
        return false;
    const int64_t count = r->data.header.count;
    if (r->first.header.count != count || r->second.header.count != count)
        return refuse_damaged(r, "row, col and data differ in length", err);
    for (int64_t k = 0; k < count; k++)
        if (!add_entry(r, r->first.values[k], r->second.values[k], r->data.values[k], err))
            return false;
    return true;
}

/* CSR, or CSC, which gives the transpose and so the same model. BSR has blocks for entries. */
static bool read_compressed(sparse_reader *r, bool blocks, error *err)
{
    if (!load(r, "data.npy", blocks ? 3 : 1, &r->data, err) ||
        !load(r, "indptr.npy", 1, &r->first, err) || !load(r, "indices.npy", 1, &r->second, err))
        return false;
    const int64_t *const shape = r->data.header.shape;
    const int64_t height = blocks ? shape[1] : 1, width = blocks ? shape[2] : 1;
    const int64_t rows = r->first.header.count - 1, size = height * width;
    const double *const starts = r->first.values;
    if (size == 0 || rows != r->model.n / height || r->second.header.count != shape[0] ||
        starts[0] != 0)
        return refuse_damaged(r, "indptr, indices and data do not fit its shape", err);
    for (int64_t i = 0; i < rows; i++) {
        if (starts[i + 1] < starts[i] || starts[i + 1] > (double)shape[0])
            return refuse_damaged(r, "indptr is out of order", err);
        for (int64_t at = (int64_t)starts[i] * size; at < (int64_t)starts[i + 1] * size; at++) {
            const int64_t row = i * height + at % size / width;
            const double column =
                r->second.values[at / size] * (double)width + (double)(at % width);
            if (!add_entry(r, (double)row, column, r->data.values[at], err))
                return false;
        }
    }
    return true;
}

/* Each diagonal is stored by columns, with places that fall outside the matrix. */
static bool read_diagonals(sparse_reader *r, error *err)
{
    if (!load(r, "data.npy", 2, &r->data, err) || !load(r, "offsets.npy", 1, &r->first, err))
        return false;
    const int64_t count = r->data.header.shape[0], length = r->data.header.shape[1];
    if (r->first.header.count != count)
        return refuse_damaged(r, "offsets and data differ in length", err);
    for (int64_t k = 0; k < count; k++) {
        for (int64_t j = 0; j < min64(length, r->model.n); j++) {
            const double row = (double)j - r->first.values[k];
            const int64_t at = r->data.header.by_columns ? j * count + k : k * length + j;
            if (row >= 0 && row < r->model.n &&
                !add_entry(r, row, (double)j, r->data.values[at], err))
                return false;
        }
    }
    return true;
}

static bool read_sparse_size(sparse_reader *r, error *err)
{
    loaded_array shape = {0};
    bool ok = load(r, "shape.npy", 1, &shape, err);
    const double *const size = shape.values;
    if (ok && (size == NULL || shape.header.count != 2))
        ok =
            FAIL_BYTES(&r->job->in, err, "the array has %" PRId64 " dimensions, and a matrix has 2",
                       shape.header.count);
    else if (ok && size[0] != size[1])
        ok =
            FAIL_BYTES(&r->job->in, err, "the matrix has %s rows and %s columns; it must be square",
                       SHOW(size[0]), SHOW(size[1]));
    else if (ok && (size[0] < 0 || size[0] > MAX_VARIABLES))
        ok = FAIL_BYTES(&r->job->in, err, "the matrix has %s rows, and the limit is %d",
                        SHOW(size[0]), MAX_VARIABLES);
    else if (ok)
        r->model.n = (int32_t)size[0];
    free(shape.values);
    return ok;
}

static bool read_sparse_entries(sparse_reader *r, error *err)
{
    ndarray a;
    char bytes[12] = {0}, name[4] = {0};
    if (!open_array(r->zip, span_of("format.npy"), &a, err))
        return false;
    const size_t size = strcmp(a.descr, "<U3") == 0 ? 4 : 1;
    if (!bytes_read(&a.in, bytes, 3 * size, "the entries", err))
        return false;
    for (size_t k = 0; k < 3; k++)
        name[k] = bytes[k * size];
    if (strcmp(name, "coo") == 0)
        return read_coordinates(r, err);
    if (strcmp(name, "dia") == 0)
        return read_diagonals(r, err);
    if (!span_among(span_of(name), "csr csc bsr"))
        return FAIL_BYTES(&a.in, err, "the sparse format \"%s\" is not read; save Q.tocsr()", name);
    return read_compressed(r, name[0] == 'b', err);
}

static bool read_sparse(import *job, archive *zip, error *err)
{
    sparse_reader r = {
        .job = job, .zip = zip, .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED}};
    bool ok = read_sparse_size(&r, err) && read_sparse_entries(&r, err);
    free(r.data.values);
    free(r.first.values);
    free(r.second.values);
    ok = ok && matrix_apply(job, meaning_chosen(job), &r.model, err);
    ok = ok && import_deliver(job, &r.model, err);
    imported_free(&r.model);
    return ok;
}

static bool is_matrix(const ndarray *a)
{
    return a->real && a->dimensions == 2 && a->shape[0] == a->shape[1];
}

/* Each square matrix is a problem. If there is none, the first array shows why. */
static bool read_dense_members(import *job, archive *zip, error *err)
{
    const name_table *const names = archive_names(zip);
    int64_t matrices = 0;
    ndarray a;
    for (int32_t k = 0; k < names->count; k++) {
        if (!open_array(zip, names_at(names, k), &a, err))
            return false;
        matrices += is_matrix(&a);
    }
    job->instances = max64(1, matrices);
    for (int32_t k = 0; k < names->count; k++) {
        if (!open_array(zip, names_at(names, k), &a, err))
            return false;
        if (matrices > 0 && !is_matrix(&a)) {
            job->request->notice("%s: ignored, as it is no square matrix of numbers", a.in.name);
            continue;
        }
        if (matrices > 1)
            job->request->notice("%s: is instance %" PRId64, a.in.name, job->seen + 1);
        if (!ndarray_deliver(job, &a, err))
            return false;
    }
    return names->count > 0 || FAIL_BYTES(&job->in, err, "the archive holds no array");
}

bool read_npy(import *job, error *err)
{
    const byte_reader in = bytes_of(&job->in);
    if (!signature_starts(job->start, "PK")) {
        ndarray a;
        return ndarray_open(&a, in, err) && ndarray_deliver(job, &a, err);
    }
    archive *const zip = archive_open(&in, span_of(""), err);
    if (zip == NULL)
        return false;
    const bool sparse = names_find(archive_names(zip), span_of("format.npy")) != NO_NAME &&
                        names_find(archive_names(zip), span_of("data.npy")) != NO_NAME;
    const bool ok = (sparse ? read_sparse : read_dense_members)(job, zip, err);
    archive_close(zip);
    return ok;
}
