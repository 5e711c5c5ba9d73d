/* QPLIB: x'Qx / 2 + b'x + q with Q as stored, in a fixed order of counted blocks. */
#include "convert/import/meaning.h"
#include "convert/import/program.h"
#include "convert/import/scanner.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

/* A default and its exceptions, which are kept as linear terms. */
typedef struct {
    double usual;
    form exceptions;
    int64_t line;
} vector;

typedef enum { LINEAR, ROW_LOWER, ROW_UPPER, LOWER, UPPER, TYPES, START, VECTORS } vector_kind;

typedef struct {
    int32_t row;
    term term;
} row_product;

typedef struct {
    scanner s;
    program program;
    char objective, variables, constraints; /* the letters of the type */
    int64_t n, m, size_line;
    double infinity;
    form entries; /* of the rows: i is the row and j the variable */
    row_product *products;
    size_t product_count, product_capacity;
    vector vectors[VECTORS];
} qplib_reader;

/* Whatever follows the values on a line is a comment. */
static bool read_int(qplib_reader *r, const char *what, int64_t high, int64_t *value, error *err)
{
    return scan_advance(&r->s, err) && scan_int(&r->s, what, 0, high, value, err);
}

static bool read_word(qplib_reader *r, const char *what, span *word, error *err)
{
    if (!scan_advance(&r->s, err))
        return false;
    if (scan_at_end(&r->s))
        return FAIL_AT(err, r->s.in->name, r->s.in->number + (r->s.in->number == 0),
                       "expected %s, found the end of the file", what);
    *word = span_take_word(&r->s.rest);
    return true;
}

/* The library's own infinity is rounded up past the largest double. */
static bool read_limit(qplib_reader *r, double *value, error *err)
{
    span rest = scan_at_end(&r->s) ? span_of("") : r->s.rest;
    const span word = span_take_word(&rest);
    const double infinity = r->infinity;
    const number_status status = number_parse_limit(word.text, word.length, value);
    if (status == NUMBER_OUT_OF_RANGE && fabs(strtod(word.text, NULL)) > 1)
        *value = word.text[0] == '-' ? -INFINITY : INFINITY;
    else if (status != NUMBER_OK)
        return scan_number(&r->s, "a number", value, err);
    *value = fabs(*value) >= infinity ? copysign(INFINITY, *value) : *value;
    return true;
}

static bool read_vector(qplib_reader *r, vector_kind kind, int64_t length, error *err)
{
    vector *const v = &r->vectors[kind];
    int64_t count = 0, index = 0;
    v->exceptions.count = 0;
    if (!scan_advance(&r->s, err) ||
        !(kind == LINEAR ? scan_number(&r->s, "a default value", &v->usual, err)
                         : read_limit(r, &v->usual, err)))
        return false;
    v->line = r->s.in->number;
    if (!read_int(r, "the number of other values", length, &count, err))
        return false;
    for (int64_t k = 0; k < count; k++) {
        double value = 0;
        if (!scan_advance(&r->s, err) || !scan_int(&r->s, "an index", 1, length, &index, err) ||
            !(kind == LINEAR ? scan_number(&r->s, "a coefficient", &value, err)
                             : read_limit(r, &value, err)) ||
            !form_add(&v->exceptions, (int32_t)index - 1, (int32_t)index - 1, value, err))
            return false;
    }
    return form_sort(&v->exceptions, err);
}

/* The value at an index, for indices that only rise. `next` starts at 0. */
static double vector_at(const vector *v, int32_t index, size_t *next)
{
    double value = v->usual;
    while (*next < v->exceptions.count && v->exceptions.terms[*next].i == index)
        value = v->exceptions.terms[(*next)++].value;
    return value;
}

static bool has_rows(const qplib_reader *r)
{
    return r->constraints != 'N' && r->constraints != 'B';
}

