#include "core/base/text.h"

#include "core/base/memory.h"

#include <stdarg.h>
#include <stdio.h>

enum { USUAL_LINE = 88 };

char *text_extend(text *t, size_t length)
{
    error ignored;
    const size_t needed = t->length + length + 1;
    /* A text that grows at all tends to grow to a line. */
    const size_t room = t->data != NULL && needed < USUAL_LINE ? USUAL_LINE : needed;
    const bool fits = t->data != NULL && needed <= t->capacity;
    if (t->failed || (!fits && !RESERVE(t->data, t->capacity, room, &ignored))) {
        t->failed = true;
        return NULL;
    }
    t->length += length;
    t->data[t->length] = '\0';
    return t->data + t->length - length;
}

void text_add_span(text *t, span s)
{
    char *const room = text_extend(t, s.length);
    if (room != NULL && s.length > 0)
        memcpy(room, s.text, s.length);
}

void text_add(text *t, const char *string)
{
    text_add_span(t, span_of(string));
}

void text_format(text *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char line[USUAL_LINE];
    const size_t length = (size_t)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (length < sizeof line) {
        text_add_span(t, (span){line, length});
        return;
    }
    char *const room = text_extend(t, length);
    if (room == NULL)
        return;
    va_start(arguments, format);
    vsnprintf(room, length + 1, format, arguments);
    va_end(arguments);
}

span text_span(const text *t)
{
    return (span){t->data != NULL ? t->data : "", t->length};
}

bool text_check(const text *t, error *err)
{
    return !t->failed || FAIL(err, "out of memory");
}

void text_free(text *t)
{
    free(t->data);
    *t = (text){0};
}

size_t utf8_length(span s)
{
    const uint8_t *const byte = (const uint8_t *)s.text;
    if (byte[0] < 0x80)
        return 1;
    const size_t length = 2 + (size_t)(byte[0] >= 0xE0) + (size_t)(byte[0] >= 0xF0);
    if (byte[0] < 0xC2 || byte[0] > 0xF4 || s.length < length)
        return 0;
    uint32_t code = byte[0] & (0x7FU >> length);
    for (size_t k = 1; k < length; k++) {
        if ((byte[k] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte[k] & 0x3FU);
    }
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

char *utf8_write(char *out, uint32_t code)
{
    static const uint8_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    int32_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3F));
    return out;
}

bool looks_like_formula(span s)
{
    while (s.length > 0 && (s.text[0] == '\'' || s.text[0] == ' '))
        s = span_after(s, 1);
    return s.length > 0 && strchr("=+-@\t\r\n", s.text[0]) != NULL;
}

void make_printable(char *string, size_t length)
{
    for (size_t at = 0; at < length;) {
        const uint8_t *const byte = (const uint8_t *)string + at;
        const size_t size = utf8_length((span){string + at, length - at});
        const bool control =
            byte[0] < 0x20 || byte[0] == 0x7F || (size == 2 && byte[0] == 0xC2 && byte[1] < 0xA0);
        if (size == 0 || control)
            string[at++] = '?';
        else
            at += size;
    }
}
