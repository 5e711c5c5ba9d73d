#include "front/pipeline/argument.h"

#include "core/base/memory.h"
#include "core/base/span.h"

#include <ctype.h>
#include <limits.h>

/* The text is cut at one set after the other, so that a name may hold those of the later sets. */
static const char *const separators[] = {"\"'\\", "|;&<>()`\n", ",", " \t\r", "=", ":@{}", "[]"};

/* Of blanks and quotes, between a > and its file. */
enum { LONGEST_GAP = 8 };

typedef struct {
    span whole;
    argument_visitor *visit;
    void *context;
    bool occurs[COUNT_OF(separators)];
} scan;

static bool is_target(const scan *s, span part)
{
    const char *at = part.text;
    while (at > s->whole.text && part.text - at < LONGEST_GAP && strchr(" \t\"'", at[-1]) != NULL)
        at--;
    return at > s->whole.text && at[-1] == '>';
}

static bool offer(const scan *s, span part, error *err)
{
    char name[PATH_MAX];
    if (part.length == 0 || part.length >= sizeof name)
        return true;
    memcpy(name, part.text, part.length);
    name[part.length] = '\0';
    const argument_part found = {name, part.length == s->whole.length, is_target(s, part)};
    return s->visit(s->context, found, err);
}

static span from(span part, size_t start)
{
    return (span){part.text + start, part.length - start};
}

/* The part itself, and its value if it is an option or a setting. */
static bool offer_with_value(const scan *s, span part, error *err)
{
    const char *const equals = memchr(part.text, '=', part.length);
    const bool is_short = part.length > 2 && part.text[0] == '-' && isalpha((uint8_t)part.text[1]);
    return offer(s, part, err) && (!is_short || offer(s, from(part, 2), err)) &&
           (equals == NULL || offer(s, from(part, (size_t)(equals - part.text) + 1), err));
}

static bool cut(const scan *s, span part, size_t level, error *err)
{
    while (level < COUNT_OF(separators) && !s->occurs[level])
        level++;
    if (level == COUNT_OF(separators))
        return true;
    for (size_t start = 0, end = 0; end <= part.length; end++) {
        if (end < part.length && strchr(separators[level], part.text[end]) == NULL)
            continue;
        const span piece = {part.text + start, end - start};
        if ((piece.length < part.length && !offer_with_value(s, piece, err)) ||
            !cut(s, piece, level + 1, err))
            return false;
        start = end + 1;
    }
    return true;
}

bool argument_each_part(const char *argument, argument_visitor *visit, void *context, error *err)
{
    scan s = {span_of(argument), visit, context, {0}};
    for (size_t level = 0; level < COUNT_OF(separators); level++)
        s.occurs[level] = strpbrk(argument, separators[level]) != NULL;
    return offer_with_value(&s, s.whole, err) && cut(&s, s.whole, 0, err);
}
