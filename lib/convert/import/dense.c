/* A square matrix, with or without a row and a column of names. Which it has shows only at the end,
 * so the whole table is read first, with the text of its first row and column. */
#include "convert/import/meaning.h"
#include "convert/import/tables.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    text letters; /* the words, each with its terminator */
    size_t *starts;
    size_t count, capacity;
} word_list;

typedef struct {
    int64_t line;
    size_t width;
    size_t gaps, first_gap, last_gap; /* empty cells, after the first column */
} table_line;

typedef struct {
    const import *job;
    cell_reader cells;
    imported_model model; /* its function has the entries from the second column on */
    word_list header, top, side;
    int64_t header_line, promised;
    table_line *rows;
    size_t capacity, width;
    size_t skipped_rows, skipped_columns; /* 1 where the first holds names */
    error side_fault;                     /* of the first cell in that column that is no number */
    form side_entries;
} matrix_table;

static bool words_add(word_list *list, span word, error *err)
{
    if (!RESERVE(list->starts, list->capacity, list->count + 1, err))
        return false;
    list->starts[list->count++] = list->letters.length;
    text_add_span(&list->letters, (span){word.text, word.length + 1});
    return text_check(&list->letters, err);
}

static span words_at(const word_list *list, size_t k)
{
    assert(k < list->count);
    return span_of(list->letters.data + list->starts[k]);
}

static bool words_take_row(word_list *list, const cell_row *row, error *err)
{
    list->count = list->letters.length = 0;
    for (size_t k = 0; k < row->count; k++)
        if (!words_add(list, row->cells[k], err))
            return false;
    return true;
}

/* Whether the words count up from 0 or 1. */
static bool words_count_up(const word_list *list)
{
    const bool from_one = list->count > 0 && span_is(words_at(list, 0), "1");
    for (size_t k = 0; k < list->count; k++)
        if (!span_is(words_at(list, k), SHOW((double)(k + from_one))))
            return false;
    return list->count > 1;
}

/* Whether the lists end in the same `count` words. */
static bool words_end_alike(const word_list *a, const word_list *b, size_t count)
{
    for (size_t k = 1; k <= count; k++)
        if (k > a->count || k > b->count ||
            !span_equal(words_at(a, a->count - k), words_at(b, b->count - k)))
            return false;
    return true;
}

static void words_free(word_list *list)
{
    text_free(&list->letters);
    free(list->starts);
}

/* A row of the matrix may have a name and a faulty cell, but is mostly numbers. */
static bool holds_entries(const cell_row *row)
{
    size_t numbers = 0, words = 0;
    for (size_t k = 0; k < row->count; k++) {
        const bool number = cell_is_number(row->cells[k]);
        numbers += number;
        words += !number && k > 0 && row->cells[k].length > 0;
    }
    return numbers > 0 && numbers >= words && row->cells[0].length > 0;
}

/* Moves past titles, the header and the size line of Biq Mac's .mat. */
static bool skip_preamble(matrix_table *t, error *err)
{
    const cell_row *const row = &t->cells.row;
    for (int32_t skipped = 0; cells_next(&t->cells, err); skipped++) {
        if (row->count == 0)
            return FAIL_AT(err, t->job->in.name, 1, "found no row of numbers; check --format");
        int64_t size = 0;
        if (t->promised == 0 && t->header.count <= 1 && row->count == 1 && t->cells.width > 1 &&
            number_parse_int(row->cells[0].text, row->cells[0].length, &size) && size > 1 &&
            (size_t)size <= t->cells.width && t->cells.separator == ' ') {
            t->promised = size;
            continue;
        }
        if (holds_entries(row) || skipped > MAX_TITLE_LINES)
            return words_take_row(&t->top, row, err);
        t->header_line = t->job->in.number;
        if (!words_take_row(&t->header, row, err))
            return false;
    }
    return false;
}

static bool read_side(matrix_table *t, int32_t at, error *err)
{
    const span cell = t->cells.row.cells[0];
    double value = 0;
    if (cell.length > 0 && t->side_fault.message[0] == '\0' &&
        cells_number(&t->cells, 0, &value, &t->side_fault) &&
        !matrix_add(&t->side_entries, at, 0, value, err))
        return false;
    return words_add(&t->side, cell, err);
}

