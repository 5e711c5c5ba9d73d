#include "convert/export/table.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/encoding.h"

/* The state of a pass through one problem's records. */
typedef struct {
    record_table *table;
    const problem *p;
    bit_encoding encoding;
    uint64_t *point;
    span *names;          /* of the variables, still encoded; NULL if none has one */
    span *integer_names;  /* the same, at the first bit of each integer */
    int32_t *columns;     /* of the variables, once a row has had them */
    const record **steps; /* the latest of each tool */
    name_table tools;
    const record *scenario;
    record_list constants;
    text key, value;
} table_reader;

static bool add_cell(record_table *t, int32_t column, span value, error *err)
{
    if (!RESERVE(t->cells, t->capacity, t->count + 1, err))
        return false;
    t->cells[t->count].column = column;
    return names_add(&t->values, value, &t->cells[t->count++].value, err);
}

static bool find_column(table_reader *w, column_group group, span tool, span key, int32_t *column,
                        error *err)
{
    const char letter = (char)group;
    w->key.length = 0;
    text_add_span(&w->key, (span){&letter, 1});
    record_decode(tool, &w->key);
    text_add(&w->key, tool.length > 0 ? "." : "");
    record_decode(key, &w->key);
    return text_check(&w->key, err) && names_add(&w->table->keys, text_span(&w->key), column, err);
}

/* The key and the value are as a record has them. */
static bool put(table_reader *w, column_group group, span tool, span key, span value, error *err)
{
    int32_t column = 0;
    w->value.length = 0;
    record_decode(value, &w->value);
    return find_column(w, group, tool, key, &column, err) && text_check(&w->value, err) &&
           add_cell(w->table, column, text_span(&w->value), err);
}

static const span no_tool = {"", 0};

static bool put_context(table_reader *w, const record *r, error *err)
{
    int32_t column = 0;
    bool ok = find_column(w, GROUP_PROBLEM, no_tool, span_of("problem"), &column, err) &&
              add_cell(w->table, column, span_of(w->p->name), err);
    const span row = w->scenario != NULL ? record_find(w->scenario, "row") : (span){NULL, 0};
    if (row.text != NULL && !record_is(r, "scenario"))
        ok = ok && put(w, GROUP_PROBLEM, no_tool, span_of("scenario"), row, err);
    for (int32_t k = 0; k < w->tools.count && !record_is(r, "step"); k++) {
        span rest = record_fields(w->steps[k]), key, value;
        while (ok && record_next_field(&rest, &key, &value))
            if (!span_is(key, "tool") && !span_is(key, "version"))
                ok = put(w, GROUP_OPTION, names_at(&w->tools, k), key, value, err);
    }
    return ok;
}

static bool find_variable_column(table_reader *w, int32_t i, error *err)
{
    char plain[NUMBER_CAPACITY + 1] = "x";
    span name = w->integer_names[i].length > 0 ? w->integer_names[i] : w->names[i];
    if (name.length == 0)
        name = (span){plain, (size_t)(number_write_int(plain + 1, i) - plain)};
    return find_column(w, GROUP_VARIABLE, no_tool, name, &w->columns[i], err);
}

static bool put_point(table_reader *w, span x, error *err)
{
    const bool fresh = w->columns == NULL;
    bool ok = !fresh || (NEW(w->columns, w->p->n, err) && NEW(w->point, bits_words(w->p->n), err));
    for (int32_t i = 0; ok && i < w->p->n; i++)
        bits_put(w->point, i, x.text[i] == '1');
    for (int32_t i = 0; ok && i < w->p->n; i++) {
        if (!encoding_starts_variable(&w->encoding, i))
            continue;
        const int64_t value = encoding_value(&w->encoding, i, w->point);
        char digits[NUMBER_CAPACITY];
        const char *const end =
            number_write_int(digits, w->p->domain == DOMAIN_SPIN ? 2 * value - 1 : value);
        ok = (!fresh || find_variable_column(w, i, err)) &&
             add_cell(w->table, w->columns[i], (span){digits, (size_t)(end - digits)}, err);
    }
    for (size_t k = 0; ok && k < w->constants.count; k++) {
        const span name = record_find(&w->constants.items[k], "name");
        const span value = record_find(&w->constants.items[k], "value");
        ok = name.text == NULL || value.text == NULL ||
             put(w, GROUP_VARIABLE, no_tool, name, value, err);
    }
    return ok;
}

/* Puts the name of the variable to which a field refers beside that field. */
static bool put_name(table_reader *w, const record *r, span key, span value, error *err)
{
    const char *column = NULL;
    if (span_is(key, "index") && (record_is(r, "fix") || record_is(r, "near")))
        column = "variable";
    if (record_is(r, "effect") && (span_is(key, "i") || span_is(key, "j")))
        column = span_is(key, "i") ? "variable-i" : "variable-j";
    int64_t i = 0;
    if (column == NULL || !number_parse_int(value.text, value.length, &i) || i < 0 ||
        i >= w->p->n || w->names[i].length == 0)
        return true;
    /* An effect is that of one of the user's coefficients. */
    const encoded_integer *const v =
        record_is(r, "effect") ? encoding_integer(&w->encoding, (int32_t)i) : NULL;
    return put(w, GROUP_FIELD, no_tool, span_of(column),
               v != NULL ? w->integer_names[v->first] : w->names[i], err);
}

