#include "convert/import/printed.h"

#include "convert/import/square.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

python_reader printed_start(const import *job, span all)
{
    python_reader py = {.rest = line_unmarked(all), .file = job->in.name, .line = 1};
    python_take_keyword(&py);
    return py;
}

/* A table's first name may have brackets too. */
bool printed_is_matrix(python_reader py)
{
    if (python_take_call(&py, MATRIX_CALLS))
        return python_peek(&py) == '[';
    if (!python_take(&py, '['))
        return false;
    return python_take(&py, '[') || python_take_call(&py, MATRIX_CALLS);
}

bool printed_is_dict(python_reader py)
{
    python_take(&py, '(');
    if (python_take_call(&py, DICT_CALLS " " BQM_CALLS))
        return python_peek(&py) != '\0' && !is_numeral(python_peek(&py));
    if (!python_take(&py, '{'))
        return false;
    /* JSON has no tuples, so people write them as strings. */
    return !python_take(&py, '"') || python_peek(&py) == '(';
}

typedef struct {
    const import *job;
    imported_model *model;
    square_matrix matrix;
    double *entries; /* of the present row */
    size_t count, capacity;
    bool fractions, by_numpy;
} matrix_reader;

static bool read_entry(python_reader *py, void *context, error *err)
{
    matrix_reader *const r = context;
    if (python_peek(py) == '[')
        return FAIL_PYTHON(py, err, "the array has more than 2 dimensions, and a matrix has 2");
    if (r->count == MAX_SQUARE_SIDE)
        return FAIL_PYTHON(py, err, "the row has more entries than the limit of %d",
                           MAX_SQUARE_SIDE);
    if (!RESERVE(r->entries, r->capacity, r->count + 1, err) ||
        !python_number(py, &r->entries[r->count], err))
        return false;
    r->fractions |= !is_whole(r->entries[r->count++]);
    r->by_numpy |= py->rest.length > 0 && is_blank(py->rest.text[0]);
    return true;
}

/* Reads "[...]" or "array([...], dtype=...)". */
static bool read_list(python_reader *py, python_item *item, matrix_reader *r, error *err)
{
    const bool call = python_take_call(py, MATRIX_CALLS);
    r->by_numpy |= call;
    if (!python_expect(py, '[', err) || !python_items(py, ']', item, r, err))
        return false;
    while (call && python_take(py, ',') && python_take_keyword(py))
        if (!python_skip(py, err))
            return false;
    return !call || python_expect(py, ')', err);
}

static bool read_row(python_reader *py, void *context, error *err)
{
    matrix_reader *const r = context;
    r->count = 0;
    if (!read_list(py, read_entry, r, err))
        return false;
    if (r->matrix.model == NULL &&
        !square_start(&r->matrix, r->job, r->model, (int32_t)r->count, err))
        return false;
    if (r->count != (size_t)r->model->n)
        return FAIL_PYTHON(py, err,
                           "row %d has %zu entries and the first has %d; a matrix is square",
                           r->matrix.rows + 1, r->count, r->model->n);
    if (r->matrix.rows == r->model->n)
        return FAIL_PYTHON(py, err, "the matrix has %d columns and more rows; it must be square",
                           r->model->n);
    return square_add_row(&r->matrix, r->entries, err);
}

bool printed_matrix(const import *job, python_reader *py, imported_model *model, error *err)
{
    matrix_reader r = {.job = job, .model = model};
    bool ok = read_list(py, read_row, &r, err);
    if (ok && (r.matrix.model == NULL || r.matrix.rows < model->n))
        ok = FAIL_PYTHON(py, err, "the matrix has %d rows and %d columns; it must be square%s",
                         r.matrix.rows, model->n, model->n == 0 ? ", and not empty" : "");
    if (ok && r.fractions && r.by_numpy)
        job->request->notice("%s: NumPy rounds what it prints; numpy.save keeps every digit",
                             job->in.name);
    ok = ok && square_finish(&r.matrix, job, err);
    square_free(&r.matrix);
    free(r.entries);
    return ok;
}
