/* A tool's completion for bash, from its options. */
#ifndef CLI_COMPLETION_H
#define CLI_COMPLETION_H

#include "front/cli/tool.h"

/* Appends a script to source. It does not need the bash-completion package. */
void completion_write(const cli_tool *tool, option_tables tables, text *page);

#endif
