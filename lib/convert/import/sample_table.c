/* Samples as text: a row or a bit string for each, or a solver's list of names and values. */
#include "convert/import/import.h"
#include "convert/import/labels.h"
#include "convert/import/samples.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/cells.h"
#include "core/io/json.h"

#include <math.h>

/* Solvers print a binary variable to within their tolerance. */
#define BIT_TOLERANCE 1e-5

typedef enum { CELL_MINUS = -1, CELL_ZERO, CELL_ONE, CELL_OTHER } cell_value;

static cell_value nearest_bit(double value)
{
    const bool near = fabs(value) < 1.5 && fabs(value - round(value)) <= BIT_TOLERANCE;
    return near ? (cell_value)round(value) : CELL_OTHER;
}

static cell_value value_of(span cell)
{
    if (cell.length == 1)
        return cell.text[0] == '0' ? CELL_ZERO : cell.text[0] == '1' ? CELL_ONE : CELL_OTHER;
    if (span_among(cell, "true false"))
        return span_is_any_case(cell, "true") ? CELL_ONE : CELL_ZERO;
    double value = 0;
    /* "01" is a string of two bits. */
    if (!cell_parse(cell, &value) || strspn(cell.text, "01") == cell.length)
        return CELL_OTHER;
    return nearest_bit(value);
}

static bool is_bit_string(span cell)
{
    return cell.length > 0 &&
           (strspn(cell.text, "01") == cell.length || strspn(cell.text, "+-") == cell.length);
}

static bool holds_only_bits(const cell_row *row)
{
    for (size_t k = 0; k < row->count; k++)
        if (value_of(row->cells[k]) == CELL_OTHER)
            return false;
    return true;
}

static void put_cell(sample_set *set, int32_t column, cell_value value, int64_t line)
{
    assert(set->points.count > 0 && column < set->points.n);
    sample_column *const c = &set->columns[column];
    int64_t *const first = value == CELL_OTHER   ? &c->fault_line
                           : value == CELL_MINUS ? &c->minus_line
                                                 : &c->zero_line;
    if (value != CELL_ONE && *first == 0)
        *first = line;
    bits_put(points_at(&set->points, set->points.count - 1), column, value == CELL_ONE);
}

static double number_in(span cell)
{
    double value = NAN;
    return cell_parse(cell, &value) ? value : NAN;
}

static bool put_number(sample_set *set, int32_t column, cell_value value, double number,
                       int64_t line, error *err)
{
    put_cell(set, column, value, line);
    return value == CELL_ZERO || value == CELL_ONE ||
           samples_note_number(set, column, number, line, err);
}

bool samples_put(sample_set *set, int32_t column, double value, int64_t line, error *err)
{
    return put_number(set, column, nearest_bit(value), value, line, err);
}

static bool add_string(const cell_reader *r, size_t column, sample_set *set, error *err)
{
    span cell = column < r->row.count ? r->row.cells[column] : span_of("");
    cell = span_after(cell, cell.text[0] == '\'');
    if (!is_bit_string(cell) || cell.length > MAX_VARIABLES)
        return FAIL_HERE(r->in, err, "expected a string of 0 and 1, found \"%.*s\"",
                         SPAN_SHOWN(cell));
    if (set->strings.count == 0)
        set->strings.n = (int32_t)cell.length;
    if (cell.length != (size_t)set->strings.n)
        return FAIL_HERE(
            r->in, err,
            "this sample has %zu bits and the first has %d; a spreadsheet drops leading zeros",
            cell.length, set->strings.n);
    if (!points_add(&set->strings, NULL, err))
        return false;
    uint64_t *const x = points_at(&set->strings, set->strings.count - 1);
    for (int32_t i = 0; i < set->strings.n; i++)
        bits_put(x, i, cell.text[i] == '1' || cell.text[i] == '+');
    return true;
}

static bool read_strings(cell_reader *r, sample_set *set, error *err)
{
    while (r->row.count > 0)
        if (!add_string(r, 0, set, err) || !cells_next(r, err))
            return false;
    return true;
}

/* A damaged column of strings is no fault while the columns of bits may serve, so it is dropped. */
static bool read_rows(cell_reader *r, size_t width, int32_t strings, sample_set *set, error *err)
{
    set->points.n = (int32_t)width;
    if (!NEW(set->columns, width, err))
        return false;
    while (r->row.count > 0) {
        if (r->row.count > width || (set->labels.count == 0 && r->row.count < width))
            return FAIL_HERE(r->in, err, "this row has %zu cells and the first has %zu",
                             r->row.count, width);
        if (!points_add(&set->points, NULL, err))
            return false;
        for (size_t k = 0; k < width; k++) {
            const span cell = k < r->row.count ? r->row.cells[k] : span_of("");
            const cell_value value = value_of(cell);
            const double number = value == CELL_OTHER ? number_in(cell) : (double)value;
            if (!put_number(set, (int32_t)k, value, number, r->in->number, err))
                return false;
        }
        if (strings != NO_NAME && !add_string(r, (size_t)strings, set, &set->strings_fault)) {
            strings = NO_NAME;
            points_truncate(&set->strings, 0);
        }
        if (!cells_next(r, err))
            return false;
    }
    return true;
}

/* The titles of a column in one or more rows. */
typedef struct {
    text first, members; /* the second as JSON */
    int32_t levels;
} column_title;

