/* A tool's man page, from its description and its options. */
#ifndef CLI_MANPAGE_H
#define CLI_MANPAGE_H

#include "front/cli/tool.h"

/* Appends the page in roff, with the options' present values as their defaults. */
void manpage_write(const cli_tool *tool, option_tables tables, text *page);

#endif
