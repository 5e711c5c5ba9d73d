#include "core/model/record.h"

#include "core/base/bits.h"
#include "core/base/hash.h"
#include "core/base/number.h"

#include <ctype.h>
#include <stdlib.h>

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
    text_add(&r->line, " ");
    text_add_span(&r->line, key);
    text_add(&r->line, "=");
    text_add_span(&r->line, value);
}

void record_put_text(record *r, const char *key, const char *value)
{
    record_put_encoded(r, span_of(key), span_of(""));
    for (span rest = span_of(value); rest.length > 0;) {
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

bool record_is(const record *r, const char *kind)
{
    return span_is(record_kind(r), kind);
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
    /* A record's line is terminated, and the C library scans a long x far faster than a loop. */
    *value = (span){rest->text, strcspn(rest->text, " \t")};
    *rest = (span){rest->text + value->length, rest->length - value->length};
    *key = span_take_until(value, '=');
    return true;
}

span record_find(const record *r, const char *key)
{
    span rest = record_fields(r), name, value;
    while (record_next_field(&rest, &name, &value))
        if (span_is(name, key))
            return value;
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
    text_add(out, "");
    for (size_t at = 0; at < value.length; at++) {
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
