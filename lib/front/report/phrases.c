#include "front/report/phrases.h"

#include <math.h>

void say_text(text *out, span words)
{
    const size_t start = out->length;
    text_add_span(out, words);
    if (!out->failed)
        make_printable(out->data + start, out->length - start);
}

void say_value(text *out, span encoded)
{
    text decoded = {0};
    record_decode(encoded, &decoded);
    say_text(out, text_span(&decoded));
    out->failed |= decoded.failed;
    text_free(&decoded);
}

void say_field(text *out, const record *r, const char *key)
{
    say_value(out, record_find(r, key));
}

void say_if_present(text *out, const char *prefix, const record *r, const char *key)
{
    if (record_find(r, key).text == NULL)
        return;
    text_add(out, prefix);
    say_field(out, r, key);
}

void say_count(text *out, size_t count, const char *noun)
{
    text_format(out, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}

void say_number(text *out, double value)
{
    if (isnan(value))
        text_add(out, "-");
    else if (fabs(value) >= 1e5 && fabs(value) < 1e16)
        text_format(out, "%.0f", value);
    else
        text_format(out, "%.6g", value == 0 ? 0 : value);
}

void say_percentage(text *out, double fraction)
{
    if (fraction > 0.999 && fraction < 1)
        text_add(out, ">99.9%");
    else if (fraction > 0 && fraction < 0.001)
        text_add(out, "<0.1%");
    else
        text_format(out, "%.4g%%", round(1000 * fraction) / 10);
}

double number_in(const record *r, const char *key)
{
    double value = NAN;
    return r != NULL && record_number(r, key, &value) ? value : NAN;
}

size_t count_in(const record *r, const char *key)
{
    int64_t count = 0;
    return r != NULL && record_int(r, key, &count) && count > 0 ? (size_t)count : 0;
}

size_t shown_width(span words)
{
    size_t width = 0;
    for (size_t at = 0; at < words.length; at++) {
        const uint8_t byte = (uint8_t)words.text[at];
        const bool continues = (byte & 0xC0) == 0x80;
        const bool wide = (byte >= 0xE3 && byte <= 0xED) || byte >= 0xF0;
        width += continues ? 0 : wide ? 2 : 1;
    }
    return width;
}
