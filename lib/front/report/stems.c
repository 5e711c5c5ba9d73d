#include "front/report/stems.h"

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_separator(char c)
{
    const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (unsigned char)c > 127;
    return !letter && !is_digit(c);
}

name_stem stem_start(span first)
{
    return (name_stem){first.length, first.length};
}

void stem_narrow(name_stem *stem, span first, span other)
{
    name_stem shared = {0, 0};
    for (size_t at = 0; at < stem->prefix && at < other.length; at++) {
        if (first.text[at] != other.text[at])
            break;
        shared.prefix = is_separator(first.text[at]) ? at + 1 : shared.prefix;
    }
    for (size_t back = 1; back <= stem->suffix && back <= other.length; back++) {
        const char c = first.text[first.length - back];
        if (c != other.text[other.length - back])
            break;
        shared.suffix = is_separator(c) ? back : shared.suffix;
    }
    *stem = shared;
}

span stem_remove(name_stem stem, span name)
{
    if (stem.prefix + stem.suffix >= name.length)
        return (span){name.text, 0};
    return (span){name.text + stem.prefix, name.length - stem.prefix - stem.suffix};
}

span stem_last_word(name_stem stem, span name)
{
    size_t end = stem.prefix;
    while (end > 0 && is_separator(name.text[end - 1]))
        end--;
    size_t start = end;
    while (start > 0 && !is_separator(name.text[start - 1]))
        start--;
    return (span){name.text + start, end - start};
}

static bool skip_digits(span *s)
{
    const size_t before = s->length;
    while (s->length > 0 && is_digit(s->text[0]))
        *s = span_after(*s, 1);
    return s->length < before;
}

bool differ_only_in_digits(span a, span b)
{
    for (bool numbered = false;; a = span_after(a, 1), b = span_after(b, 1)) {
        const bool in_a = skip_digits(&a), in_b = skip_digits(&b);
        numbered |= in_a;
        if (in_a != in_b || a.length == 0 || b.length == 0)
            return numbered && in_a == in_b && a.length == b.length;
        if (a.text[0] != b.text[0])
            return false;
    }
}
