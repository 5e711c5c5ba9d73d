#include "convert/import/tables.h"

#include "core/base/number.h"

#include <math.h>

#define VALUE_TITLES "value values val weight bias coefficient coeff coef cost data"
#define FIRST_END_TITLES "from source i u row first tail name1 var1 node1"
#define SECOND_END_TITLES "to target j v col column second head name2 var2 node2"

bool row_could_be_header(const cell_row *row)
{
    assert(row->count > 0);
    const span last = row->cells[row->count - 1];
    if (row->count > 2 && row->cells[0].length == 0)
        return true;
    if (row->count > 2 && cell_is_number(row->cells[0]) && cell_is_number(row->cells[1]))
        return false;
    return !cell_is_number(last) && strchr("+-.(#=0123456789", last.text[0]) == NULL &&
           !span_among(last, "n/a na nan null none inf infinity ? error");
}

/* Sets the column if exactly one has one of the titles. */
static bool find_column(const cell_row *header, const char *titles, size_t *column)
{
    size_t count = 0, found = 0;
    for (size_t k = 0; k < header->count; k++) {
        if (span_among(header->cells[k], titles)) {
            count++;
            found = k;
        }
    }
    *column = count == 1 ? found : *column;
    return count == 1;
}

bool list_layout_of(const cell_row *header, list_layout *layout)
{
    list_layout l = {.width = header->count, .value = header->count - 1};
    l.indexed = header->count > 3 && header->cells[0].length == 0;
    const bool valued = find_column(header, VALUE_TITLES, &l.value);
    l.ends[0] = (size_t)l.indexed + (l.value == l.indexed);
    l.ends[1] = l.ends[0] + 1 + (l.value == l.ends[0] + 1);
    list_layout titled = l;
    if (valued && find_column(header, FIRST_END_TITLES, &titled.ends[0]) &&
        find_column(header, SECOND_END_TITLES, &titled.ends[1])) {
        l = titled;
        l.certain = true;
    }
    if (!l.certain && header->count != 3 + (size_t)l.indexed)
        return false;
    *layout = l;
    return true;
}

bool edge_layout_of(const cell_row *header, list_layout *layout)
{
    list_layout l = {.width = header->count, .value = SIZE_MAX, .certain = true};
    l.indexed = header->cells[0].length == 0;
    const bool weighted = find_column(header, VALUE_TITLES, &l.value);
    if (l.indexed && header->count == 3 && span_is(header->cells[1], "0") &&
        span_is(header->cells[2], "1")) {
        l.ends[0] = 1;
        l.ends[1] = 2;
        l.certain = false;
    } else if (!find_column(header, FIRST_END_TITLES, &l.ends[0]) ||
               !find_column(header, SECOND_END_TITLES, &l.ends[1]) ||
               (!weighted && header->cells[l.ends[0]].length == 1)) {
        /* u and v, or i and j, are as likely to be the first edge. */
        return false;
    }
    *layout = l;
    return true;
}

static bool counts_from_zero(const cell_row *row)
{
    for (size_t k = 0; k < row->count; k++)
        if (!span_is(row->cells[k], SHOW((double)k)))
            return false;
    return row->count == 2 || row->count == 3;
}

bool list_find_numbered_header(line_reader *in, numbered_header *found, error *err)
{
    table_head head;
    cell_row row = {0};
    bool ok = cells_peek(in, &head, err) && head_next(&head, &row, err);
    const bool counted = ok && counts_from_zero(&row);
    /* A Series without a name has the title 0, beside those of its index. */
    const bool series = ok && row.count == 3 && span_is(row.cells[2], "0") &&
                        row.cells[0].length > 0 && !cell_is_number(row.cells[0]) &&
                        !cell_is_number(row.cells[1]);
    const bool levels = series && span_is(row.cells[0], "level_0");
    size_t numbers = 0, names = 0;
    while (ok && row.count > 0) {
        ok = head_next(&head, &row, err);
        for (size_t k = 0; ok && k < 2 && k < row.count; k++)
            *(cell_is_number(row.cells[k]) ? &numbers : &names) += 1;
    }
    row_free(&row);
    *found = HEADER_ABSENT;
    if (levels || (series && names == 0 && numbers > 0) || (counted && numbers == 0 && names > 0))
        *found = HEADER_CERTAIN;
    else if (counted && numbers > 0 && head.separator != ' ')
        *found = HEADER_POSSIBLE;
    return ok;
}

bool list_read_name(cell_reader *r, size_t column, imported_model *model, int32_t *index,
                    error *err)
{
    span name = column < r->row.count ? cell_name(r->row.cells[column]) : span_of("");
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
