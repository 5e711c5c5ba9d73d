#include "foreign/scanner.h"

#include "base/arithmetic.h"
#include "base/number.h"

#include <inttypes.h>

scanner scanner_start(line_reader *in, const char *comment_marks)
{
    return (scanner){.in = in, .comment_marks = comment_marks, .rest = span_of(""), .scale = 1};
}

/* Reads "scale : v", "offset : v" and "ObjectiveOffset v". Other comments mean nothing. */
static bool read_comment(scanner *s, span comment, error *err)
{
    span value = comment;
    span key = span_trim(span_take_until(&value, ':'));
    if (value.text == NULL) {
        value = comment;
        key = span_take_word(&value);
        if (!span_is_any_case(key, "ObjectiveOffset"))
            return true;
    }
    const bool scale = span_is_any_case(key, "scale");
    if (!scale && !span_is_any_case(key, "offset") && !span_is_any_case(key, "ObjectiveOffset"))
        return true;
    value = span_trim(value);
    const number_status status =
        number_parse(value.text, value.length, scale ? &s->scale : &s->offset);
    const bool prose = value.length == 0 || strchr("+-.0123456789", value.text[0]) == NULL;
    return status == NUMBER_OK || (status == NUMBER_MALFORMED && prose) ||
           FAIL_HERE(s->in, err, "the %s \"%.*s\" %s", scale ? "scale" : "offset",
                     SPAN_SHOWN(value), number_fault(status));
}

bool scan_has_word(scanner *s)
{
    while (s->rest.length > 0 && is_blank(s->rest.text[0]))
        s->rest = (span){s->rest.text + 1, s->rest.length - 1};
    return s->rest.length > 0 && s->rest.text[0] != '#';
}

bool scan_advance(scanner *s, error *err)
{
    if (s->free_flow && scan_has_word(s))
        return true;
    for (;;) {
        if (!lines_next(s->in, &s->rest, err))
            return false;
        if (scan_at_end(s))
            return true;
        const char first = s->rest.text[0];
        if ((first >= '0' && first <= '9') || strchr(s->comment_marks, first) == NULL)
            return true;
        if (!read_comment(s, (span){s->rest.text + 1, s->rest.length - 1}, err))
            return false;
    }
}

static bool take_word(scanner *s, const char *what, span *word, error *err)
{
    if (s->free_flow && !scan_advance(s, err))
        return false;
    if (!scan_has_word(s))
        return FAIL_AT(err, s->in->name, max64(1, s->in->number),
                       "expected %s, found the end of the %s", what,
                       scan_at_end(s) ? "file" : "line");
    *word = span_take_word(&s->rest);
    return true;
}

static bool parse_word(const scanner *s, const char *what, span word, double *value, error *err)
{
    const number_status status = number_parse(word.text, word.length, value);
    if (status == NUMBER_OK)
        return true;
    const bool comma = memchr(word.text, ',', word.length) || memchr(word.text, ';', word.length);
    return FAIL_HERE(s->in, err, "expected %s, but \"%.*s\" %s%s", what, SPAN_SHOWN(word),
                     number_fault(status),
                     comma ? "; separate numbers by blanks, and write decimals with a point" : "");
}

bool scan_number(scanner *s, const char *what, double *value, error *err)
{
    span word;
    return take_word(s, what, &word, err) && parse_word(s, what, word, value, err);
}

bool scan_int(scanner *s, const char *what, int64_t low, int64_t high, int64_t *value, error *err)
{
    span word;
    if (!take_word(s, what, &word, err))
        return false;
    if (!number_parse_int(word.text, word.length, value)) {
        /* NumPy and spreadsheets write whole numbers as 1.0 or 1e+00. */
        double real = 0;
        if (!parse_word(s, what, word, &real, err))
            return false;
        if (!is_whole(real))
            return FAIL_HERE(s->in, err, "expected %s, but %.*s is not a whole number", what,
                             SPAN_SHOWN(word));
        *value = real >= 0 && real < EXACT_LIMIT ? (int64_t)real : -1;
    }
    return (*value >= low && *value <= high) ||
           FAIL_HERE(s->in, err, "%.*s is out of range: expected %s from %" PRId64 " to %" PRId64,
                     SPAN_SHOWN(word), what, low, high);
}

bool scan_line_end(scanner *s, error *err)
{
    return s->free_flow || !scan_has_word(s) ||
           FAIL_HERE(s->in, err, "expected the end of the line, found \"%.*s\"; check --format",
                     SPAN_SHOWN(s->rest));
}
