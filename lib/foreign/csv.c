/* A table of name, name and value, with or without a header. Each row counts once. */
#include "foreign/meaning.h"
#include "foreign/tables.h"

#include "base/number.h"

#include <inttypes.h>
#include <math.h>

bool row_could_be_header(const cell_row *row)
{
    const span last = row->cells[row->count - 1];
    return !cell_is_number(last) && strchr("+-.#=0123456789", last.text[0]) == NULL &&
           !span_among(last, "n/a na nan null none inf infinity ? error");
}

/* pandas numbers the rows in a first column without a title, and the columns too if need be. */
bool row_numbers_columns(const cell_row *row, size_t first)
{
    for (size_t k = first; k < row->count; k++)
        if (!span_is(row->cells[k], SHOW((double)(k - first))))
            return false;
    return row->count > first;
}

/* Moves to the first row of entries, and finds the column in which they start. */
static bool skip_header(const import *job, cell_reader *r, size_t *first, error *err)
{
    for (int32_t skipped = 0; cells_next(r, err); skipped++) {
        const cell_row *const row = &r->row;
        if (row->count == 0)
            return FAIL_AT(err, job->in.name, r->in->number + (r->in->number == 0),
                           "found no row of two names and a number; check --format");
        const bool indexed = row->count == 4 && row->cells[0].length == 0;
        const bool title = row->count == 1;
        if (*first > 0 || skipped == MAX_TITLE_LINES ||
            !(title || row_could_be_header(row) || (indexed && row_numbers_columns(row, 1))))
            return true;
        *first = indexed;
        if (row->count >= 3 && !span_among(row->cells[row->count - 1], VALUE_TITLES))
            job->request->notice("%s:%" PRId64 ": taken as the header", job->in.name,
                                 r->in->number);
        if (row->count >= 3)
            return cells_next(r, err);
    }
    return false;
}

static bool read_name(cell_reader *r, size_t column, imported_model *model, int32_t *index,
                      error *err)
{
    span name = cell_name(r->row.cells[column]);
    if (name.length == 0)
        return FAIL_HERE(r->in, err, "expected a name in column %zu, found nothing",
                         r->margin + column + 1);
    /* NumPy and pandas write whole numbers as 1.0 or 1.000e+00 if the values are reals. */
    double number = 0;
    char digits[NUMBER_CAPACITY];
    if (is_numeral(name.text[0]) && span_holds(name, '.') &&
        (strcmp(strchr(name.text, '.'), ".0") == 0 || strstr(name.text, "e+") != NULL ||
         strstr(name.text, ".000000") != NULL) &&
        number_parse(name.text, name.length, &number) == NUMBER_OK && number == floor(number))
        name = (span){digits, (size_t)(number_write(digits, number) - digits)};
    return imported_variable(model, r->in, name, index, err);
}

static bool read_rows(cell_reader *r, size_t first, imported_model *model, error *err)
{
    for (double largest = 0; r->row.count > 0;) {
        if (r->row.count != first + 3)
            return FAIL_HERE(r->in, err, "expected two names and a number, found %zu cells%s",
                             r->row.count,
                             r->row.count > first + 3 && r->separator == ','
                                 ? "; put quotes around a name or number with a comma"
                                 : "");
        int32_t i = 0, j = 0;
        double value = 0;
        if (!read_name(r, first, model, &i, err) || !read_name(r, first + 1, model, &j, err) ||
            !cells_number(r, first + 2, &value, err) ||
            !form_add(&model->function, i, j, value, err))
            return false;
        if (fabs(value) >= largest) {
            largest = fabs(value);
            model->largest_line = r->in->number;
        }
        if (!cells_next(r, err))
            return false;
    }
    return cells_check_decimals(r, err);
}

bool read_csv(import *job, error *err)
{
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    cell_reader r;
    size_t first = 0;
    const bool ok =
        cells_open(&r, &job->in, err) && skip_header(job, &r, &first, err) &&
        read_rows(&r, first, &model, err) && imported_order_by_number(&model, "", err) &&
        meaning_apply(job, meaning_chosen(job), &model, err) && import_deliver(job, &model, err);
    cells_close(&r);
    imported_free(&model);
    return ok;
}
