#include "convert/import/solver_files.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/json.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t sample;
    int32_t column;
    double value;
    int64_t line;
} named_value;

/* The names are known only at the end, so the values wait until then. */
typedef struct {
    line_reader *in;
    sample_set *set;
    named_value *values;
    size_t count, capacity, samples;
    text name;
    double value;
} solver_reader;

static bool add_value(solver_reader *r, span name, double value, error *err)
{
    int32_t column = 0;
    if (r->samples == 0 || name.length == 0)
        return FAIL_HERE(r->in, err, "found a value without a name, or outside a solution");
    if (!names_add(&r->set->labels, name, &column, err) ||
        !RESERVE(r->values, r->capacity, r->count + 1, err))
        return false;
    r->values[r->count++] = (named_value){r->samples - 1, column, value, r->in->number};
    return true;
}

static bool parse_value(const solver_reader *r, span word, double *value, error *err)
{
    return number_parse_limit(word.text, word.length, value) == NUMBER_OK ||
           FAIL_HERE(r->in, err, "expected the value of a variable, found \"%.*s\"",
                     SPAN_SHOWN(word));
}

static bool add_word(solver_reader *r, span name, span word, error *err)
{
    double value = 0;
    return parse_value(r, word, &value, err) && add_value(r, name, value, err);
}

/* "objective value: V", and lines "name value (obj:C)". A file may hold several. */
static bool read_scip(solver_reader *r, error *err)
{
    r->set->omits_zeros = true;
    for (span line; lines_next(r->in, &line, err);) {
        if (line.text == NULL)
            return true;
        if (span_starts_any_case(line, "objective value:")) {
            r->samples++;
        } else if (!span_starts_any_case(line, "solution status:") &&
                   !span_starts_any_case(line, "no solution available")) {
            const span name = span_take_word(&line);
            if (!add_word(r, name, span_take_word(&line), err))
                return false;
        }
    }
    return false;
}

/* "# Columns n", and n lines "name value". A negative count lists only those that are not 0. */
static bool read_highs(solver_reader *r, error *err)
{
    span line;
    do {
        if (!lines_next(r->in, &line, err))
            return false;
        if (line.text == NULL || span_starts_any_case(line, "# Dual"))
            return true;
    } while (!span_starts_any_case(line, "# Columns "));
    line = span_after(line, strlen("# Columns "));
    const span word = span_take_word(&line);
    int64_t count = 0;
    if (!number_parse_int(word.text, word.length, &count) || count < -MAX_VARIABLES)
        return FAIL_HERE(r->in, err, "expected the number of columns");
    r->set->omits_zeros = count <= 0;
    r->samples = 1;
    for (int64_t k = 0; k < llabs(count); k++) {
        if (!lines_next(r->in, &line, err))
            return false;
        if (line.text == NULL)
            return FAIL_HERE(r->in, err, "the file ends before its last column; it is cut short");
        const span name = span_take_word(&line);
        if (!add_word(r, name, span_take_word(&line), err))
            return false;
    }
    return true;
}

/* The table for people: "Index [Status] Lower Upper Primal [Dual] [Type] Name". */
static bool read_highs_table(solver_reader *r, error *err)
{
    for (span line; lines_next(r->in, &line, err);) {
        if (line.text == NULL || span_is(line, "Rows"))
            return true;
        if (!is_numeral(line.text[0]))
            continue;
        span name = {"", 0}, primal = name;
        int32_t numbers = 0;
        for (span word = span_take_word(&line); word.length > 0; word = span_take_word(&line)) {
            double value = 0;
            if (number_parse_limit(name.text, name.length, &value) == NUMBER_OK && ++numbers == 4)
                primal = name;
            name = word;
        }
        r->samples = 1;
        if (!add_word(r, name, primal, err))
            return false;
    }
    return false;
}

static span attribute(span tag, const char *opening)
{
    const char *const at = memmem(tag.text, tag.length, opening, strlen(opening));
    span rest =
        span_after(tag, at != NULL ? (size_t)(at - tag.text) + strlen(opening) : tag.length);
    return span_take_until(&rest, '"');
}

static void add_unescaped(text *out, span xml)
{
    static const char *const entities[] = {"&&amp;", "<&lt;", ">&gt;", "\"&quot;", "'&apos;"};
    while (xml.length > 0) {
        size_t k = 0;
        while (k < COUNT_OF(entities) && !span_starts_any_case(xml, entities[k] + 1))
            k++;
        const bool known = k < COUNT_OF(entities);
        text_add_span(out, (span){known ? entities[k] : xml.text, 1});
        xml = span_after(xml, known ? strlen(entities[k] + 1) : 1);
    }
}

/* CPLEX takes each byte of a name for a letter of Latin-1, and so encodes UTF-8 twice. */
static void decode_once(text *name)
{
    text bytes = {0};
    bool twice = true;
    for (size_t at = 0; twice && at < name->length; at++) {
        char c = name->data[at];
        twice = (uint8_t)c < 0x80 || (((uint8_t)c & 0xFE) == 0xC2 && at + 1 < name->length);
        if (twice && (uint8_t)c >= 0x80)
            c = (char)((c & 3) << 6 | (name->data[++at] & 0x3F));
        text_add_span(&bytes, (span){&c, 1});
    }
    for (span rest = text_span(&bytes); twice && rest.length > 0;) {
        twice = utf8_length(rest) > 0;
        rest = span_after(rest, utf8_length(rest));
    }
    text_free(twice ? name : &bytes);
    if (twice)
        *name = bytes;
}

