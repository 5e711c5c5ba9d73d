#include "core/io/json.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

/* No number or escape is longer. */
enum { LOOKAHEAD = 1024 };

static span unread(const json_reader *j)
{
    assert(j->used <= j->ahead.length);
    return span_after(j->ahead, j->used);
}

static bool refill(json_reader *j, error *err)
{
    if (j->ahead.text != NULL && (j->ahead.length - j->used >= LOOKAHEAD || j->in->drained))
        return true;
    lines_skip(j->in, j->used);
    j->used = 0;
    return lines_peek(j->in, LOOKAHEAD, &j->ahead, err);
}

bool json_peek(json_reader *j, char *next, error *err)
{
    for (;; j->used++) {
        if (!refill(j, err))
            return false;
        *next = j->ahead.text[j->used];
        if (*next != '\n' && !is_blank(*next))
            return true;
        j->in->number += *next == '\n';
    }
}

static bool expected(const json_reader *j, const char *what, error *err)
{
    span rest = unread(j);
    if (rest.length == 0)
        return FAIL_HERE(j->in, err, "expected %s, found the end of the file; it is cut short",
                         what);
    span found = span_take_until(&rest, '\n');
    found.length = found.length < 20 ? found.length : 20;
    return FAIL_HERE(j->in, err, "expected %s, found \"%.*s\"%s", what, SPAN_SHOWN(found),
                     span_holds(found, '\'') ? "; write JSON with json.dump, not with print" : "");
}

/* Takes the character if it is next. */
static bool take(json_reader *j, char mark, bool *found, error *err)
{
    char next = 0;
    if (!json_peek(j, &next, err))
        return false;
    *found = next == mark;
    j->used += *found;
    return true;
}

static bool expect(json_reader *j, char mark, const char *what, error *err)
{
    bool found = false;
    return take(j, mark, &found, err) && (found || expected(j, what, err));
}

/* The code of "\uXXXX", or 0. */
static uint32_t escaped_code(span s)
{
    char digits[5] = {0};
    if (s.length < 6 || s.text[0] != '\\' || s.text[1] != 'u')
        return 0;
    for (size_t k = 0; k < 4; k++) {
        if (!isxdigit((uint8_t)s.text[2 + k]))
            return 0;
        digits[k] = s.text[2 + k];
    }
    return (uint32_t)strtoul(digits, NULL, 16);
}

static bool read_escape(json_reader *j, error *err)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const span rest = unread(j);
    const char *const letter = rest.text[1] != '\0' ? strchr(letters, rest.text[1]) : NULL;
    uint32_t code = letter != NULL ? (uint32_t)meanings[letter - letters] : escaped_code(rest);
    if (code == 0)
        return expected(j, "an escape such as \\n or \\u00e9, other than NUL", err);
    j->used += letter != NULL ? 2 : 6;
    const uint32_t second = escaped_code(unread(j));
    if (code >= 0xD800 && code < 0xDC00 && second >= 0xDC00 && second < 0xE000) {
        code = 0x10000 + ((code - 0xD800) << 10) + (second - 0xDC00);
        j->used += 6;
    }
    char bytes[4];
    text_add_span(&j->word, (span){bytes, (size_t)(utf8_write(bytes, code) - bytes)});
    return true;
}

bool json_string(json_reader *j, span *string, error *err)
{
    if (!expect(j, '"', "a string", err))
        return false;
    j->word.length = 0;
    for (;;) {
        const span rest = unread(j);
        const size_t plain = strcspn(rest.text, "\"\\\n");
        text_add_span(&j->word, (span){rest.text, plain});
        j->used += plain;
        if (j->word.length > MAX_JSON_STRING)
            return FAIL_HERE(j->in, err, "a string is longer than the limit of %d KiB",
                             MAX_JSON_STRING >> 10);
        if (!refill(j, err))
            return false;
        const char next = j->ahead.text[j->used];
        if (next == '"')
            break;
        if (next == '\n' || next == '\0')
            return expected(j, "the end of the string", err);
        if (next == '\\' && !read_escape(j, err))
            return false;
    }
    j->used++;
    *string = text_span(&j->word);
    return text_check(&j->word, err);
}

