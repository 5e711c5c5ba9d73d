/* Reads the text of a lemma's steps from the front of a span. */
#ifndef CHECKER_SCRIPT_H
#define CHECKER_SCRIPT_H

#include "core/base/number.h"
#include "core/base/span.h"
#include "verify/checker/piece.h"

/* So a number is below 2^110. */
enum { MOST_DIGITS = 33 };

/* Takes the word, if that comes next. */
static inline bool script_take(span *s, const char *word)
{
    const size_t length = strlen(word);
    if (s->length < length || memcmp(s->text, word, length) != 0)
        return false;
    *s = span_after(*s, length);
    return true;
}

static inline bool script_expect(span *s, const char *word, error *err)
{
    return script_take(s, word) ||
           FAIL(err, "expected \"%s\" before \"%.*s\"", word, SPAN_SHOWN(*s));
}

/* Takes the separator and then a whole number. */
static inline bool script_number(span *s, const char *separator, wide *value, error *err)
{
    if (!script_expect(s, separator, err))
        return false;
    const bool negative = script_take(s, "-");
    size_t digits = 0;
    wide size = 0;
    for (; digits < s->length && digits <= MOST_DIGITS && is_numeral(s->text[digits]); digits++)
        size = 10 * size + (s->text[digits] - '0');
    if (digits == 0 || digits > MOST_DIGITS)
        return FAIL(err, "expected a number of up to %d digits at \"%.*s\"", MOST_DIGITS,
                    SPAN_SHOWN(*s));
    *s = span_after(*s, digits);
    *value = negative ? -size : size;
    return true;
}

/* The same for a number from 0 to below `end`. */
static inline bool script_index(span *s, const char *separator, int64_t end, int32_t *index,
                                error *err)
{
    wide value = 0;
    if (!script_number(s, separator, &value, err))
        return false;
    *index = (int32_t)value;
    return (value >= 0 && value < end) ||
           FAIL(err, "the number %.0f is not from 0 to below %lld", (double)value, (long long)end);
}

static inline bool script_is_at(const span *s, char c)
{
    return s->length > 0 && s->text[0] == c;
}

#endif
