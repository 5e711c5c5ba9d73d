/* A piece of text that belongs to someone else. */
#ifndef BASE_SPAN_H
#define BASE_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *text; /* NULL for "none" */
    size_t length;
} span;

/* The arguments for "%.*s" in a message; a long text is cut. */
#define SPAN_SHOWN(s) (int)((s).length < 60 ? (s).length : 60), (s).text

static inline span span_of(const char *text)
{
    return (span){text, strlen(text)};
}

static inline bool span_equal(span a, span b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.text, b.text, a.length) == 0);
}

static inline bool span_is(span s, const char *text)
{
    return span_equal(s, span_of(text));
}

static inline bool span_is_any_case(span s, const char *text)
{
    return s.length == strlen(text) && strncasecmp(s.text, text, s.length) == 0;
}

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Whether the span is one of the blank-separated words, in any letter case. */
bool span_among(span s, const char *words);

/* The span without its first `count` bytes. */
static inline span span_after(span s, size_t count)
{
    return (span){s.text + count, s.length - count};
}

static inline bool span_starts_any_case(span s, const char *text)
{
    return s.length >= strlen(text) && strncasecmp(s.text, text, strlen(text)) == 0;
}

static inline bool span_holds(span s, char c)
{
    return s.length > 0 && memchr(s.text, c, s.length) != NULL;
}

static inline bool span_mentions(span s, const char *word)
{
    return memmem(s.text, s.length, word, strlen(word)) != NULL;
}

static inline bool span_mentions_any_case(span s, const char *word)
{
    for (; s.length > 0; s = span_after(s, 1))
        if (span_starts_any_case(s, word))
            return true;
    return false;
}

static inline span span_trim(span s)
{
    while (s.length > 0 && is_blank(s.text[0])) {
        s.text++;
        s.length--;
    }
    while (s.length > 0 && is_blank(s.text[s.length - 1]))
        s.length--;
    return s;
}

/* Takes the next blank-separated word off the front; it is empty when none is left. */
static inline span span_take_word(span *rest)
{
    const char *at = rest->text;
    const char *const end = at + rest->length;
    while (at < end && is_blank(*at))
        at++;
    const char *const first = at;
    while (at < end && !is_blank(*at))
        at++;
    *rest = (span){at, (size_t)(end - at)};
    return (span){first, (size_t)(at - first)};
}

/* Takes what precedes the separator off the front. After the last piece, rest->text is NULL. */
static inline span span_take_until(span *rest, char separator)
{
    const span all = *rest;
    const char *const found = memchr(all.text, separator, all.length);
    if (found == NULL) {
        *rest = (span){NULL, 0};
        return all;
    }
    const size_t length = (size_t)(found - all.text);
    *rest = (span){found + 1, all.length - length - 1};
    return (span){all.text, length};
}

#endif