/* The letters and digits that come next, left unread. */
static bool peek_word(json_reader *j, span *word, error *err)
{
    char next = 0;
    if (!json_peek(j, &next, err))
        return false;
    *word = (span){unread(j).text, 0};
    for (char c = next; word->length < LOOKAHEAD - 1; c = word->text[++word->length])
        if (!is_numeral(c) && c != '.' && c != '-' && c != '+' && !isalpha((uint8_t)c))
            return true;
    return expected(j, "a shorter number", err);
}

bool json_number(json_reader *j, double *value, error *err)
{
    span word;
    if (!peek_word(j, &word, err))
        return false;
    const number_status status = number_parse(word.text, word.length, value);
    if (status == NUMBER_MALFORMED)
        return expected(j, "a number", err);
    j->used += word.length;
    return status == NUMBER_OK ||
           FAIL_HERE(j->in, err, "\"%.*s\" %s", SPAN_SHOWN(word), number_fault(status));
}

bool json_integer(json_reader *j, int64_t low, int64_t high, int64_t *value, error *err)
{
    double real = 0;
    if (!json_number(j, &real, err))
        return false;
    if (!is_whole(real) || real < (double)low || real > (double)high)
        return FAIL_HERE(j->in, err,
                         "expected a whole number from %" PRId64 " to %" PRId64 ", found %s", low,
                         high, SHOW(real));
    *value = (int64_t)real;
    return true;
}

bool json_flag(json_reader *j, bool *value, error *err)
{
    span word;
    if (!peek_word(j, &word, err))
        return false;
    *value = span_is(word, "true");
    if (!*value && !span_is(word, "false"))
        return expected(j, "true or false", err);
    j->used += word.length;
    return true;
}

static bool read_member(json_reader *j, json_member *member, void *context, error *err)
{
    span key = {"", 0};
    if (!json_string(j, &key, err) || !expect(j, ':', "\":\"", err))
        return false;
    return member(j, key, context, err);
}

/* Reads an object if `member` is given, and otherwise an array. */
static bool read_list(json_reader *j, json_member *member, json_item *item, void *context,
                      error *err)
{
    assert(member != NULL || item != NULL);
    const bool object = member != NULL;
    const char close = object ? '}' : ']';
    bool done = false;
    if (!expect(j, object ? '{' : '[', object ? "an object" : "an array", err) ||
        !take(j, close, &done, err))
        return false;
    if (++j->depth > MAX_JSON_DEPTH)
        return FAIL_HERE(j->in, err, "the nesting is deeper than the limit of %d", MAX_JSON_DEPTH);
    while (!done) {
        if (!(object ? read_member(j, member, context, err) : item(j, context, err)))
            return false;
        if (!take(j, close, &done, err))
            return false;
        if (!done && !expect(j, ',', object ? "\",\" or \"}\"" : "\",\" or \"]\"", err))
            return false;
    }
    j->depth--;
    return true;
}

bool json_object(json_reader *j, json_member *member, void *context, error *err)
{
    return read_list(j, member, NULL, context, err);
}

bool json_array(json_reader *j, json_item *item, void *context, error *err)
{
    return read_list(j, NULL, item, context, err);
}

static bool begin_document(json_reader *j, error *err)
{
    j->in->number = 1;
    if (!refill(j, err))
        return false;
    if (span_starts_any_case(j->ahead, BYTE_ORDER_MARK))
        j->used = strlen(BYTE_ORDER_MARK);
    return true;
}

static bool end_document(json_reader *j, error *err)
{
    char next = 0;
    return json_peek(j, &next, err) && (unread(j).length == (next == CONTROL_Z) ||
                                        expected(j, "nothing after the object", err));
}

bool json_document(json_reader *j, json_member *member, void *context, error *err)
{
    bool ok = begin_document(j, err);
    ok = ok && json_object(j, member, context, err);
    ok = ok && end_document(j, err);
    text_free(&j->word);
    return ok;
}