static bool read_rows(matrix_table *t, error *err)
{
    const cell_row *const row = &t->cells.row;
    for (double largest = 0; row->count > 0;) {
        const size_t at = t->side.count;
        t->width = row->count > t->width ? row->count : t->width;
        if (at > t->width + 1 && at > t->cells.width + 1)
            return FAIL_HERE(
                &t->job->in, err, "the matrix has %zu columns and more rows; it must be square%s",
                t->width,
                t->width == 2 ? ", or a list of edges with --as maxcut, independent-set or clique"
                              : "");
        if (!RESERVE(t->rows, t->capacity, at + 1, err) || !read_side(t, (int32_t)at, err))
            return false;
        table_line *const r = &t->rows[at];
        *r = (table_line){.line = t->job->in.number, .width = row->count};
        for (size_t k = 1; k < row->count; k++) {
            double value = 0;
            if (row->cells[k].length == 0) {
                r->first_gap = r->gaps++ == 0 ? k : r->first_gap;
                r->last_gap = k;
            } else if (!cells_number(&t->cells, k, &value, err) ||
                       (value != 0 &&
                        !matrix_add(&t->model.function, (int32_t)at, (int32_t)k, value, err))) {
                return false;
            }
            t->model.largest_line = fabs(value) >= largest ? r->line : t->model.largest_line;
            largest = fmax(largest, fabs(value));
        }
        if (!cells_next(&t->cells, err))
            return false;
    }
    return cells_check_decimals(&t->cells, err);
}

static bool refuse_shape(const matrix_table *t, error *err)
{
    const size_t height = t->side.count;
    for (size_t k = 1; k < height; k++)
        if (t->rows[k].width != t->rows[0].width)
            return FAIL_AT(err, t->job->in.name, t->rows[k].line,
                           "this row has %zu cells and the first has %zu; a matrix is square",
                           t->rows[k].width, t->rows[0].width);
    return FAIL_AT(err, t->job->in.name, t->rows[height - 1].line,
                   "the matrix has %zu rows and %zu columns; it must be square",
                   t->promised > 0 && height == t->width ? (size_t)t->promised : height, t->width);
}

static bool side_has_names(const matrix_table *t)
{
    size_t words = 0;
    for (size_t k = 0; k < t->side.count; k++)
        words += words_at(&t->side, k).length > 0 && !cell_is_number(words_at(&t->side, k));
    return 2 * words > t->side.count;
}

static bool find_names(matrix_table *t, error *err)
{
    const size_t height = t->side.count;
    const bool corner = t->header.count > 0 && words_at(&t->header, 0).length == 0;
    if (t->width == height + 1) {
        t->skipped_columns = side_has_names(t) || words_count_up(&t->side) ||
                             words_end_alike(&t->header, &t->side, height) ||
                             (corner && t->header.count == t->width);
    } else if (t->width + 1 == height) {
        t->skipped_rows = words_count_up(&t->top);
    } else if (t->width == height && t->side_fault.message[0] != '\0' && height > 1) {
        t->skipped_rows = t->skipped_columns =
            !cell_is_number(words_at(&t->top, 0)) && words_end_alike(&t->top, &t->side, height - 1);
    }
    t->model.n = (int32_t)(height - t->skipped_rows);
    if (t->width - t->skipped_columns != (size_t)t->model.n ||
        (t->promised > 0 && t->promised != t->model.n))
        return refuse_shape(t, err);
    if (t->skipped_columns == 0 && height > 1 && side_has_names(t))
        return FAIL_AT(
            err, t->job->in.name, t->rows[height - 1].line,
            "the matrix has %zu rows and %zu columns beside its names; it must be square, "
            "without totals",
            height, t->width - 1);
    return t->skipped_columns == 1 || t->side_fault.message[0] == '\0' ||
           FAIL(err, "%s", t->side_fault.message);
}

/* Whether row i is full (0), or empty just left (-1) or right (1) of the diagonal; else 2. */
static int32_t empty_side(const matrix_table *t, size_t i)
{
    const table_line *const r = &t->rows[i + t->skipped_rows];
    const size_t diagonal = i + t->skipped_columns;
    const bool first =
        t->skipped_columns == 0 && words_at(&t->side, i + t->skipped_rows).length == 0;
    const size_t gaps = r->gaps + first;
    if (r->width == t->width)
        return gaps == 0 ? 0 : gaps == i && r->last_gap < diagonal ? -1 : 2;
    return gaps == 0 && r->width == diagonal + 1 ? 1 : 2;
}

