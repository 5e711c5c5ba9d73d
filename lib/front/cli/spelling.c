#include "front/cli/spelling.h"

#include <ctype.h>
#include <stdio.h>

enum { LONGEST_WORD = 64, TOO_FAR = 3 };

spelling spelling_of(span typed)
{
    return (spelling){.typed = typed, .distance = TOO_FAR};
}

static size_t edit_distance(span a, span b)
{
    size_t row[LONGEST_WORD + 1];
    if (a.length > LONGEST_WORD || b.length > LONGEST_WORD)
        return SIZE_MAX;
    for (size_t j = 0; j <= b.length; j++)
        row[j] = j;
    for (size_t i = 0; i < a.length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b.length; j++) {
            const size_t replace =
                diagonal + (tolower((uint8_t)a.text[i]) != tolower((uint8_t)b.text[j - 1]));
            const size_t skip = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = replace < skip ? replace : skip;
        }
    }
    return row[b.length];
}

bool spelling_try(spelling *s, const char *word)
{
    size_t distance = edit_distance(s->typed, span_of(word));
    /* The start of a word, as qtabu for qtabu-goal, is as good as the farthest misspelling. */
    if (distance >= TOO_FAR && s->typed.length > TOO_FAR &&
        strncasecmp(word, s->typed.text, s->typed.length) == 0)
        distance = TOO_FAR - 1;
    if (distance < s->distance) {
        s->distance = distance;
        s->nearest = word;
    }
    const size_t used = strlen(s->known), room = sizeof s->known - used;
    if (strlen(word) + sizeof ", , ..." <= room && strstr(s->known, "...") == NULL)
        snprintf(s->known + used, room, "%s%s", used > 0 ? ", " : "", word);
    else if (strstr(s->known, "...") == NULL)
        snprintf(s->known + used, room, ", ...");
    return span_is(s->typed, word);
}

void spelling_refuse(const spelling *s, const char *what, error *err)
{
    if (s->nearest != NULL)
        error_set(err, "unknown %s \"%.*s\"; did you mean %s?", what, SPAN_SHOWN(s->typed),
                  s->nearest);
    else if (s->known[0] != '\0')
        error_set(err, "unknown %s \"%.*s\"; expected one of: %s", what, SPAN_SHOWN(s->typed),
                  s->known);
    else
        error_set(err, "unknown %s \"%.*s\"; the pipeline has none", what, SPAN_SHOWN(s->typed));
}
