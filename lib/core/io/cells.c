#include "core/io/cells.h"

#include "core/base/memory.h"
#include "core/base/number.h"

enum { HEAD_ROWS = 24, HEAD_LEAST_BYTES = 1 << 16, HEAD_MOST_BYTES = 1 << 22 };
enum { MAX_CELLS = 1 << 22, MAX_CELL_LINES = 16, LONGEST_NUMBER = 400 };

static bool separates(char c, char separator)
{
    return separator == ' ' ? is_blank(c) : c == separator;
}

/* Copies the text inside the quotes that start at `at`, and returns the place after them. */
static const char *copy_quoted(const char *at, const char *end, char **out, bool *open)
{
    for (at++; at < end; at++) {
        if (*at == '"' && (++at == end || *at != '"'))
            return at;
        *(*out)++ = *at;
    }
    *open = true;
    return at;
}

/* The separator ' ' stands for any run of blanks. `open` is set if a quote is not closed. */
static bool row_split(cell_row *row, span line, char separator, bool *open, error *err)
{
    row->letters.length = row->count = 0;
    char *out = text_extend(&row->letters, line.length + 1);
    *open = false;
    if (out == NULL)
        return FAIL(err, "out of memory");
    const char *const end = line.text + line.length;
    size_t count = 0;
    for (const char *at = line.text; at < end; at += at < end) {
        while (at < end && is_blank(*at) && (*at != separator || separator == ' '))
            at++;
        char *const first = out;
        if (at < end && *at == '"')
            at = copy_quoted(at, end, &out, open);
        const char *const kept = out;
        while (at < end && !separates(*at, separator))
            *out++ = *at++;
        while (out > kept && is_blank(out[-1]))
            out--;
        if (count == MAX_CELLS)
            return FAIL(err, "the row has more cells than the limit of %d", MAX_CELLS);
        if (count == row->capacity && !RESERVE(row->cells, row->capacity, count + 1, err))
            return false;
        row->cells[count++] = (span){first, (size_t)(out - first)};
        row->count = out > first ? count : row->count;
        *out++ = '\0';
    }
    return true;
}

void row_free(cell_row *row)
{
    free(row->cells);
    text_free(&row->letters);
}

static number_status parse_cell(span cell, double *value)
{
    cell = span_trim(cell);
    const number_status status = number_parse(cell.text, cell.length, value);
    const char *const comma =
        status == NUMBER_MALFORMED ? memchr(cell.text, ',', cell.length) : NULL;
    if (comma == NULL || cell.length >= LONGEST_NUMBER || comma + 1 == cell.text + cell.length)
        return status;
    char copy[LONGEST_NUMBER];
    memcpy(copy, cell.text, cell.length);
    copy[cell.length] = '\0';
    copy[comma - cell.text] = '.';
    return number_parse(copy, cell.length, value);
}

bool cell_is_number(span cell)
{
    double value = 0;
    const number_status status = parse_cell(cell, &value);
    return status != NUMBER_MALFORMED && status != NUMBER_NOT_FINITE;
}

bool cell_parse(span cell, double *value)
{
    return parse_cell(cell, value) == NUMBER_OK;
}

span cell_name(span cell)
{
    return span_after(cell, cell.length > 0 && cell.text[0] == '\'' && looks_like_formula(cell));
}

static bool has_mark(span line)
{
    return line.length > 0 && line.text[0] == '#';
}

static bool cells_is_comment(span line)
{
    line = span_trim(line);
    const bool divided = span_holds(line, ',') || span_holds(line, ';') || span_holds(line, '\t');
    return has_mark(line) && (!divided || line.text[1] == ' ' || line.text[1] == '#' ||
                              !is_numeral(line.text[line.length - 1]));
}

/* Excel's own hint, as in "sep=;". */
static bool names_separator(span line)
{
    return line.length == strlen("sep=;") && span_starts_any_case(line, "sep=");
}

static bool split_after_margin(cell_row *row, span line, char separator, size_t margin, bool *open,
                               error *err)
{
    if (!row_split(row, line, separator, open, err))
        return false;
    size_t empty = 0;
    while (empty < margin && empty < row->count && row->cells[empty].length == 0)
        empty++;
    row->count -= empty;
    if (empty > 0)
        memmove(row->cells, row->cells + empty, row->count * sizeof *row->cells);
    return true;
}

