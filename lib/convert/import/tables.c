#include "convert/import/tables.h"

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
    const bool valued = find_column(
        header, "value values val weight bias coefficient coeff coef cost data", &l.value);
    l.ends[0] = (size_t)l.indexed + (l.value == l.indexed);
    l.ends[1] = l.ends[0] + 1 + (l.value == l.ends[0] + 1);
    list_layout titled = l;
    if (valued &&
        find_column(header, "from source i u row first tail name1 var1 node1", &titled.ends[0]) &&
        find_column(header, "to target j v col column second head name2 var2 node2",
                    &titled.ends[1])) {
        l = titled;
        l.certain = true;
    }
    if (!l.certain && header->count != 3 + (size_t)l.indexed)
        return false;
    *layout = l;
    return true;
}