static bool add_row(table_reader *w, const record *r, error *err)
{
    int32_t number = 0;
    if (!names_add(&w->table->kinds, record_kind(r), &number, err))
        return false;
    if (!record_is(r, w->table->kind))
        return true;
    bool ok = put_context(w, r, err);
    span rest = record_fields(r), key, value;
    while (ok && record_next_field(&rest, &key, &value)) {
        ok = put(w, GROUP_FIELD, no_tool, key, value, err);
        if (w->names != NULL && span_is(key, "x") && value.length == (size_t)w->p->n)
            ok = ok && put_point(w, value, err);
        else if (w->names != NULL)
            ok = ok && put_name(w, r, key, value, err);
    }
    return ok;
}

/* Completes, adds and frees the record that opens a part of the model. */
static bool add_head(table_reader *w, record head, const record *extra, error *err)
{
    text_add_span(&head.line, text_span(&extra->line));
    const bool ok = text_check(&head.line, err) && add_row(w, &head, err);
    record_free(&head);
    return ok;
}

static bool add_model(table_reader *w, error *err)
{
    const problem *const p = w->p;
    record head = record_start("problem");
    record_put_text(&head, "name", p->name);
    record_put_int(&head, "variables", p->n);
    record_put_text(&head, "domain", p->domain == DOMAIN_SPIN ? "spin" : "binary");
    bool ok = add_head(w, head, &p->extra, err);
    for (size_t k = 0; ok && k < p->variables.count; k++)
        ok = add_row(w, &p->variables.items[k], err);
    for (size_t k = 0; ok && k < p->objective_count; k++) {
        const objective *const o = &p->objectives[k];
        head = record_start("objective");
        record_put_text(&head, "name", o->name);
        record_put_text(&head, "sense", o->sense == SENSE_MAX ? "max" : "min");
        record_put_number(&head, "offset", o->function.offset);
        record_put_int(&head, "terms", (int64_t)o->function.count);
        ok = add_head(w, head, &o->extra, err);
    }
    for (size_t k = 0; ok && k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        head = record_start("constraint");
        record_put_text(&head, "name", c->name);
        record_put_number(&head, "lower", c->lower);
        record_put_number(&head, "upper", c->upper);
        record_put_int(&head, "terms", (int64_t)c->row.count);
        ok = add_head(w, head, &c->extra, err);
    }
    return ok;
}

static bool prepare(table_reader *w, error *err)
{
    const problem *const p = w->p;
    w->scenario = records_last(&p->records, "scenario");
    if (!encoding_read(p, &w->encoding, err))
        return false;
    if (!NEW(w->steps, records_count(&p->records, "step"), err) ||
        ((p->variables.count > 0 || !encoding_is_plain(&w->encoding)) &&
         (!NEW(w->names, p->n, err) || !NEW(w->integer_names, p->n, err))))
        return false;
    for (size_t k = 0; k < p->variables.count; k++) {
        int64_t i = 0;
        if (record_int(&p->variables.items[k], "index", &i))
            w->names[i] = record_find(&p->variables.items[k], "name");
    }
    for (size_t k = 0, integer = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "integer"))
            w->integer_names[w->encoding.integers[integer++].first] = record_find(r, "name");
        if (record_is(r, "constant") &&
            !records_add(&w->constants, record_copy(text_span(&r->line), 0), err))
            return false;
    }
    return true;
}

bool table_add_problem(record_table *t, const problem *p, error *err)
{
    table_reader w = {.table = t, .p = p};
    bool ok = prepare(&w, err);
    for (size_t k = 0; ok && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        int32_t tool = 0;
        if (record_is(r, "step")) {
            ok = names_add(&w.tools, record_find(r, "tool"), &tool, err);
            w.steps[tool] = r;
        }
        ok = ok && (r->line.data[0] == '#' || add_row(&w, r, err));
    }
    ok = ok && add_model(&w, err);
    encoding_free(&w.encoding);
    free(w.integer_names);
    free(w.point);
    free(w.names);
    free(w.columns);
    free((void *)w.steps);
    names_free(&w.tools);
    records_free(&w.constants);
    text_free(&w.key);
    text_free(&w.value);
    return ok;
}

void table_explain_empty(const record_table *t, notice_handler notice)
{
    text kinds = {0};
    for (int32_t k = 0; k < t->kinds.count; k++)
        text_format(&kinds, "%s%s", k > 0 ? ", " : "", names_at(&t->kinds, k).text);
    notice("the stream has no %s record, so the table is empty; it has %s", t->kind,
           text_span(&kinds).text);
    text_free(&kinds);
}

void table_free(record_table *t)
{
    names_free(&t->keys);
    names_free(&t->values);
    names_free(&t->kinds);
    free(t->cells);
}