static bool read_header(qplib_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    span word;
    if (!read_word(r, "a name", &word, err))
        return false;
    text_add_span(&model->title, word);
    if (!read_word(r, "a type", &word, err))
        return false;
    if (!is_qplib_type(word))
        return FAIL_HERE(r->s.in, err, "expected a type such as QBN, found \"%.*s\"",
                         SPAN_SHOWN(word));
    r->objective = (char)(word.text[0] & ~0x20);
    r->variables = (char)(word.text[1] & ~0x20);
    r->constraints = (char)(word.text[2] & ~0x20);
    if (!read_word(r, "a sense", &word, err))
        return false;
    if (!span_among(word, "minimize minimise maximize maximise"))
        return FAIL_HERE(r->s.in, err, "expected minimize or maximize, found \"%.*s\"",
                         SPAN_SHOWN(word));
    model->sense = span_starts_any_case(word, "max") ? SENSE_MAX : SENSE_MIN;
    if (!read_int(r, "the number of variables", MAX_VARIABLES, &r->n, err))
        return false;
    r->size_line = model->largest_line = r->s.in->number;
    return !has_rows(r) || read_int(r, "the number of constraints", MAX_CONSTRAINTS, &r->m, err);
}

static bool read_entries(qplib_reader *r, bool rows, error *err)
{
    int64_t count = 0, i = 0, j = 0;
    if (!read_int(r, "the number of entries", INT64_MAX, &count, err))
        return false;
    for (int64_t k = 0; k < count; k++) {
        double value = 0;
        if (!scan_advance(&r->s, err) ||
            !scan_int(&r->s, "an index", 1, rows ? r->m : r->n, &i, err) ||
            !scan_int(&r->s, "an index", 1, r->n, &j, err) ||
            !scan_number(&r->s, "a coefficient", &value, err) ||
            !(rows ? matrix_add(&r->entries, (int32_t)i - 1, (int32_t)j - 1, value, err)
                   : form_add(&r->program.model.function, (int32_t)i - 1, (int32_t)j - 1, value / 2,
                              err)))
            return false;
    }
    return true;
}

static bool read_row_products(qplib_reader *r, error *err)
{
    int64_t count = 0, row = 0, i = 0, j = 0;
    if (strchr("DCQ", r->constraints) != NULL &&
        !read_int(r, "the number of entries", INT64_MAX, &count, err))
        return false;
    for (int64_t k = 0; k < count; k++) {
        double value = 0;
        if (!scan_advance(&r->s, err) || !scan_int(&r->s, "an index", 1, r->m, &row, err) ||
            !scan_int(&r->s, "an index", 1, r->n, &i, err) ||
            !scan_int(&r->s, "an index", 1, r->n, &j, err) ||
            !scan_number(&r->s, "a coefficient", &value, err))
            return false;
        if (!RESERVE(r->products, r->product_capacity, r->product_count + 1, err))
            return false;
        r->products[r->product_count++] =
            (row_product){(int32_t)row - 1, {(int32_t)i - 1, (int32_t)j - 1, value / 2}};
    }
    return true;
}

static bool read_objective(qplib_reader *r, error *err)
{
    if (r->objective != 'L' && !read_entries(r, false, err))
        return false;
    if (!read_vector(r, LINEAR, r->n, err) || !scan_advance(&r->s, err))
        return false;
    return scan_number(&r->s, "the constant", &r->program.model.function.offset, err);
}

static bool read_infinity(qplib_reader *r, error *err)
{
    if (!scan_advance(&r->s, err) || !read_limit(r, &r->infinity, err))
        return false;
    return r->infinity > 1 ||
           FAIL_HERE(r->s.in, err,
                     "expected the value for infinity, found %s; a count above is wrong",
                     SHOW(r->infinity));
}

