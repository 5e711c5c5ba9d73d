/* Plain text and sheets as HTML. All text from a stream enters a page through here. */
#ifndef HTML_MARKUP_H
#define HTML_MARKUP_H

#include "front/report/sheet.h"

/* Safe in an element and in a quoted attribute. */
void markup_text(text *out, span words);

/* The same, and empties the text for its next use. */
void markup_take(text *out, text *words);

/* Lays the sheet out and frees it. */
void markup_sheet(text *out, sheet *s);

#endif
