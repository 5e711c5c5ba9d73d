#include "core/io/decoder.h"

#include "core/base/text.h"

static bool take_more(decoder *d, size_t *got, error *err)
{
    assert(d->held < sizeof d->raw);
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
    const bool wide = d->found == ENCODING_UTF16LE && d->held >= 4 && (d->raw[2] | d->raw[3]) == 0;
    return !wide || FAIL(err, "found NUL bytes; this is UTF-32 or no text, so save it as UTF-8");
}

static uint32_t unit_at(const decoder *d, size_t at)
{
    const size_t high = d->found == ENCODING_UTF16LE;
    return (uint32_t)d->raw[at + high] << 8 | d->raw[at + 1 - high];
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
        end = utf8_write(end, code);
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

/* Windows-1252 is Latin-1 but for these, from 0x80. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

static bool is_ascii(const uint8_t *bytes, size_t length)
{
    uint64_t all = 0, word = 0;
    size_t at = 0;
    for (; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        all |= word;
    }
    for (; at < length; at++)
        all |= bytes[at];
    return (all & UINT64_C(0x8080808080808080)) == 0;
}

/* Whether the bytes could be the start of a character whose end has not arrived. */
static bool is_unfinished(span s)
{
    for (size_t at = 1; at < s.length; at++)
        if (at == 3 || ((uint8_t)s.text[at] & 0xC0) != 0x80)
            return false;
    return true;
}

/* Copies what is UTF-8, and takes any other byte for Windows-1252. */
static size_t convert_bytes(decoder *d, bool last, char *out)
{
    char *end = out;
    span rest = {(const char *)d->raw, d->held};
    const bool ascii = is_ascii(d->raw, d->held);
    while (rest.length > 0) {
        const size_t size = ascii ? rest.length : utf8_length(rest);
        const uint8_t byte = (uint8_t)rest.text[0];
        if (size == 0 && !last && is_unfinished(rest))
            break;
        memcpy(end, rest.text, size);
        end =
            size > 0 ? end + size : utf8_write(end, byte < 0xA0 ? windows_1252[byte - 0x80] : byte);
        d->windows_1252 |= size == 0;
        rest = span_after(rest, size > 0 ? size : 1);
    }
    d->held = rest.length;
    memmove(d->raw, rest.text, d->held);
    return (size_t)(end - out);
}

static bool read_utf8(decoder *d, char *out, size_t *got, error *err)
{
    for (size_t more = 1;;) {
        *got = convert_bytes(d, more == 0, out);
        if (*got > 0 || more == 0)
            return true;
        if (!take_more(d, &more, err))
            return false;
    }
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
