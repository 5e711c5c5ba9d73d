/* Tells the formats that have no keywords by the shape of their first rows. */
#include "convert/import/graph.h"
#include "convert/import/tables.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

enum { SHAPE_ROWS = 3, SHAPE_COLUMNS = 4 };

typedef struct {
    size_t titles;       /* rows before the first with entries */
    size_t header_width; /* of the last of them */
    bool series;         /* it starts with two, as pandas writes a Series of pairs */
    bool corner;         /* it starts with an empty cell */
    list_layout list;    /* if the rows are a list */
    size_t rows, widths[SHAPE_ROWS];
    double first; /* the number in the first cell, or NaN */
    /* The cells in each column that are no numbers, and the numbers that are no indices. */
    size_t names[SHAPE_COLUMNS], reals[SHAPE_COLUMNS];
    bool complete, blank_separated;
    number_text opening; /* the start of the first row, for a message */
} shape;

static bool is_title(const shape *s, const cell_row *row, size_t widest)
{
    if (row->cells[0].length == 0)
        return !s->corner;
    if (cell_is_number(row->cells[0]))
        return false;
    return row->count == 1 || row_could_be_header(row) ||
           (s->blank_separated && s->titles == 0 && row->count != widest);
}

static void note_row(shape *s, cell_row row, size_t widest)
{
    for (size_t k = 1; s->blank_separated && k < row.count; k++)
        if (row.cells[k].text[0] == '#')
            row.count = k;
    if (s->rows == 0 && is_title(s, &row, widest)) {
        s->titles++;
        s->header_width = row.count;
        s->corner = row.cells[0].length == 0;
        s->series = s->corner && row.count == 3 && row.cells[1].length == 0;
        list_layout_of(&row, &s->list);
        return;
    }
    if (s->rows == 0 && !cell_parse(row.cells[0], &s->first))
        s->first = NAN;
    if (s->rows < SHAPE_ROWS)
        s->widths[s->rows] = row.count;
    s->rows++;
    for (size_t k = 0; k < SHAPE_COLUMNS && k < row.count; k++) {
        double value = 0;
        if (cell_parse(row.cells[k], &value))
            s->reals[k] += value < 0 || !is_whole(value);
        else
            s->names[k] += row.cells[k].length > 0;
    }
}

static bool measure(import *job, shape *s, error *err)
{
    table_head head;
    cell_row row = {0};
    bool ok = cells_peek(&job->in, &head, err);
    *s = (shape){
        .list = PLAIN_LIST, .complete = head.complete, .blank_separated = is_blank(head.separator)};
    for (ok = ok && head_next(&head, &row, err); ok && row.count > 0;
         ok = head_next(&head, &row, err)) {
        if (s->rows + s->titles == 0)
            strncpy(s->opening.text, row.cells[row.cells[0].length == 0].text, NUMBER_CAPACITY);
        note_row(s, row, head.width);
    }
    row_free(&row);
    return ok;
}

static bool choose(import *job, const char *format)
{
    job->format = format;
    return true;
}

static bool choose_by_extension(import *job, const char *extension, const char *format)
{
    if (!import_has_extension(job, extension))
        return false;
    job->request->notice(
        "%s: the content fits several formats; read as %s because of the extension", job->in.name,
        format);
    return choose(job, format);
}

static bool detect_sized(import *job, int64_t line, error *err)
{
    return choose_by_extension(job, ".qs", "qs") || choose_by_extension(job, ".qh", "qubist") ||
           choose_by_extension(job, ".mc", "maxcut") ||
           (meaning_is_graph(job->request->meaning) && choose(job, "maxcut")) ||
           FAIL_AT(err, job->in.name, line,
                   "\"n m\" and triples can mean several things; choose --format biqmac or qs, "
                   "mqlib, maxcut or qubist: biqmac (minimise x'Qx, pairs count twice), mqlib "
                   "(maximise x'Qx, pairs count twice), maxcut (maximise the cut of a graph), "
                   "qubist (minimise an Ising model, indices from 0)");
}

/* Rows of three cells, besides any index. A small matrix with a faulty cell or row must not pass
 * for a list, so whatever is doubtful goes to the matrix reader, which names the fault. */
