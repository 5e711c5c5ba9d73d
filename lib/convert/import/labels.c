#include "convert/import/labels.h"

#include "core/base/memory.h"

#include <ctype.h>

/* Leaves room for a suffix within the 255 bytes that CPLEX and Gurobi allow. */
enum { LONGEST_LABEL = 230 };

static void make_distinct(text *name, const name_table *a, const name_table *b)
{
    while (!name->failed &&
           (names_find(a, text_span(name)) != NO_NAME || names_find(b, text_span(name)) != NO_NAME))
        text_format(name, "_%d", a->count);
}

bool labels_add(name_table *labels, span name, error *err)
{
    text label = {0};
    int32_t number = 0;
    text_add_span(&label, name);
    make_distinct(&label, labels, labels);
    const bool ok = text_check(&label, err) && names_add(labels, text_span(&label), &number, err);
    text_free(&label);
    return ok;
}

bool labels_of_variables(const problem *p, name_table *labels, error *err)
{
    span *encoded = NULL;
    name_table given = {0};
    text name = {0};
    bool ok = NEW(encoded, p->n, err);
    const bool partial = p->variables.count != (size_t)p->n;
    for (size_t k = 0; ok && k < p->variables.count; k++) {
        int64_t i = 0;
        int32_t number = 0;
        record_int(&p->variables.items[k], "index", &i);
        encoded[i] = record_find(&p->variables.items[k], "name");
        ok = !partial || names_add(&given, encoded[i], &number, err);
    }
    for (int32_t i = 0; ok && i < p->n; i++) {
        name.length = 0;
        record_decode(encoded[i], &name);
        if (name.length == 0) {
            text_format(&name, "x%d", i);
            make_distinct(&name, labels, &given);
        }
        ok = text_check(&name, err) && labels_add(labels, text_span(&name), err);
    }
    free(encoded);
    names_free(&given);
    text_free(&name);
    return ok;
}

bool labels_of_user_variables(const problem *p, const bit_encoding *e, name_table *labels,
                              error *err)
{
    if (e->integer_count == 0)
        return labels_of_variables(p, labels, err);
    name_table bits = {0};
    bool ok = labels_of_variables(p, &bits, err);
    for (int32_t i = 0; ok && i < p->n; i++) {
        const encoded_integer *const v = encoding_integer(e, i);
        ok = labels_add(labels, v != NULL && v->first == i ? span_of(v->name) : names_at(&bits, i),
                        err);
    }
    names_free(&bits);
    return ok;
}

static char safe_character(char c, label_style style)
{
    if ((uint8_t)c <= ' ' || c == '\177')
        return '_';
    if (style == LABELS_WORD || (uint8_t)c >= 0x80 || isalnum((uint8_t)c) ||
        strchr("!#$%&(),.?@_`'{}|~", c) != NULL)
        return c;
    return c == '[' ? '(' : c == ']' ? ')' : '_';
}

static bool needs_prefix(span name, label_style style)
{
    if (name.length == 0)
        return true;
    if (style == LABELS_WORD)
        return strchr("*$'!%#", name.text[0]) != NULL ||
               span_among(name, "NAME OBJSENSE OBJSENS OBJNAME ROWS COLUMNS RHS RANGES BOUNDS BND "
                                "RNG QUADOBJ QMATRIX QSECTION QCMATRIX SOS ENDATA");
    /* CPLEX reads "2 e1" as 20, and "2 e + 1" too. */
    if (style == LABELS_LP && (name.text[0] | 0x20) == 'e' &&
        (name.length == 1 || isdigit((uint8_t)name.text[1])))
        return true;
    /* Some readers take whatever starts with "inf" or "nan" for a number. */
    return strchr(".0123456789", name.text[0]) != NULL || span_starts_any_case(name, "inf") ||
           span_starts_any_case(name, "nan") ||
           (!isdigit((uint8_t)name.text[name.length - 1]) &&
            span_among(name, "min minimum minimize minimise max maximum maximize maximise st s.t. "
                             "st. subject such bound bounds bin binary binaries gen general "
                             "generals int integer integers semi semis sos free end lazy user pwl "
                             "pwlobj scenario"));
}

/* Our readers take these for a plain blank or minus, or drop them. */
static bool is_tidied(span s)
{
    return (uint8_t)s.text[0] >= 0x80 &&
           span_among((span){s.text, utf8_length(s)},
                      "\302\240 \342\200\257 \342\210\222 \342\200\213");
}

static void spell_safely(span name, label_style style, text *out)
{
    out->length = 0;
    text_add(out, needs_prefix(name, style) ? "_" : "");
    while (name.length > 0 && out->length < LONGEST_LABEL && !out->failed) {
        const size_t size = utf8_length(name);
        const char c = size == 1 ? safe_character(name.text[0], style) : '_';
        text_add_span(out, size > 1 && !is_tidied(name) ? (span){name.text, size} : (span){&c, 1});
        name = span_after(name, size > 0 ? size : 1);
    }
}

bool labels_make_safe(const name_table *plain, label_style style, name_table *safe, error *err)
{
    text label = {0};
    bool ok = true;
    for (int32_t k = 0, number = 0; ok && k < plain->count; k++) {
        spell_safely(names_at(plain, k), style, &label);
        if (!span_equal(text_span(&label), names_at(plain, k)))
            make_distinct(&label, safe, plain);
        ok = text_check(&label, err) && names_add(safe, text_span(&label), &number, err);
    }
    text_free(&label);
    return ok;
}
