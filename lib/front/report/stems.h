/* What a list of names has in common, such as "x[" and ",7]" in x[1,7], x[2,7] and x[12,7]. */
#ifndef REPORT_STEMS_H
#define REPORT_STEMS_H

#include "core/base/span.h"

/* The bytes at either end that all names share. Each part reaches up to a separator, which is any
 * ASCII character but a letter or a digit, so no word or number is split. */
typedef struct {
    size_t prefix, suffix;
} name_stem;

/* Start with the first name, and narrow it by each of the others. */
name_stem stem_start(span first);
void stem_narrow(name_stem *stem, span first, span other);

/* What is left of one of the names; empty if that is nothing. */
span stem_remove(name_stem stem, span name);

/* The last word of the prefix of one of the names. */
span stem_last_word(name_stem stem, span name);

/* Whether both have a number, and are the same without their digits. */
bool differ_only_in_digits(span a, span b);

#endif