/* An empty cell may be a lost value, unless all of one triangle is empty. */
static bool check_gaps(const matrix_table *t, error *err)
{
    const size_t n = (size_t)t->model.n;
    const int32_t side = empty_side(t, 0) == 1 ? 1 : empty_side(t, n - 1) == -1 ? -1 : 0;
    for (size_t i = 0; i < n; i++) {
        if (empty_side(t, i) == (i == (side > 0 ? n - 1 : 0) ? 0 : side))
            continue;
        const table_line *const r = &t->rows[i + t->skipped_rows];
        const size_t gap = r->gaps > 0 ? r->first_gap : r->width < t->width ? r->width : 0;
        return FAIL_AT(err, t->job->in.name, r->line,
                       "expected a number in column %zu, found nothing; write 0, or leave a whole "
                       "triangle empty",
                       t->cells.margin + gap + 1);
    }
    return true;
}

static bool add_names(matrix_table *t, const word_list *names, error *err)
{
    const size_t n = (size_t)t->model.n;
    for (size_t k = 0; k < n; k++) {
        const span name = cell_name(words_at(names, names->count - n + k));
        int32_t index = 0;
        if (!imported_variable(&t->model, &t->job->in, name, &index, err))
            return false;
        if ((size_t)index != k || name.length == 0)
            return FAIL_AT(err, t->job->in.name,
                           names == &t->side  ? t->rows[k + t->skipped_rows].line
                           : names == &t->top ? t->rows[0].line
                                              : t->header_line,
                           "the name \"%.*s\" is empty or stands twice; give each variable its own",
                           SPAN_SHOWN(name));
    }
    return true;
}

/* The names of the columns number the variables. Named rows may come in another order. */
static bool place_rows(matrix_table *t, int32_t *place, error *err)
{
    const size_t n = (size_t)t->model.n;
    const word_list *const columns = t->skipped_rows == 1 ? &t->top : &t->header;
    const bool titled =
        columns->count >= n && columns->count <= t->width && (n > 1 || t->width > 1);
    const bool named =
        t->skipped_columns == 1 && !(titled && words_count_up(&t->side) &&
                                     !cell_is_number(words_at(columns, columns->count - 1)));
    const bool counted = titled && named && side_has_names(t) &&
                         cell_is_number(words_at(columns, columns->count - 1));
    if ((titled || named) && !add_names(t, titled && !counted ? columns : &t->side, err))
        return false;
    for (size_t i = 0; i < n; i++)
        place[i] = -1;
    for (size_t i = 0; i < n; i++) {
        const span name = cell_name(words_at(&t->side, i + t->skipped_rows));
        const int32_t index = named ? names_find(&t->model.names, name) : (int32_t)i;
        if (index == NO_NAME || place[index] >= 0)
            return FAIL_AT(err, t->job->in.name, t->rows[i + t->skipped_rows].line,
                           "row \"%.*s\" stands twice or has no column; rows and columns need the "
                           "same names",
                           SPAN_SHOWN(name));
        place[index] = (int32_t)i;
    }
    return true;
}

static bool place_entries(matrix_table *t, error *err)
{
    form *const f = &t->model.function;
    const int32_t n = t->model.n;
    int32_t *row_of = NULL, *variable_of = NULL;
    bool ok = NEW(row_of, n, err) && NEW(variable_of, n, err) && place_rows(t, row_of, err);
    for (int32_t i = 0; ok && i < n; i++)
        variable_of[row_of[i]] = i;
    for (size_t k = 0; ok && t->skipped_columns == 0 && k < t->side_entries.count; k++)
        ok = matrix_add(f, t->side_entries.terms[k].i, 0, t->side_entries.terms[k].value, err);
    for (size_t k = 0; ok && k < f->count; k++) {
        const term entry = f->terms[k];
        const int32_t row = entry.i - (int32_t)t->skipped_rows;
        f->terms[k] =
            row < 0 ? (term){0}
                    : (term){variable_of[row], entry.j - (int32_t)t->skipped_columns, entry.value};
    }
    free(row_of);
    free(variable_of);
    return ok;
}

bool read_dense(import *job, error *err)
{
    matrix_table t = {.job = job, .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED}};
    bool ok = cells_open(&t.cells, &job->in, err);
    ok = ok && skip_preamble(&t, err);
    ok = ok && read_rows(&t, err);
    ok = ok && find_names(&t, err);
    ok = ok && check_gaps(&t, err);
    ok = ok && place_entries(&t, err);
    ok = ok && matrix_apply(job, meaning_chosen(job), &t.model, err);
    ok = ok && imported_order_by_number(&t.model, "", err);
    ok = ok && import_deliver(job, &t.model, err);
    cells_close(&t.cells);
    imported_free(&t.model);
    words_free(&t.header);
    words_free(&t.top);
    words_free(&t.side);
    form_free(&t.side_entries);
    free(t.rows);
    return ok;
}
