/* Users' text, written so that it stays text in a CSV file, and numbers as JSON wants them. */
#ifndef EXPORT_QUOTE_H
#define EXPORT_QUOTE_H

#include "core/base/text.h"

/* A cell, quoted if need be. */
void quote_csv(text *out, span cell);

/* The same, with an apostrophe before what a spreadsheet would take for a formula. */
void quote_csv_name(text *out, span name);

bool is_json_number(span s);

#endif
