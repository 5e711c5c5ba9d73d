#include "core/io/python.h"

#include "core/base/number.h"
#include "core/io/json.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#define NUMBER_WRAPPERS                                                                     \
    "float16 float32 float64 longdouble int8 int16 int32 int64 uint8 uint16 uint32 uint64 " \
    "longlong ulonglong bool bool_ float int Decimal"

static void advance(python_reader *py, size_t count)
{
    assert(count <= py->rest.length);
    py->rest = span_after(py->rest, count);
}

char python_peek(python_reader *py)
{
    for (bool comment = false; py->rest.length > 0; advance(py, 1)) {
        const char c = py->rest.text[0];
        comment = c == '#' || (comment && c != '\n');
        if (!comment && c != '\n' && !is_blank(c))
            return c;
        py->line += c == '\n' && py->line > 0;
    }
    return '\0';
}

bool python_take(python_reader *py, char mark)
{
    const bool found = python_peek(py) == mark;
    advance(py, found);
    return found;
}

bool python_expected(python_reader *py, const char *what, error *err)
{
    python_peek(py);
    if (py->rest.length == 0)
        return FAIL_PYTHON(py, err, "expected %s, found the end; the text is cut short", what);
    if (span_starts_any_case(py->rest, "...") || span_starts_any_case(py->rest, "\342\200\246"))
        return FAIL_PYTHON(py, err,
                           "the print is incomplete: \"...\" stands for entries that were left "
                           "out; write an array with numpy.save, or a dict with print(Q, file=f)");
    span rest = py->rest;
    span found = span_take_until(&rest, '\n');
    found.length = found.length < 20 ? found.length : 20;
    return FAIL_PYTHON(py, err, "expected %s, found \"%.*s\"", what, SPAN_SHOWN(found));
}

bool python_expect(python_reader *py, char mark, error *err)
{
    const char what[] = {'"', mark, '"', '\0'};
    return python_take(py, mark) || python_expected(py, what, err);
}

/* The name or number that comes next, left unread. */
static span peek_word(python_reader *py)
{
    python_peek(py);
    span word = {py->rest.text, 0};
    for (char before = 'e'; word.length < py->rest.length; before = word.text[word.length++]) {
        const char c = word.text[word.length];
        const bool sign = (c == '-' || c == '+') && (before == 'e' || before == 'E');
        if (!isalnum((uint8_t)c) && c != '.' && c != '_' && !sign)
            break;
    }
    return word;
}

static span without_module(span word)
{
    const char *const dot = memrchr(word.text, '.', word.length);
    return dot != NULL ? span_after(word, (size_t)(dot + 1 - word.text)) : word;
}

bool python_take_call(python_reader *py, const char *names)
{
    if (!isalpha((uint8_t)python_peek(py)))
        return false;
    const span word = peek_word(py);
    const bool found = word.length < py->rest.length && word.text[word.length] == '(' &&
                       span_among(without_module(word), names);
    advance(py, found ? word.length + 1 : 0);
    return found;
}

bool python_take_keyword(python_reader *py)
{
    python_reader ahead = *py;
    if (!isalpha((uint8_t)python_peek(&ahead)))
        return false;
    advance(&ahead, peek_word(&ahead).length);
    if (!python_take(&ahead, '='))
        return false;
    *py = ahead;
    return true;
}

bool python_items(python_reader *py, char close, python_item *item, void *context, error *err)
{
    if (++py->depth > MAX_PYTHON_DEPTH)
        return FAIL_PYTHON(py, err, "the nesting is deeper than the limit of %d", MAX_PYTHON_DEPTH);
    /* In a list that has commas, "1 -2" is a difference, and not two entries. */
    for (bool commas = false, blanks = false; !python_take(py, close);) {
        if (!item(py, context, err))
            return false;
        const char *const end = py->rest.text;
        const char next = python_peek(py);
        if (next == close)
            continue;
        commas |= next == ',';
        blanks |= next != ',';
        if (next == '\0' || (blanks && (commas || close != ']' || py->rest.text == end))) {
            char what[] = "\",\" or \"?\"";
            *strchr(what, '?') = close;
            return python_expected(py, next == ',' ? "a blank, as between the other items" : what,
                                   err);
        }
        advance(py, next == ',');
    }
    py->depth--;
    return true;
}

static bool read_bare_number(python_reader *py, double *value, error *err)
{
    const span word = peek_word(py);
    const number_status status = number_parse(word.text, word.length, value);
    if (status != NUMBER_OK && status != NUMBER_MALFORMED)
        return FAIL_PYTHON(py, err, "\"%.*s\" %s", SPAN_SHOWN(word), number_fault(status));
    if (status == NUMBER_MALFORMED) {
        *value = span_among(without_module(word), "true true_");
        if (*value == 0 && !span_among(without_module(word), "false false_"))
            return python_expected(py, "a number", err);
    }
    advance(py, word.length);
    return true;
}