/* The bounds, the types, and the starting values, which are not used. */
static bool read_vectors(qplib_reader *r, error *err)
{
    const bool rows = has_rows(r), bounds = r->variables != 'B';
    const bool typed = r->variables == 'M' || r->variables == 'G';
    const struct {
        bool present;
        vector_kind kind;
        int64_t length;
    } blocks[] = {{rows, ROW_LOWER, r->m}, {rows, ROW_UPPER, r->m}, {bounds, LOWER, r->n},
                  {bounds, UPPER, r->n},   {typed, TYPES, r->n},    {true, START, r->n},
                  {rows, START, r->m},     {true, START, r->n}};
    for (size_t k = 0; k < COUNT_OF(blocks); k++)
        if (blocks[k].present && !read_vector(r, blocks[k].kind, blocks[k].length, err))
            return false;
    return true;
}

static bool read_blocks(qplib_reader *r, error *err)
{
    if (!read_objective(r, err) || !read_row_products(r, err))
        return false;
    if (has_rows(r) && !read_entries(r, true, err))
        return false;
    return read_infinity(r, err) && read_vectors(r, err);
}

/* Defaults let a few lines stand for millions of items, so the counts are held against the file. */
static bool check_count(const qplib_reader *r, int64_t count, const char *what, error *err)
{
    return count <= 2 * r->s.in->number + MAX_UNMENTIONED ||
           FAIL_AT(err, r->s.in->name, r->size_line,
                   "the header promises %" PRId64
                   " %s, far more than the file holds; correct the count",
                   count, what);
}

/* The names, as terms whose value is the number of the name. */
static bool read_names(qplib_reader *r, int64_t length, name_table *names, vector *v, error *err)
{
    int64_t count = 0, index = 0;
    *v = (vector){.usual = NO_NAME};
    if (!read_int(r, "the number of names", length, &count, err))
        return false;
    for (int32_t k = 0, number = 0; k < count; k++) {
        if (!scan_advance(&r->s, err) || !scan_int(&r->s, "an index", 1, length, &index, err))
            return false;
        const span name = span_take_word(&r->s.rest);
        if (!names_add(names, name, &number, err) ||
            !form_add(&v->exceptions, (int32_t)index - 1, (int32_t)index - 1, number, err))
            return false;
        if (number < k || name.length == 0)
            return FAIL_HERE(r->s.in, err, "the name \"%.*s\" is empty or stands twice",
                             SPAN_SHOWN(name));
    }
    return form_sort(&v->exceptions, err);
}

static bool name_variables(qplib_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    name_table names = {0};
    text name = {0};
    vector v;
    size_t next = 0;
    bool ok = read_names(r, r->n, &names, &v, err) &&
              (names.count == 0 || check_count(r, r->n, "variables", err));
    for (int32_t i = 0, index = 0; ok && names.count > 0 && i < r->n; i++) {
        const int32_t number = (int32_t)vector_at(&v, i, &next);
        name.length = 0;
        if (number == NO_NAME)
            text_format(&name, "x%d", i + 1);
        while (number == NO_NAME && !name.failed && names_find(&names, text_span(&name)) != NO_NAME)
            text_add(&name, "_");
        ok = text_check(&name, err) &&
             imported_variable(model, r->s.in,
                               number != NO_NAME ? names_at(&names, number) : text_span(&name),
                               &index, err);
    }
    model->n = (int32_t)r->n;
    names_free(&names);
    text_free(&name);
    form_free(&v.exceptions);
    return ok;
}

static bool make_rows(qplib_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    name_table names = {0};
    vector v;
    size_t next[3] = {0};
    bool ok = read_names(r, r->m, &names, &v, err) && check_count(r, r->m, "constraints", err);
    for (int32_t k = 0; ok && k < r->m; k++) {
        const int32_t number = (int32_t)vector_at(&v, k, &next[0]);
        imported_row *const row = imported_add_row(
            model, r->s.in, number != NO_NAME ? names_at(&names, number) : span_of(""), err);
        ok = row != NULL;
        if (ok) {
            row->lower = vector_at(&r->vectors[ROW_LOWER], k, &next[1]);
            row->upper = vector_at(&r->vectors[ROW_UPPER], k, &next[2]);
        }
    }
    for (size_t k = 0; ok && k < r->entries.count; k++) {
        const term t = r->entries.terms[k];
        ok = form_add(&model->rows[t.i].sum, t.j, t.j, t.value, err);
    }
    names_free(&names);
    form_free(&v.exceptions);
    return ok;
}

