/* A square matrix, with or without a row and a column of names. Which it has shows only at the end,
 * so the whole grid is read first, with the text of its first row and column. */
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
} grid_row;

typedef struct {
    const import *job;
    cell_reader cells;
    imported_model model; /* its function has the entries from the second column on */
    word_list header, top, side;
    int64_t header_line, promised;
    grid_row *rows;
    size_t capacity, width;
    size_t skipped_rows, skipped_columns; /* 1 where the first holds names */
    error side_fault;                     /* of the first cell in that column that is no number */
    form side_entries;
} grid;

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
static bool skip_preamble(grid *g, error *err)
{
    const cell_row *const row = &g->cells.row;
    for (int32_t skipped = 0; cells_next(&g->cells, err); skipped++) {
        if (row->count == 0)
            return FAIL_AT(err, g->job->in.name, 1, "found no row of numbers; check --format");
        int64_t size = 0;
        if (g->promised == 0 && g->header.count <= 1 && row->count == 1 && g->cells.width > 1 &&
            number_parse_int(row->cells[0].text, row->cells[0].length, &size) && size > 1 &&
            (size_t)size <= g->cells.width && g->cells.separator == ' ') {
            g->promised = size;
            continue;
        }
        if (holds_entries(row) || skipped > MAX_TITLE_LINES)
            return words_take_row(&g->top, row, err);
        g->header_line = g->job->in.number;
        if (!words_take_row(&g->header, row, err))
            return false;
    }
    return false;
}

static bool read_side(grid *g, int32_t at, error *err)
{
    const span cell = g->cells.row.cells[0];
    double value = 0;
    if (cell.length > 0 && g->side_fault.message[0] == '\0' &&
        cells_number(&g->cells, 0, &value, &g->side_fault) &&
        !matrix_add(&g->side_entries, at, 0, value, err))
        return false;
    return words_add(&g->side, cell, err);
}

static bool read_rows(grid *g, error *err)
{
    const cell_row *const row = &g->cells.row;
    for (double largest = 0; row->count > 0;) {
        const size_t at = g->side.count;
        g->width = row->count > g->width ? row->count : g->width;
        if (at > g->width + 1 && at > g->cells.width + 1)
            return FAIL_HERE(&g->job->in, err,
                             "the matrix has %zu columns and more rows; it must be square",
                             g->width);
        if (!RESERVE(g->rows, g->capacity, at + 1, err) || !read_side(g, (int32_t)at, err))
            return false;
        grid_row *const r = &g->rows[at];
        *r = (grid_row){.line = g->job->in.number, .width = row->count};
        for (size_t k = 1; k < row->count; k++) {
            double value = 0;
            if (row->cells[k].length == 0) {
                r->first_gap = r->gaps++ == 0 ? k : r->first_gap;
                r->last_gap = k;
            } else if (!cells_number(&g->cells, k, &value, err) ||
                       (value != 0 &&
                        !matrix_add(&g->model.function, (int32_t)at, (int32_t)k, value, err))) {
                return false;
            }
            g->model.largest_line = fabs(value) >= largest ? r->line : g->model.largest_line;
            largest = fmax(largest, fabs(value));
        }
        if (!cells_next(&g->cells, err))
            return false;
    }
    return cells_check_decimals(&g->cells, err);
}

static bool refuse_shape(const grid *g, error *err)
{
    const size_t height = g->side.count;
    for (size_t k = 1; k < height; k++)
        if (g->rows[k].width != g->rows[0].width)
            return FAIL_AT(err, g->job->in.name, g->rows[k].line,
                           "this row has %zu cells and the first has %zu; a matrix is square",
                           g->rows[k].width, g->rows[0].width);
    return FAIL_AT(err, g->job->in.name, g->rows[height - 1].line,
                   "the matrix has %zu rows and %zu columns; it must be square",
                   g->promised > 0 && height == g->width ? (size_t)g->promised : height, g->width);
}

static bool side_has_names(const grid *g)
{
    size_t words = 0;
    for (size_t k = 0; k < g->side.count; k++)
        words += words_at(&g->side, k).length > 0 && !cell_is_number(words_at(&g->side, k));
    return 2 * words > g->side.count;
}

static bool find_names(grid *g, error *err)
{
    const size_t height = g->side.count;
    const bool corner = g->header.count > 0 && words_at(&g->header, 0).length == 0;
    if (g->width == height + 1) {
        g->skipped_columns = side_has_names(g) || words_count_up(&g->side) ||
                             words_end_alike(&g->header, &g->side, height) ||
                             (corner && g->header.count == g->width);
    } else if (g->width + 1 == height) {
        g->skipped_rows = words_count_up(&g->top);
    } else if (g->width == height && g->side_fault.message[0] != '\0' && height > 1) {
        g->skipped_rows = g->skipped_columns =
            !cell_is_number(words_at(&g->top, 0)) && words_end_alike(&g->top, &g->side, height - 1);
    }
    g->model.n = (int32_t)(height - g->skipped_rows);
    if (g->width - g->skipped_columns != (size_t)g->model.n ||
        (g->promised > 0 && g->promised != g->model.n))
        return refuse_shape(g, err);
    if (g->skipped_columns == 0 && height > 1 && side_has_names(g))
        return FAIL_AT(
            err, g->job->in.name, g->rows[height - 1].line,
            "the matrix has %zu rows and %zu columns beside its names; it must be square, "
            "without totals",
            height, g->width - 1);
    return g->skipped_columns == 1 || g->side_fault.message[0] == '\0' ||
           FAIL(err, "%s", g->side_fault.message);
}

