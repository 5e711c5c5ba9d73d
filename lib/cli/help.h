#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/cli.h"

/* The text of --help, with the options' present values as their defaults. The caller frees it. */
text help_page(const cli_tool *tool, option_tables tables);

#endif