bool head_next(table_head *head, cell_row *row, error *err)
{
    row->count = 0;
    while (row->count == 0 && head->lines.text != NULL) {
        const span line = line_unmarked(span_take_until(&head->lines, '\n'));
        bool open = false;
        if (!cells_is_comment(line) && !names_separator(line) &&
            !split_after_margin(row, line, head->separator, head->margin, &open, err))
            return false;
    }
    return true;
}

/* Whether the cell is really several numbers, or one with a separator left on it. */
static bool is_badly_cut(span cell)
{
    return cell.length > 0 && strspn(cell.text, "0123456789+-.,eE;| \t") == cell.length &&
           (strpbrk(cell.text, ";| \t") != NULL || cell.text[cell.length - 1] == ',');
}

/* How well a separator cuts the row into what our tables have: cells that end in numbers. */
static int32_t fit_of(const cell_row *row)
{
    if (row->count < 2)
        return 0;
    size_t numbers = 0;
    bool suspect = false;
    for (size_t k = 0; k < row->count; k++) {
        if (is_badly_cut(row->cells[k]))
            return 0;
        numbers += cell_is_number(row->cells[k]);
        suspect |= strpbrk(row->cells[k].text, ";\t") != NULL;
    }
    return numbers == 0 ? 0 : suspect ? 1 : row->count == 2 ? 2 : 3;
}

static bool choose_separator(table_head *head, cell_row *row, error *err)
{
    span rest = head->lines;
    const span first = line_unmarked(span_take_until(&rest, '\n'));
    char chosen = ' ';
    int32_t best = 0;
    for (const char *candidate = "\t;,| "; *candidate != '\0'; candidate++) {
        table_head trial = {.lines = head->lines, .separator = *candidate};
        int32_t fit = span_holds(head->lines, *candidate);
        for (bool more = fit > 0; more; more = row->count > 0) {
            if (!head_next(&trial, row, err))
                return false;
            fit += fit_of(row);
        }
        chosen = fit > best ? *candidate : chosen;
        best = fit > best ? fit : best;
    }
    head->separator = names_separator(first) ? first.text[first.length - 1] : chosen;
    return true;
}

static bool measure(table_head *head, cell_row *row, error *err)
{
    table_head trial = *head;
    size_t margin = SIZE_MAX;
    do {
        if (!head_next(&trial, row, err))
            return false;
        size_t empty = 0;
        while (empty < row->count && row->cells[empty].length == 0)
            empty++;
        /* A title may start further left than its table. */
        margin = row->count > 1 && empty < margin ? empty : margin;
        head->width = row->count > head->width ? row->count : head->width;
    } while (row->count > 0);
    head->margin = margin != SIZE_MAX ? margin : 0;
    head->width -= head->margin;
    return true;
}

/* Shortens the text to its first rows, and returns their number. */
static int32_t keep_rows(span *all, bool drained)
{
    int32_t rows = 0;
    span rest = *all;
    size_t kept = 0;
    while (rest.text != NULL && rows < HEAD_ROWS) {
        const span line = span_take_until(&rest, '\n');
        if (rest.text == NULL && !drained && rows > 0)
            break;
        kept = (size_t)(line.text - all->text) + line.length;
        rows += strspn(line.text, ",; \t") < line.length && !cells_is_comment(line);
    }
    all->length = kept;
    return rows;
}

bool cells_peek(line_reader *in, table_head *head, error *err)
{
    *head = (table_head){0};
    for (size_t wanted = HEAD_LEAST_BYTES;; wanted *= 4) {
        if (!lines_peek(in, wanted, &head->lines, err))
            return false;
        const size_t length = head->lines.length;
        const int32_t rows = keep_rows(&head->lines, in->drained);
        head->complete = in->drained && head->lines.length == length;
        if (rows == HEAD_ROWS || in->drained || wanted >= HEAD_MOST_BYTES)
            break;
    }
    cell_row row = {0};
    const bool ok = choose_separator(head, &row, err) && measure(head, &row, err);
    row_free(&row);
    if (!ok)
        error_locate(err, in->name, 1);
    return ok;
}

bool cells_open(cell_reader *r, line_reader *in, error *err)
{
    table_head head;
    const bool ok = cells_peek(in, &head, err);
    *r = (cell_reader){
        .in = in, .separator = head.separator, .margin = head.margin, .width = head.width};
    in->keeps_blanks = true;
    return ok;
}