bool python_number(python_reader *py, double *value, error *err)
{
    if (python_take_call(py, "Fraction")) {
        double below = 0;
        if (!read_bare_number(py, value, err) || !python_expect(py, ',', err) ||
            !read_bare_number(py, &below, err))
            return false;
        if (below < 1)
            return FAIL_PYTHON(py, err, "a fraction has the denominator %s", SHOW(below));
        *value /= below;
        return python_expect(py, ')', err);
    }
    if (!python_take_call(py, NUMBER_WRAPPERS))
        return read_bare_number(py, value, err);
    const bool quoted = python_take(py, '\'');
    if (!read_bare_number(py, value, err))
        return false;
    return (!quoted || python_expect(py, '\'', err)) && python_expect(py, ')', err);
}

/* From the backslash on. */
static bool read_escape(python_reader *py, text *out, error *err)
{
    static const char letters[] = "\\'\"/nrtbf", meanings[] = "\\'\"/\n\r\t\b\f";
    const char letter = py->rest.length > 1 ? py->rest.text[1] : '\0';
    const char *const known = letter != '\0' ? strchr(letters, letter) : NULL;
    const size_t digits = letter == 'x' ? 2 : letter == 'u' ? 4 : letter == 'U' ? 8 : 0;
    char hex[9] = {0};
    memcpy(hex, py->rest.text + 1 + (digits > 0), py->rest.length >= 2 + digits ? digits : 0);
    const uint64_t code = known != NULL ? (uint64_t)meanings[known - letters]
                          : strspn(hex, "0123456789abcdefABCDEF") == digits ? strtoul(hex, NULL, 16)
                                                                            : 0;
    if (code == 0 || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return python_expected(py, "an escape such as \\n or \\xe9, other than NUL", err);
    char bytes[4];
    text_add_span(out, (span){bytes, (size_t)(utf8_write(bytes, (uint32_t)code) - bytes)});
    advance(py, 2 + digits);
    return true;
}

static bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

bool python_string(python_reader *py, text *out, error *err)
{
    const char quote = python_peek(py);
    if (!is_quote(quote))
        return python_expected(py, "a string", err);
    advance(py, 1);
    while (py->rest.length > 0 && py->rest.text[0] != '\n' && py->rest.text[0] != '\0') {
        const char c = py->rest.text[0];
        if (c == '\\') {
            if (!read_escape(py, out, err))
                return false;
            continue;
        }
        advance(py, 1);
        if (c == quote)
            return text_check(out, err);
        text_add_span(out, (span){&c, 1});
    }
    return FAIL_PYTHON(py, err, "a quote is opened and never closed");
}

static bool read_member(python_reader *py, void *context, error *err)
{
    text *const out = context;
    text member = {0};
    label_kind kind = LABEL_STRING;
    bool ok = text_check(out, err) && python_label(py, &member, &kind, err);
    if (ok) {
        text_add(out, out->data[out->length - 1] != '[' ? "," : "");
        (kind == LABEL_STRING ? json_quote : text_add_span)(out, text_span(&member));
        ok = out->length <= MAX_JSON_STRING ||
             FAIL_PYTHON(py, err, "a label is longer than %d KiB", MAX_JSON_STRING >> 10);
    }
    text_free(&member);
    return ok;
}

bool python_label(python_reader *py, text *out, label_kind *kind, error *err)
{
    *kind = LABEL_STRING;
    if (is_quote(python_peek(py)))
        return python_string(py, out, err);
    if (python_take_call(py, "str_"))
        return python_string(py, out, err) && python_expect(py, ')', err);
    *kind = LABEL_TUPLE;
    if (python_take(py, '(')) {
        text_add(out, "[");
        const bool ok = python_items(py, ')', read_member, out, err);
        text_add(out, "]");
        return ok && text_check(out, err);
    }
    *kind = LABEL_SCALAR;
    double value = 0;
    if (python_peek(py) == 'N' && span_is(peek_word(py), "None")) {
        advance(py, strlen("None"));
        text_add(out, "null");
    } else if (python_number(py, &value, err)) {
        text_add(out, SHOW(value + 0.0));
    } else {
        return false;
    }
    return text_check(out, err);
}

bool python_skip(python_reader *py, error *err)
{
    text ignored = {0};
    bool ok = true, empty = true;
    for (int64_t depth = 0; ok; empty = false) {
        const char c = python_peek(py);
        if (c == '\0' || (depth == 0 && strchr(",)]}>", c) != NULL)) {
            ok = (c != '\0' && !empty) || python_expected(py, "a value", err);
            break;
        }
        depth += (strchr("([{<", c) != NULL) - (strchr(")]}>", c) != NULL);
        ignored.length = 0;
        if (is_quote(c))
            ok = python_string(py, &ignored, err);
        else
            advance(py, 1);
    }
    text_free(&ignored);
    return ok;
}