/* XML, with a <CPLEXSolution> for each solution, and a line for each <variable>. */
static bool read_cplex(solver_reader *r, error *err)
{
    bool closed = false;
    for (span line; lines_next(r->in, &line, err);) {
        if (line.text == NULL)
            return closed || FAIL_HERE(r->in, err, "the solution has no end; it is cut short");
        if (span_mentions(line, "<CPLEXSolution ") || span_mentions(line, "<CPLEXSolution>"))
            r->samples++;
        closed = span_mentions(line, "</CPLEXSolution");
        r->set->omits_zeros |= span_mentions(line, "by DOcplex") ||
                               span_among(attribute(line, "writeLevel=\""), "3 4");
        if (!span_mentions(line, "<variable "))
            continue;
        r->name.length = 0;
        add_unescaped(&r->name, attribute(line, " name=\""));
        decode_once(&r->name);
        if (!text_check(&r->name, err) ||
            !add_word(r, text_span(&r->name), attribute(line, " value=\""), err))
            return false;
    }
    return false;
}

static bool read_field(json_reader *j, span key, void *context, error *err)
{
    solver_reader *const r = context;
    const bool name = span_among(key, "VarName name"), value = span_among(key, "X value");
    char next = 0;
    span word;
    if (!name && !value)
        return json_skip(j, err);
    if (name) {
        const bool by_cplex = span_is(key, "name"), ok = json_label(j, &r->name, err);
        if (ok && by_cplex)
            decode_once(&r->name);
        return ok && text_check(&r->name, err);
    }
    if (!json_peek(j, &next, err))
        return false;
    if (next != '"')
        return json_number(j, &r->value, err);
    return json_string(j, &word, err) && parse_value(r, word, &r->value, err);
}

static bool read_variable(json_reader *j, void *context, error *err)
{
    solver_reader *const r = context;
    r->name.length = 0;
    r->value = NAN;
    return json_object(j, read_field, r, err) && add_value(r, text_span(&r->name), r->value, err);
}

/* Gurobi has {"Vars": [...]}, and docplex {"CPLEXSolution": {"variables": [...]}}. */
static bool read_member(json_reader *j, span key, void *context, error *err)
{
    solver_reader *const r = context;
    if (span_among(key, "CPLEXSolution SolutionInfo"))
        return json_object(j, read_member, r, err);
    if (span_among(key, "Vars variables ObjVal"))
        r->samples = 1;
    return span_among(key, "Vars variables") ? json_array(j, read_variable, r, err)
                                             : json_skip(j, err);
}

static bool read_json(solver_reader *r, error *err)
{
    json_reader j = {.in = r->in};
    r->set->omits_zeros = true;
    return json_document(&j, read_member, r, err);
}

static bool fill_set(const solver_reader *r, error *err)
{
    sample_set *const set = r->set;
    int32_t zeros = 0;
    if (set->omits_zeros && !names_add(&set->labels, span_of(""), &zeros, err))
        return false;
    set->points.n = set->labels.count;
    size_t *listed = NULL; /* for each column: how many samples there were when it last stood */
    bool ok = NEW(set->columns, set->points.n, err) && NEW(listed, set->points.n, err);
    for (size_t sample = 0, k = 0; ok && sample < r->samples; sample++) {
        const size_t first = k;
        ok = points_add(&set->points, NULL, err);
        for (; ok && k < r->count && r->values[k].sample == sample; k++) {
            const named_value *const v = &r->values[k];
            if (listed[v->column] > sample)
                ok = FAIL_AT(err, r->in->name, v->line, "\"%.*s\" stands twice",
                             SPAN_SHOWN(names_at(&set->labels, v->column)));
            listed[v->column] = sample + 1;
            ok = ok && samples_put(set, v->column, v->value, v->line, err);
        }
        if (ok && !set->omits_zeros && k - first != (size_t)set->points.n)
            ok = FAIL_AT(err, r->in->name, 0, "solution %zu lacks some variables", sample + 1);
    }
    free(listed);
    return ok;
}

bool samples_read_solver(line_reader *in, span head, sample_set *set, bool *found, error *err)
{
    static const struct {
        const char *start, *mentions;
        bool (*read)(solver_reader *r, error *err);
    } kinds[] = {
        {"objective value:", "", read_scip},           {"solution status:", "", read_scip},
        {"no solution available", "", read_scip},      {"Model status", "# Primal", read_highs},
        {"Columns", "Index Status", read_highs_table}, {"<", "<CPLEXSolution", read_cplex},
        {"{", "\"SolutionInfo\"", read_json},          {"{", "\"CPLEXSolution\"", read_json},
    };
    head = span_after(head, strspn(head.text, " \t\n"));
    size_t k = 0;
    while (k < COUNT_OF(kinds) &&
           !(span_starts_any_case(head, kinds[k].start) && span_mentions(head, kinds[k].mentions)))
        k++;
    *found = k < COUNT_OF(kinds);
    solver_reader r = {.in = in, .set = set};
    const bool ok = !*found || (kinds[k].read(&r, err) && fill_set(&r, err));
    free(r.values);
    text_free(&r.name);
    return ok;
}