static bool add_level(const cell_row *row, column_title *titles, size_t width, error *err)
{
    for (size_t k = 0; k < row->count && k < width; k++) {
        column_title *const t = &titles[k];
        const span cell = cell_name(row->cells[k]);
        if (cell.length == 0 || (t->levels > 0 && span_is(cell, "nan")))
            continue;
        if (t->levels == 0)
            text_add_span(&t->first, cell);
        text_add(&t->members, t->levels++ == 0 ? "[" : ",");
        (cell_is_number(cell) ? text_add_span : json_quote)(&t->members, cell);
        if (!text_check(&t->first, err) || !text_check(&t->members, err))
            return false;
    }
    return true;
}

/* pandas spreads labels that are tuples over several rows, in which dimod's energy is empty. */
static bool read_titles(cell_reader *r, column_title *titles, size_t width, error *err)
{
    const cell_row *const row = &r->row;
    size_t energy = 0;
    while (energy + 1 < width && !(span_is(row->cells[energy], "energy") &&
                                   span_is(row->cells[energy + 1], "num_occurrences")))
        energy++;
    const bool by_dimod = energy + 1 < width && energy > 0;
    do {
        if (!add_level(row, titles, width, err) || !cells_next(r, err))
            return false;
    } while (by_dimod && row->count > 0 && row->count <= energy);
    return true;
}

static bool read_titled(cell_reader *r, sample_set *set, error *err)
{
    const size_t width = r->row.count;
    const int64_t line = r->in->number;
    int32_t strings = NO_NAME;
    column_title *titles = NULL;
    if (!NEW(titles, width, err))
        return false;
    bool ok = read_titles(r, titles, width, err);
    for (size_t k = 0; k < width; k++) {
        text_add(&titles[k].members, "]");
        const span title = text_span(titles[k].levels > 1 ? &titles[k].members : &titles[k].first);
        if (ok && title.length > 0 && names_find(&set->labels, title) != NO_NAME)
            ok = FAIL_AT(err, r->in->name, line, "the column \"%.*s\" stands twice",
                         SPAN_SHOWN(title));
        ok = ok && text_check(&titles[k].members, err) && labels_add(&set->labels, title, err);
        if (strings == NO_NAME &&
            (width == 1 || span_among(title, "x bits bitstring sample solution state")))
            strings = (int32_t)k;
        text_free(&titles[k].first);
        text_free(&titles[k].members);
    }
    free(titles);
    return ok && read_rows(r, width, strings, set, err);
}

/* One solution, as Gurobi's .sol files have it. */
static bool read_list(cell_reader *r, sample_set *set, error *err)
{
    struct {
        cell_value value;
        double number;
        int64_t line;
    } *entries = NULL;
    size_t capacity = 0;
    bool ok = true;
    for (int32_t count = 0, number = 0; ok && r->row.count > 0; count++) {
        ok = (r->row.count == 2 || FAIL_HERE(r->in, err, "expected a name and a value")) &&
             RESERVE(entries, capacity, (size_t)count + 1, err) &&
             names_add(&set->labels, cell_name(r->row.cells[0]), &number, err) &&
             (number == count ||
              FAIL_HERE(r->in, err, "\"%.*s\" stands twice", SPAN_SHOWN(r->row.cells[0])));
        if (ok) {
            entries[count].value = value_of(r->row.cells[1]);
            entries[count].number = number_in(r->row.cells[1]);
            entries[count].line = r->in->number;
        }
        ok = ok && cells_next(r, err);
    }
    set->points.n = set->labels.count;
    ok = ok && NEW(set->columns, set->labels.count, err) && points_add(&set->points, NULL, err);
    for (int32_t k = 0; ok && entries != NULL && k < set->labels.count; k++)
        ok = put_number(set, k, entries[k].value, entries[k].number, entries[k].line, err);
    free(entries);
    return ok;
}

static bool is_title(const cell_reader *r)
{
    const cell_row *const row = &r->row;
    if (is_numeral(row->cells[0].text[0]) || is_bit_string(row->cells[0]) || holds_only_bits(row))
        return false;
    return (row->count == 1 && r->width > 1) ||
           (row->count == 2 && span_among(row->cells[0], "name variable") &&
            span_is_any_case(row->cells[1], "value"));
}

bool samples_read_table(line_reader *in, sample_set *set, error *err)
{
    cell_reader r;
    const cell_row *const row = &r.row;
    lines_tidy(in);
    bool ok = cells_open(&r, in, err) && cells_next(&r, err);
    for (int32_t k = 0; ok && row->count > 0 && k < MAX_TITLE_LINES && is_title(&r); k++)
        ok = cells_next(&r, err);
    if (ok && row->count > 0) {
        const span first = row->cells[0];
        if (holds_only_bits(row))
            ok = read_rows(&r, row->count, NO_NAME, set, err);
        else if (first.length > 1 && strchr("01+-", first.text[0]) != NULL &&
                 (row->count == 1 || (is_bit_string(first) && row->count <= 3)))
            ok = read_strings(&r, set, err);
        else if (row->count == 2 && first.length > 0 && !cell_is_number(first) &&
                 cell_is_number(row->cells[1]))
            ok = read_list(&r, set, err);
        else
            ok = read_titled(&r, set, err);
    }
    cells_close(&r);
    return ok;
}