static bool detect_triples(import *job, const shape *s, int64_t line, error *err)
{
    const size_t a = s->list.ends[0], b = s->list.ends[1];
    const size_t names = s->names[a] + s->names[b];
    const bool square = s->complete && s->rows == 3;
    numbered_header numbered = HEADER_ABSENT;
    if (!list_find_numbered_header(&job->in, &numbered, err))
        return false;
    if (s->series || numbered == HEADER_CERTAIN)
        return choose(job, "csv");
    if (s->corner && (!s->list.indexed || s->names[0] + s->reals[0] > 0))
        return choose(job, "dense");
    if (names > s->rows)
        return choose(job, "csv");
    if (square && s->corner && names + s->reals[a] + s->reals[b] == 0)
        job->request->notice("%s: read as a matrix of 3 by 3; if its rows are entries \"i j "
                             "value\", give --format csv",
                             job->in.name);
    if (s->reals[a] + s->reals[b] > 0 || (square && (names > 0 || s->corner)) ||
        (s->complete && s->rows == 2 && s->names[0] == 2))
        return choose(job, "dense");
    if (square && !import_has_extension(job, ".coo"))
        return FAIL_AT(
            err, job->in.name, line,
            "three rows of three numbers can mean two things; choose --format dense (a "
            "matrix Q, for x'Qx), or coo or csv (entries \"i j value\" that count once)");
    if (numbered == HEADER_POSSIBLE && s->complete && s->rows == 4)
        return FAIL_AT(err, job->in.name, line,
                       "pandas' header 0,1,2 and three rows can mean two things; choose --format "
                       "dense (a matrix Q, for x'Qx) or csv (entries \"i j value\")");
    if (numbered == HEADER_POSSIBLE && s->blank_separated && names == 0)
        job->request->notice("%s:%" PRId64 ": read as an entry; if it is the header that pandas "
                             "writes, give --format csv",
                             job->in.name, line);
    if (s->header_width >= 3 || !s->blank_separated || names > 0)
        return choose(job, "csv");
    return choose_by_extension(job, ".coo", "coo") ||
           (job->request->meaning != MEANING_UNSAID && choose(job, "coo")) ||
           FAIL_AT(
               err, job->in.name, line,
               "entries \"i j value\" without a header can mean several things; choose --format "
               "coo with --as qubo (0/1 variables), ising (spins) or maxcut (edges of a graph)");
}

/* A lone number, and more rows. */
static const char *format_after_count(const shape *s)
{
    const size_t second = s->widths[1], third = s->widths[2];
    const bool fits = (double)second == s->first;
    if (fits && third == second && (second != 2 || (s->complete && s->rows == 3)))
        return "dense";
    if (second == 2 && (third == 3 || third == 2 || s->rows == 2))
        return "orlib";
    if (s->titles > 0 || (fits && third + 1 == second))
        return "qkp";
    return second == 2 && third == 0 ? "orlib" : !s->blank_separated ? "dense" : NULL;
}

bool detect_by_shape(import *job, int64_t line, error *err)
{
    shape s;
    if (!measure(job, &s, err))
        return false;
    const size_t first = s.widths[0], second = s.widths[1];
    const bool counted = s.first >= 0 && is_whole(s.first);
    bool higher = false;
    if (!detect_monomials(job, &higher, err))
        return false;
    if (s.list.certain || higher)
        return choose(job, "csv");
    if (first == 1 && s.rows == 1 && !isnan(s.first))
        return choose(job, "dense");
    if (first == 1 && counted && format_after_count(&s) != NULL)
        return choose(job, format_after_count(&s));
    if (first == 2 && counted && s.header_width != 2 && (s.rows == 1 || second == 3))
        return detect_sized(job, line, err);
    if (first == 3U + s.list.indexed && (second == first || s.rows == 1 || s.names[1]))
        return detect_triples(job, &s, line, err);
    if (s.rows > 0 && !s.names[1] && (first > 1 || (!counted && !isnan(s.first))))
        return choose(job, "dense");
    return FAIL_AT(
        err, job->in.name, line,
        "cannot tell the format from \"%s\"; choose --format orlib, biqmac, mqlib, maxcut, "
        "qbsolv, coo, bqm, bqpjson, qubist, qs, mtx, dense, csv, lp, mps, opb, qplib, qkp or "
        "another that qread --help lists",
        s.opening.text);
}