/* A quoted cell may hold line breaks. */
static bool read_row(cell_reader *r, span line, error *err)
{
    const int64_t first = r->in->number;
    for (int32_t lines = 1;; lines++) {
        bool open = false;
        if (!split_after_margin(&r->row, line, r->separator, r->margin, &open, err)) {
            error_locate(err, r->in->name, first);
            return false;
        }
        if (!open)
            return true;
        if (lines == 1) {
            r->joined.length = 0;
            text_add_span(&r->joined, line);
        }
        if (!lines_next(r->in, &line, err))
            return false;
        if (line.text == NULL || lines == MAX_CELL_LINES)
            return FAIL_AT(err, r->in->name, first, "a quote is opened and never closed");
        text_add(&r->joined, "\n");
        text_add_span(&r->joined, line);
        if (!text_check(&r->joined, err))
            return false;
        line = text_span(&r->joined);
    }
}

bool cells_next(cell_reader *r, error *err)
{
    r->row.count = 0;
    while (r->row.count == 0) {
        span line;
        if (!lines_next(r->in, &line, err))
            return false;
        if (line.text == NULL)
            return true;
        if (cells_is_comment(line) || names_separator(line))
            continue;
        if (has_mark(line))
            return FAIL_HERE(r->in, err,
                             "\"%.*s\" could be a comment or a row; put a blank after the # of a "
                             "comment, or quotes around a name",
                             SPAN_SHOWN(line));
        if (!read_row(r, line, err))
            return false;
    }
    return true;
}

/* Whether the mark stands where a separator of thousands would. */
static bool could_group(span cell, const char *mark)
{
    const char *const first = cell.text + (cell.text[0] == '-' || cell.text[0] == '+');
    return mark > first && mark - first <= 3 && *first != '0' &&
           cell.text + cell.length - mark == 4 && strspn(mark + 1, "0123456789") == 3;
}

static void note_decimals(cell_reader *r, span cell)
{
    const char *const mark = strpbrk(cell.text, ",.");
    if (mark == NULL)
        return;
    const bool doubtful = could_group(cell, mark);
    int64_t *line = doubtful && r->separator != ';' ? &r->doubtful_line : &r->comma_line;
    if (*mark == '.')
        line = doubtful ? &r->point_line : NULL;
    if (line != NULL && *line == 0)
        *line = r->in->number;
    r->plain_points |= *mark == '.' && !doubtful;
}

bool cells_number(cell_reader *r, size_t column, double *value, error *err)
{
    const span cell = column < r->row.count ? r->row.cells[column] : span_of("");
    const number_status status = parse_cell(cell, value);
    if (status == NUMBER_OK) {
        note_decimals(r, cell);
        return true;
    }
    column += r->margin + 1;
    if (cell.length == 0)
        return FAIL_HERE(r->in, err, "expected a number in column %zu, found nothing", column);
    if (status != NUMBER_MALFORMED)
        return FAIL_HERE(r->in, err, "\"%.*s\" in column %zu %s", SPAN_SHOWN(cell), column,
                         number_fault(status));
    const bool grouped = strspn(cell.text, "0123456789+-.,' ") == cell.length && cell.length > 4;
    return FAIL_HERE(r->in, err, "expected a number in column %zu, found \"%.*s\"%s", column,
                     SPAN_SHOWN(cell),
                     grouped ? "; write numbers without separators of thousands" : "");
}

bool cells_check_decimals(const cell_reader *r, error *err)
{
    if (r->doubtful_line != 0 && (r->comma_line == 0 || r->plain_points))
        return FAIL_AT(err, r->in->name, r->doubtful_line,
                       "a comma as in 1,234 could mark decimals or thousands; write decimals with "
                       "a point, and no separators of thousands");
    if (r->point_line != 0 && (r->comma_line != 0 || (r->separator == ';' && !r->plain_points)))
        return FAIL_AT(err, r->in->name, r->point_line,
                       "beside semicolons or decimal commas, a point as in 1.234 could mark "
                       "decimals or thousands; write 1,234 or 1234");
    return r->comma_line == 0 || !r->plain_points ||
           FAIL_AT(err, r->in->name, r->comma_line,
                   "this line has a decimal comma, and others have decimal points; use one mark");
}

void cells_close(cell_reader *r)
{
    row_free(&r->row);
    text_free(&r->joined);
}
