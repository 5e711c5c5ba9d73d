/* Finds the known word that a mistyped one is nearest to. */
#ifndef CLI_SPELLING_H
#define CLI_SPELLING_H

#include "core/base/error.h"
#include "core/base/span.h"

typedef struct {
    span typed;
    const char *nearest; /* NULL while none is near enough */
    size_t distance;
    char known[200]; /* the first words tried, as a list */
} spelling;

spelling spelling_of(span typed);

/* Considers a known word, which must outlive the spelling. True if it is the one typed. */
bool spelling_try(spelling *s, const char *word);

/* Sets the message `unknown WHAT "word"`, with a suggestion or else the known words. */
void spelling_refuse(const spelling *s, const char *what, error *err);

#endif
