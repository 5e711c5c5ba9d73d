/* Matrix Market: a banner, the size, and the entries with their places or column by column. */
#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "convert/import/triples.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    bool array, pattern, symmetric;
    triple_block block;
} matrix_kind;

static bool read_banner(line_reader *in, matrix_kind *kind, error *err)
{
    span line;
    if (!lines_next(in, &line, err))
        return false;
    if (line.text == NULL || !span_among(span_take_word(&line), "%%MatrixMarket %MatrixMarket") ||
        !span_is_any_case(span_take_word(&line), "matrix"))
        return FAIL_AT(err, in->name, 1, "expected \"%%%%MatrixMarket matrix\"; check --format");
    const span layout = span_take_word(&line), field = span_take_word(&line);
    const span symmetry = span_take_word(&line);
    kind->array = span_is_any_case(layout, "array");
    kind->pattern = span_is_any_case(field, "pattern");
    kind->symmetric = span_is_any_case(symmetry, "symmetric");
    if (!span_among(layout, "coordinate array"))
        return FAIL_HERE(in, err, "expected coordinate or array, found \"%.*s\"",
                         SPAN_SHOWN(layout));
    if (!span_among(field, "real double integer unsigned-integer") &&
        (!kind->pattern || kind->array))
        return FAIL_HERE(in, err,
                         "the entries are \"%.*s\", and a model needs real or integer ones",
                         SPAN_SHOWN(field));
    return span_among(symmetry, "general symmetric") ||
           FAIL_HERE(in, err,
                     "the matrix is \"%.*s\", and a model needs a general or symmetric one",
                     SPAN_SHOWN(symmetry));
}

static bool read_size(scanner *s, matrix_kind *kind, imported_model *model, error *err)
{
    int64_t rows = 0, columns = 0;
    if (!scan_advance(s, err) || !scan_int(s, "the number of rows", 0, MAX_VARIABLES, &rows, err) ||
        !scan_int(s, "the number of columns", 0, INT64_MAX, &columns, err))
        return false;
    if (rows != columns)
        return FAIL_HERE(s->in, err,
                         "the matrix has %" PRId64 " rows and %" PRId64
                         " columns; it must be square",
                         rows, columns);
    model->n = (int32_t)rows;
    model->largest_line = s->in->number;
    kind->block = (triple_block){.entries = kind->symmetric ? rows * (rows + 1) / 2 : rows * rows,
                                 .header_line = s->in->number};
    return (kind->array ||
            scan_int(s, "the number of entries", 0, INT64_MAX, &kind->block.entries, err)) &&
           scan_line_end(s, err);
}

static bool read_entry(scanner *s, const matrix_kind *kind, int32_t n, int64_t *row,
                       int64_t *column, double *value, error *err)
{
    if (kind->pattern)
        return scan_int(s, "an index", 1, n, row, err) &&
               scan_int(s, "an index", 1, n, column, err) && scan_line_end(s, err);
    if (!kind->array)
        return scan_entry(s, 1, n, row, column, value, err);
    if (++*row > n) {
        ++*column;
        *row = kind->symmetric ? *column : 1;
    }
    return scan_number(s, "an entry", value, err) && scan_line_end(s, err);
}

static bool read_entries(scanner *s, const matrix_kind *kind, bool graph, imported_model *model,
                         error *err)
{
    int64_t row = 0, column = 1;
    double largest = 0;
    bool sides[2] = {false, false};
    for (int64_t k = 0; k < kind->block.entries; k++) {
        double value = 1;
        if (!triples_advance(s, &kind->block, k, err) ||
            !read_entry(s, kind, model->n, &row, &column, &value, err))
            return false;
        sides[row > column] |= row != column;
        if (kind->symmetric && sides[0] && sides[1])
            return FAIL_HERE(s->in, err,
                             "a symmetric file lists one triangle, but this one has "
                             "entries in both; call it general, or drop the upper one");
        if (fabs(value) > largest) {
            largest = fabs(value);
            model->largest_line = s->in->number;
        }
        value *= kind->symmetric && row != column && !graph ? 2 : 1;
        if (value != 0 &&
            !matrix_add(&model->function, (int32_t)row - 1, (int32_t)column - 1, value, err))
            return false;
    }
    return triples_expect_end(s, &kind->block, err);
}

bool read_mtx(import *job, error *err)
{
    scanner s = scanner_start(job, "%");
    s.title_lines = 0;
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    matrix_kind kind;
    const entry_meaning asked = job->request->meaning;
    bool ok = read_banner(&job->in, &kind, err);
    ok = ok && read_size(&s, &kind, &model, err);
    ok = ok && read_entries(&s, &kind, meaning_is_graph(asked), &model, err);
    if (ok && meaning_is_vertex_set(asked))
        ok = graph_name_vertices(job, &model, err);
    ok = ok && matrix_apply(job, meaning_chosen(job), &model, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