static bool make_columns(qplib_reader *r, error *err)
{
    program *const p = &r->program;
    size_t next[3] = {0};
    if (!check_count(r, r->n, "variables", err) || !NEW(p->columns, r->n, err))
        return false;
    r->vectors[TYPES].usual += r->variables == 'I';
    for (int32_t i = 0; i < r->n; i++) {
        const double type = vector_at(&r->vectors[TYPES], i, &next[0]);
        p->columns[i] = (column){.lower = vector_at(&r->vectors[LOWER], i, &next[1]),
                                 .upper = vector_at(&r->vectors[UPPER], i, &next[2]),
                                 .line = r->vectors[LOWER].line,
                                 .kind = type == 2   ? COLUMN_BINARY
                                         : type == 1 ? COLUMN_INTEGER
                                                     : COLUMN_CONTINUOUS};
    }
    for (size_t k = 0; k < p->model.function.count; k++) {
        term *const t = &p->model.function.terms[k];
        if (t->i != t->j)
            continue;
        if (!form_add(&p->squares, t->i, t->i, t->value, err))
            return false;
        t->value = 0;
    }
    return true;
}

static bool add_linear(qplib_reader *r, error *err)
{
    const vector *const v = &r->vectors[LINEAR];
    size_t next = 0;
    bool ok = v->usual == 0 || check_count(r, r->n, "variables", err);
    for (int32_t i = 0; ok && i < r->n; i++) {
        const double value = vector_at(v, i, &next);
        ok = value == 0 || form_add(&r->program.model.function, i, i, value, err);
    }
    return ok;
}

bool is_qplib_type(span word)
{
    return word.length == 3 && span_among((span){word.text, 1}, "L D C Q") &&
           span_among((span){word.text + 1, 1}, "C B M I G") &&
           span_among((span){word.text + 2, 1}, "N B L D C Q");
}

static bool read_file(qplib_reader *r, error *err)
{
    if (!read_header(r, err) || !read_blocks(r, err))
        return false;
    if (!name_variables(r, err) || !make_rows(r, err) || !scan_advance(&r->s, err))
        return false;
    return scan_at_end(&r->s) ||
           FAIL_HERE(r->s.in, err, "found \"%.*s\" after the names; a count above is wrong",
                     SPAN_SHOWN(r->s.rest));
}

static bool deliver(import *job, qplib_reader *r, error *err)
{
    if ((r->variables != 'B' && !make_columns(r, err)) || !add_linear(r, err))
        return false;
    if (r->product_count > 0 && !check_count(r, r->n, "variables", err))
        return false;
    for (size_t k = 0; k < r->product_count; k++) {
        const term t = r->products[k].term;
        if (!program_add_product(&r->program, r->products[k].row, t.i, t.j, t.value, err))
            return false;
    }
    return program_deliver(job, &r->program, err);
}

bool read_qplib(import *job, error *err)
{
    qplib_reader r = {.s = scanner_start(job, "!%#"), .infinity = INFINITY};
    r.s.title_lines = 0;
    r.program.first_number = 1;
    r.s.aliased = &r.program.model;
    r.program.model.sense_source = SENSE_STATED;
    const bool ok = read_file(&r, err) && deliver(job, &r, err);
    program_free(&r.program);
    form_free(&r.entries);
    free(r.products);
    for (size_t k = 0; k < VECTORS; k++)
        form_free(&r.vectors[k].exceptions);
    return ok;
}
