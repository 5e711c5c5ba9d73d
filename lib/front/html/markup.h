/* Plain text and blocks as HTML. All text from a stream enters a page through here. */
#ifndef HTML_MARKUP_H
#define HTML_MARKUP_H

#include "front/report/blocks.h"

/* Safe in an element and in a quoted attribute. */
void markup_text(text *out, span words);

/* The same, and empties the text for its next use. */
void markup_take(text *out, text *words);

/* As markup_text(), but no line breaks at the hyphens of an option or a tool's name. */
void markup_advice(text *out, span words);

/* Lays the blocks out and frees them. */
void markup_blocks(text *out, block_list *s);

#endif