bool json_parse_text(const char *file, span json, json_item *value, void *context, error *err)
{
    line_reader in;
    json_reader j = {.in = &in};
    bool ok = lines_open_text(&in, file, json, err);
    ok = ok && begin_document(&j, err);
    ok = ok && value(&j, context, err);
    ok = ok && end_document(&j, err);
    text_free(&j.word);
    lines_close(&in);
    return ok;
}

/* Python writes NaN and Infinity, which do no harm where they are not used. */
static bool read_constant(json_reader *j, span *word, error *err)
{
    double value = 0;
    if (!peek_word(j, word, err))
        return false;
    if (!span_is(*word, "true") && !span_is(*word, "false") && !span_is(*word, "null") &&
        number_parse(word->text, word->length, &value) == NUMBER_MALFORMED)
        return expected(j, "a value", err);
    j->used += word->length;
    return true;
}

static bool skip_item(json_reader *j, void *context, error *err)
{
    (void)context;
    return json_skip(j, err);
}

static bool skip_member(json_reader *j, span key, void *context, error *err)
{
    (void)key;
    return skip_item(j, context, err);
}

bool json_skip(json_reader *j, error *err)
{
    char next = 0;
    span word;
    if (!json_peek(j, &next, err))
        return false;
    if (next == '{' || next == '[')
        return read_list(j, next == '{' ? skip_member : NULL, skip_item, NULL, err);
    return (next == '"' ? json_string : read_constant)(j, &word, err);
}

static bool copy_value(json_reader *j, void *context, error *err)
{
    text *const out = context;
    char next = 0;
    span word;
    if (!json_peek(j, &next, err) || !text_check(out, err))
        return false;
    if (out->length > MAX_JSON_STRING)
        return FAIL_HERE(j->in, err, "a label is longer than %d KiB", MAX_JSON_STRING >> 10);
    text_add(out, out->length > 0 && out->data[out->length - 1] != '[' ? "," : "");
    if (next == '[') {
        text_add(out, "[");
        const bool ok = json_array(j, copy_value, out, err);
        text_add(out, "]");
        return ok;
    }
    if (!(next == '"' ? json_string : read_constant)(j, &word, err))
        return false;
    (next == '"' ? json_quote : text_add_span)(out, word);
    return true;
}

bool json_label(json_reader *j, text *out, error *err)
{
    char next = 0;
    span word;
    if (!json_peek(j, &next, err) ||
        !(next == '"' ? json_string(j, &word, err) : copy_value(j, out, err)))
        return false;
    if (next == '"')
        text_add_span(out, word);
    return text_check(out, err);
}

bool json_note_key(const json_reader *j, name_table *keys, span key, error *err)
{
    const int32_t known = keys->count;
    int32_t number = 0;
    return names_add(keys, key, &number, err) &&
           (number == known ||
            FAIL_HERE(j->in, err, "the key \"%.*s\" stands twice", SPAN_SHOWN(key)));
}

bool json_need_keys(const json_reader *j, const name_table *keys, const char *needed, error *err)
{
    for (span rest = span_of(needed); rest.length > 0;) {
        const span key = span_take_word(&rest);
        if (names_find(keys, key) == NO_NAME)
            return FAIL_HERE(j->in, err, "the object lacks the key \"%.*s\"", SPAN_SHOWN(key));
    }
    return true;
}

void json_quote(text *out, span string)
{
    text_add(out, "\"");
    while (string.length > 0) {
        const uint8_t byte = (uint8_t)string.text[0];
        const size_t size = utf8_length(string);
        if (size == 0 || byte < ' ' || byte == 0x7F)
            text_format(out, "\\u%04x", byte);
        else if (byte == '"' || byte == '\\')
            text_format(out, "\\%c", byte);
        else
            text_add_span(out, (span){string.text, size});
        string = span_after(string, size > 0 ? size : 1);
    }
    text_add(out, "\"");
}