/* Whether row i is full (0), or empty just left (-1) or right (1) of the diagonal; else 2. */
static int32_t empty_side(const grid *g, size_t i)
{
    const grid_row *const r = &g->rows[i + g->skipped_rows];
    const size_t diagonal = i + g->skipped_columns;
    const bool first =
        g->skipped_columns == 0 && words_at(&g->side, i + g->skipped_rows).length == 0;
    const size_t gaps = r->gaps + first;
    if (r->width == g->width)
        return gaps == 0 ? 0 : gaps == i && r->last_gap < diagonal ? -1 : 2;
    return gaps == 0 && r->width == diagonal + 1 ? 1 : 2;
}

/* An empty cell may be a lost value, unless all of one triangle is empty. */
static bool check_gaps(const grid *g, error *err)
{
    const size_t n = (size_t)g->model.n;
    const int32_t side = empty_side(g, 0) == 1 ? 1 : empty_side(g, n - 1) == -1 ? -1 : 0;
    for (size_t i = 0; i < n; i++) {
        if (empty_side(g, i) == (i == (side > 0 ? n - 1 : 0) ? 0 : side))
            continue;
        const grid_row *const r = &g->rows[i + g->skipped_rows];
        const size_t gap = r->gaps > 0 ? r->first_gap : r->width < g->width ? r->width : 0;
        return FAIL_AT(err, g->job->in.name, r->line,
                       "expected a number in column %zu, found nothing; write 0, or leave a whole "
                       "triangle empty",
                       g->cells.margin + gap + 1);
    }
    return true;
}

static bool add_names(grid *g, const word_list *names, error *err)
{
    const size_t n = (size_t)g->model.n;
    for (size_t k = 0; k < n; k++) {
        const span name = cell_name(words_at(names, names->count - n + k));
        int32_t index = 0;
        if (!imported_variable(&g->model, &g->job->in, name, &index, err))
            return false;
        if ((size_t)index != k || name.length == 0)
            return FAIL_AT(err, g->job->in.name,
                           names == &g->side  ? g->rows[k + g->skipped_rows].line
                           : names == &g->top ? g->rows[0].line
                                              : g->header_line,
                           "the name \"%.*s\" is empty or stands twice; give each variable its own",
                           SPAN_SHOWN(name));
    }
    return true;
}

/* The names of the columns number the variables. Named rows may come in another order. */
static bool place_rows(grid *g, int32_t *place, error *err)
{
    const size_t n = (size_t)g->model.n;
    const word_list *const columns = g->skipped_rows == 1 ? &g->top : &g->header;
    const bool titled =
        columns->count >= n && columns->count <= g->width && (n > 1 || g->width > 1);
    const bool named =
        g->skipped_columns == 1 && !(titled && words_count_up(&g->side) &&
                                     !cell_is_number(words_at(columns, columns->count - 1)));
    const bool counted = titled && named && side_has_names(g) &&
                         cell_is_number(words_at(columns, columns->count - 1));
    if ((titled || named) && !add_names(g, titled && !counted ? columns : &g->side, err))
        return false;
    for (size_t i = 0; i < n; i++)
        place[i] = -1;
    for (size_t i = 0; i < n; i++) {
        const span name = cell_name(words_at(&g->side, i + g->skipped_rows));
        const int32_t index = named ? names_find(&g->model.names, name) : (int32_t)i;
        if (index == NO_NAME || place[index] >= 0)
            return FAIL_AT(err, g->job->in.name, g->rows[i + g->skipped_rows].line,
                           "row \"%.*s\" stands twice or has no column; rows and columns need the "
                           "same names",
                           SPAN_SHOWN(name));
        place[index] = (int32_t)i;
    }
    return true;
}

static bool place_entries(grid *g, error *err)
{
    form *const f = &g->model.function;
    const int32_t n = g->model.n;
    int32_t *row_of = NULL, *variable_of = NULL;
    bool ok = NEW(row_of, n, err) && NEW(variable_of, n, err) && place_rows(g, row_of, err);
    for (int32_t i = 0; ok && i < n; i++)
        variable_of[row_of[i]] = i;
    for (size_t k = 0; ok && g->skipped_columns == 0 && k < g->side_entries.count; k++)
        ok = matrix_add(f, g->side_entries.terms[k].i, 0, g->side_entries.terms[k].value, err);
    for (size_t k = 0; ok && k < f->count; k++) {
        const term t = f->terms[k];
        const int32_t row = t.i - (int32_t)g->skipped_rows;
        f->terms[k] = row < 0
                          ? (term){0}
                          : (term){variable_of[row], t.j - (int32_t)g->skipped_columns, t.value};
    }
    free(row_of);
    free(variable_of);
    return ok;
}

bool read_dense(import *job, error *err)
{
    grid g = {.job = job, .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED}};
    const bool ok =
        cells_open(&g.cells, &job->in, err) && skip_preamble(&g, err) && read_rows(&g, err) &&
        find_names(&g, err) && check_gaps(&g, err) && place_entries(&g, err) &&
        matrix_apply(job, meaning_chosen(job), &g.model, err) &&
        imported_order_by_number(&g.model, "", err) && import_deliver(job, &g.model, err);
    cells_close(&g.cells);
    imported_free(&g.model);
    words_free(&g.header);
    words_free(&g.top);
    words_free(&g.side);
    form_free(&g.side_entries);
    free(g.rows);
    return ok;
}
