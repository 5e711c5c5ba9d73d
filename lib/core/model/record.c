#include "core/model/record.h"

#include "core/base/bits.h"
#include "core/base/hash.h"
#include "core/base/number.h"

#include <ctype.h>
#include <stdlib.h>

enum { SHORT_WORD = 24 };

record record_copy(span line, int64_t number)
{
    record r = {.number = number};
    text_add_span(&r.line, line);
    return r;
}

record record_start(const char *kind)
{
    return record_copy(span_of(kind), 0);
}

void record_free(record *r)
{
    text_free(&r->line);
}

void record_put_encoded(record *r, span key, span value)
{
    char *const field = text_extend(&r->line, key.length + value.length + 2);
    if (field == NULL)
        return;
    field[0] = ' ';
    memcpy(field + 1, key.text, key.length);
    field[1 + key.length] = '=';
    if (value.length > 0)
        memcpy(field + 2 + key.length, value.text, value.length);
}

void record_put_text(record *r, const char *key, const char *value)
{
    size_t plain = 0;
    while (value[plain] > ' ' && value[plain] <= '~' && value[plain] != '%')
        plain++;
    record_put_encoded(r, span_of(key), (span){value, plain});
    for (span rest = span_of(value + plain); rest.length > 0;) {
        const uint8_t byte = (uint8_t)rest.text[0];
        size_t size = utf8_length(rest);
        if (size == 0 || byte <= ' ' || byte == '%' || byte == 0x7F) {
            text_format(&r->line, "%%%02X", byte);
            size = 1;
        } else {
            text_add_span(&r->line, (span){rest.text, size});
        }
        rest = (span){rest.text + size, rest.length - size};
    }
}

void record_put_int(record *r, const char *key, int64_t value)
{
    char digits[NUMBER_CAPACITY];
    const char *const end = number_write_int(digits, value);
    record_put_encoded(r, span_of(key), (span){digits, (size_t)(end - digits)});
}

void record_put_number(record *r, const char *key, double value)
{
    record_put_encoded(r, span_of(key), span_of(SHOW(value)));
}

void record_put_flag(record *r, const char *key, bool value)
{
    record_put_text(r, key, value ? "yes" : "no");
}

void record_put_bits(record *r, const char *key, const uint64_t *x, int32_t n)
{
    record_put_text(r, key, "");
    char *const out = text_extend(&r->line, (size_t)n);
    for (int32_t i = 0; out != NULL && i < n; i++)
        out[i] = (char)('0' + bits_get(x, i));
}

uint64_t record_hash(const record *r)
{
    return hash_bytes(r->line.length, text_span(&r->line));
}

span record_kind(const record *r)
{
    span rest = text_span(&r->line);
    return span_take_word(&rest);
}

/* What follows the prefix in a terminated line, or NULL if that does not start with it. */
static inline const char *after_prefix(const char *line, const char *prefix)
{
    for (; *prefix != '\0'; line++, prefix++)
        if (*line != *prefix)
            return NULL;
    return line;
}

static inline bool ends_word(char c)
{
    return is_blank(c) || c == '\0';
}

static inline const char *skip_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

/* The C library scans a long x far faster than a loop does, and fastest for one character. */
static inline const char *word_end(const char *at)
{
    for (int32_t k = 0; k < SHORT_WORD; k++, at++)
        if (ends_word(*at))
            return at;
    const char *const blank = strchrnul(at, ' ');
    const char *const tab = memchr(at, '\t', (size_t)(blank - at));
    return tab != NULL ? tab : blank;
}

bool record_is(const record *r, const char *kind)
{
    const char *const end =
        r->line.data != NULL ? after_prefix(skip_blanks(r->line.data), kind) : NULL;
    return end != NULL && ends_word(*end);
}

span record_fields(const record *r)
{
    span rest = text_span(&r->line);
    span_take_word(&rest);
    return rest;
}

bool record_next_field(span *rest, span *key, span *value)
{
    *rest = span_trim(*rest);
    if (rest->length == 0)
        return false;
    *value = (span){rest->text, (size_t)(word_end(rest->text) - rest->text)};
    *rest = (span){rest->text + value->length, rest->length - value->length};
    *key = span_take_until(value, '=');
    return true;
}

span record_find(const record *r, const char *key)
{
    const char *at = word_end(skip_blanks(r->line.data != NULL ? r->line.data : ""));
    while (*(at = skip_blanks(at)) != '\0') {
        const char *const sign = after_prefix(at, key);
        at = word_end(at);
        if (sign != NULL && *sign == '=')
            return (span){sign + 1, (size_t)(at - sign - 1)};
    }
    return (span){NULL, 0};
}

void record_remove(record *r, const char *key)
{
    const span value = record_find(r, key);
    if (value.text == NULL)
        return;
    const size_t end = (size_t)(value.text - r->line.data) + value.length;
    const size_t first = end - value.length - strlen(key) - 2;
    memmove(r->line.data + first, r->line.data + end, r->line.length - end + 1);
    r->line.length -= end - first;
}

bool record_has(const record *r, const char *key, const char *value)
{
    const span found = record_find(r, key);
    return found.text != NULL && span_is(found, value);
}

bool record_is_step_of(const record *r, span tool)
{
    return record_is(r, "step") && span_equal(record_find(r, "tool"), tool);
}

bool record_int(const record *r, const char *key, int64_t *value)
{
    const span found = record_find(r, key);
    return found.text != NULL && number_parse_int(found.text, found.length, value);
}

bool record_number(const record *r, const char *key, double *value)
{
    const span found = record_find(r, key);
    return found.text != NULL && number_parse_limit(found.text, found.length, value) == NUMBER_OK;
}

void record_decode(span value, text *out)
{
    const char *const coded = value.length > 0 ? memchr(value.text, '%', value.length) : NULL;
    const size_t plain = coded != NULL ? (size_t)(coded - value.text) : value.length;
    text_add_span(out, (span){value.text, plain});
    for (size_t at = plain; at < value.length; at++) {
        char byte = value.text[at];
        if (byte == '%' && at + 2 < value.length && isxdigit((uint8_t)value.text[at + 1]) &&
            isxdigit((uint8_t)value.text[at + 2])) {
            const char hex[] = {value.text[at + 1], value.text[at + 2], '\0'};
            byte = (char)strtol(hex, NULL, 16);
            at += 2;
        }
        text_add_span(out, (span){&byte, 1});
    }
}
