#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "front/cli/tool.h"

/* The text of --help, with the options' present values as their defaults. The caller frees it. */
text help_page(const cli_tool *tool, option_tables tables);

/* If `word` asks for a page that a program reads, appends it and is true. --help=options lists the
 * tool and its options as records, --help=man is its man page and --help=bash its completion. */
bool help_for_programs(const cli_tool *tool, option_tables tables, const char *word, text *page);

/* Continues a line that has reached `column`, indents further lines, and ends the last. */
void help_wrap(text *page, span words, size_t column, size_t indent);

#endif
