/* A table as CSV or JSON Lines. */
#include "convert/export/quote.h"
#include "convert/export/table.h"

#include "core/base/memory.h"
#include "core/io/json.h"

typedef struct {
    name_table titles; /* in the order of the output */
    int32_t *columns;  /* the table's column for each title */
    int32_t *row;      /* the present row's value in each of the table's columns, or NO_NAME */
} layout;

static column_group group_of(const record_table *t, int32_t column)
{
    return (column_group)names_at(&t->keys, column).text[0];
}

static span full_name(const record_table *t, int32_t column)
{
    return span_after(names_at(&t->keys, column), 1);
}

static span short_name(const record_table *t, int32_t column)
{
    const span name = full_name(t, column);
    const char *const dot =
        group_of(t, column) == GROUP_OPTION ? memrchr(name.text, '.', name.length) : NULL;
    return dot != NULL ? span_of(dot + 1) : name;
}

/* An option goes by its own name unless another column has that too. */
static bool find_clashes(const record_table *t, bool *clashes, error *err)
{
    name_table seen = {0};
    int32_t *first = NULL;
    bool ok = NEW(first, t->keys.count, err);
    for (int32_t column = 0, number = 0; ok && column < t->keys.count; column++) {
        const int32_t known = seen.count;
        ok = names_add(&seen, short_name(t, column), &number, err);
        if (ok && number == known)
            first[number] = column;
        else if (ok)
            clashes[column] = clashes[first[number]] = true;
    }
    free(first);
    names_free(&seen);
    return ok;
}

static bool add_title(layout *l, column_group group, span name, int32_t column, error *err)
{
    text title = {0};
    text_add_span(&title, name);
    while (!title.failed && names_find(&l->titles, text_span(&title)) != NO_NAME)
        text_add(&title, group == GROUP_VARIABLE ? " (variable)" : " (field)");
    int32_t number = 0;
    const bool ok =
        text_check(&title, err) && names_add(&l->titles, text_span(&title), &number, err);
    l->columns[number] = column;
    text_free(&title);
    return ok;
}

static bool lay_out(const record_table *t, layout *l, error *err)
{
    static const column_group order[] = {GROUP_PROBLEM, GROUP_OPTION, GROUP_FIELD, GROUP_VARIABLE};
    bool *clashes = NULL;
    bool ok = NEW(clashes, t->keys.count, err) && NEW(l->columns, t->keys.count, err) &&
              NEW(l->row, t->keys.count, err) && find_clashes(t, clashes, err);
    for (size_t g = 0; g < COUNT_OF(order); g++)
        for (int32_t column = 0; ok && column < t->keys.count; column++)
            if (group_of(t, column) == order[g])
                ok = add_title(l, order[g], (clashes[column] ? full_name : short_name)(t, column),
                               column, err);
    free(clashes);
    return ok;
}

/* Loads the row that starts at a cell, and returns the cell after it. */
static size_t load_row(const record_table *t, size_t cell, layout *l)
{
    for (int32_t column = 0; column < t->keys.count; column++)
        l->row[column] = NO_NAME;
    do {
        l->row[t->cells[cell].column] = t->cells[cell].value;
    } while (++cell < t->count && t->cells[cell].column != 0);
    return cell;
}

/* Whether a column holds names and the like, which stay text even if they look like numbers. */
static bool is_text(const record_table *t, int32_t column)
{
    return group_of(t, column) != GROUP_VARIABLE &&
           span_among(short_name(t, column), "problem name variable variable-i variable-j by "
                                             "constraint study split version tool x y");
}

static bool is_number_list(span value)
{
    return span_is(value, "-inf") || strspn(value.text, "0123456789.,:%e+-") == value.length;
}

static void write_csv_row(const record_table *t, const layout *l, text *out)
{
    for (int32_t k = 0; k < l->titles.count; k++) {
        const int32_t column = l->columns[k];
        text_add(out, k > 0 ? "," : "");
        if (l->row[column] == NO_NAME)
            continue;
        const span value = names_at(&t->values, l->row[column]);
        (is_number_list(value) && !is_text(t, column) ? quote_csv : quote_csv_name)(out, value);
    }
    text_add(out, "\n");
}

static void write_json_value(const record_table *t, int32_t column, span value, text *out)
{
    const bool typed = !is_text(t, column);
    if (typed && (span_is(value, "yes") || span_is(value, "no")))
        text_add(out, span_is(value, "yes") ? "true" : "false");
    else if (typed && is_json_number(value))
        text_add_span(out, value);
    else
        json_quote(out, value);
}

static void write_json_row(const record_table *t, const layout *l, text *out)
{
    bool nested = false;
    for (int32_t k = 0; k < l->titles.count; k++) {
        const int32_t column = l->columns[k];
        if (l->row[column] == NO_NAME)
            continue;
        const bool variable = group_of(t, column) == GROUP_VARIABLE;
        text_add(out, k == 0 ? "{" : variable && !nested ? ",\"variables\":{" : ",");
        nested = variable;
        json_quote(out, variable ? full_name(t, column) : names_at(&l->titles, k));
        text_add(out, ":");
        write_json_value(t, column, names_at(&t->values, l->row[column]), out);
    }
    text_add(out, nested ? "}}\n" : "}\n");
}

static bool write_table(const record_table *t, bool csv, text *out, error *err)
{
    layout l = {0};
    const bool ok = lay_out(t, &l, err);
    for (int32_t k = 0; ok && csv && k < l.titles.count; k++) {
        quote_csv_name(out, names_at(&l.titles, k));
        text_add(out, k + 1 < l.titles.count ? "," : "\n");
    }
    if (csv && t->count == 0)
        text_add(out, "problem\n");
    for (size_t cell = 0; ok && cell < t->count;) {
        cell = load_row(t, cell, &l);
        (csv ? write_csv_row : write_json_row)(t, &l, out);
    }
    names_free(&l.titles);
    free(l.columns);
    free(l.row);
    return ok;
}

bool table_write_csv(const record_table *t, text *out, error *err)
{
    return write_table(t, true, out, err);
}

bool table_write_jsonl(const record_table *t, text *out, error *err)
{
    return write_table(t, false, out, err);
}
