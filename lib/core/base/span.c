#include "core/base/span.h"

bool span_among(span s, const char *words)
{
    for (span rest = span_of(words); rest.length > 0;) {
        const span word = span_take_word(&rest);
        if (word.length == s.length && strncasecmp(word.text, s.text, s.length) == 0)
            return true;
    }
    return false;
}
