#include "io/decoder.h"

#include <string.h>

static bool take_more(decoder *d, size_t *got, error *err)
{
    if (!source_read(d->bytes, (char *)d->raw + d->held, sizeof d->raw - d->held, got, err))
        return false;
    d->held += *got;
    return true;
}

/* Our formats start with an ASCII character, so UTF-16 shows even without a byte-order mark. */
static bool detect(decoder *d, error *err)
{
    for (size_t got = 1; d->held < 2 && got > 0;)
        if (!take_more(d, &got, err))
            return false;
    const uint8_t a = d->raw[0], b = d->raw[1];
    d->found = ENCODING_UTF8;
    if (d->held >= 2 && ((a == 0xFF && b == 0xFE) || (a != 0 && b == 0)))
        d->found = ENCODING_UTF16LE;
    if (d->held >= 2 && ((a == 0xFE && b == 0xFF) || (a == 0 && b != 0)))
        d->found = ENCODING_UTF16BE;
    return true;
}

static uint32_t unit_at(const decoder *d, size_t at)
{
    const size_t high = d->found == ENCODING_UTF16LE;
    return (uint32_t)d->raw[at + high] << 8 | d->raw[at + 1 - high];
}

static char *put_utf8(char *out, uint32_t code)
{
    static const uint8_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    int32_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | ((code >> (6 * more)) & 0x3F));
    return out;
}

static size_t convert_utf16(decoder *d, char *out)
{
    char *end = out;
    size_t at = 0;
    while (at + 2 <= d->held) {
        uint32_t code = unit_at(d, at);
        if (code >= 0xD800 && code < 0xDC00) {
            if (at + 4 > d->held)
                break;
            const uint32_t second = unit_at(d, at + 2);
            if (second >= 0xDC00 && second < 0xE000) {
                code = 0x10000 + ((code - 0xD800) << 10) + (second - 0xDC00);
                at += 2;
            }
        }
        end = put_utf8(end, code);
        at += 2;
    }
    d->held -= at;
    memmove(d->raw, d->raw + at, d->held);
    return (size_t)(end - out);
}

static bool read_utf16(decoder *d, char *out, size_t *got, error *err)
{
    for (;;) {
        *got = convert_utf16(d, out);
        if (*got > 0)
            return true;
        if (!take_more(d, got, err))
            return false;
        if (*got == 0)
            return d->held == 0 || FAIL(err, "the UTF-16 text is cut short inside a character");
    }
}

static bool read_utf8(decoder *d, char *out, size_t *got, error *err)
{
    if (d->held == 0)
        return source_read(d->bytes, out, DECODER_CHUNK, got, err);
    memcpy(out, d->raw, d->held);
    *got = d->held;
    d->held = 0;
    return true;
}

static size_t unify_line_ends(decoder *d, char *chunk, size_t length)
{
    if (!d->after_return && memchr(chunk, '\r', length) == NULL)
        return length;
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        const char c = chunk[at];
        if (c == '\r')
            chunk[kept++] = '\n';
        else if (c != '\n' || !d->after_return)
            chunk[kept++] = c;
        d->after_return = c == '\r';
    }
    return kept;
}

bool decoder_read(decoder *d, char *out, size_t *got, error *err)
{
    if (d->found == ENCODING_UNKNOWN && !detect(d, err))
        return false;
    for (;;) {
        if (!(d->found == ENCODING_UTF8 ? read_utf8 : read_utf16)(d, out, got, err))
            return false;
        if (*got == 0)
            return true;
        *got = unify_line_ends(d, out, *got);
        if (*got > 0)
            return true;
    }
}
