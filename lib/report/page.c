#include "report/page.h"

void page_label(text *out, const char *label)
{
    text_format(out, "  %-11s", label);
}

void page_text(text *out, span words)
{
    const size_t start = out->length;
    text_add_span(out, words);
    if (!out->failed)
        make_printable(out->data + start, out->length - start);
}

void page_value(text *out, span encoded)
{
    text decoded = {0};
    record_decode(encoded, &decoded);
    page_text(out, text_span(&decoded));
    out->failed |= decoded.failed;
    text_free(&decoded);
}

void page_field(text *out, const record *r, const char *key)
{
    page_value(out, record_find(r, key));
}

void page_count(text *out, size_t count, const char *noun)
{
    text_format(out, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}
