#include "cli/help.h"

enum { HELP_COLUMN = 26, PAGE_WIDTH = 80 };

/* Continues a line that has reached `column`, and indents further lines. */
static void add_wrapped(text *page, span words, size_t column, size_t indent)
{
    for (span word = span_take_word(&words); word.length > 0; word = span_take_word(&words)) {
        if (column > indent && column + 1 + word.length > PAGE_WIDTH) {
            text_add(page, "\n");
            column = 0;
        }
        const size_t gap = column < indent ? indent - column : column > 0;
        text_format(page, "%*s%.*s", (int)gap, "", (int)word.length, word.text);
        column += gap + word.length;
    }
    text_add(page, "\n");
}

static void add_option(text *page, const cli_option *option)
{
    const size_t start = page->length;
    text_add(page, "  ");
    if (option->letter != '\0')
        text_format(page, "-%c, ", option->letter);
    text_format(page, "--%s", option->name);
    if (option->placeholder != NULL)
        text_format(page, " %s", option->placeholder);

    text help = {0}, value = {0};
    text_add(&help, option->help);
    if (option->kind == OPTION_CHOICE) {
        text_add(&help, ": ");
        option_list_choices(option, &help);
    }
    if (option_show(option, &value))
        text_format(&help, " (default %s)", value.data);
    add_wrapped(page, text_span(&help), page->length - start, HELP_COLUMN);
    text_free(&help);
    text_free(&value);
}

text help_page(const cli_tool *tool, option_tables tables)
{
    text page = {0};
    text_format(&page, "Usage: %s [OPTION...] %s\n\n", tool->name,
                tool->operands != NULL ? tool->operands : "[FILE...]");
    add_wrapped(&page, span_of(tool->summary), 0, 0);
    if (tool->details != NULL) {
        text_add(&page, "\n");
        add_wrapped(&page, span_of(tool->details), 0, 0);
    }
    text_add(&page, "\nOptions:\n");
    for (; *tables != NULL; tables++)
        for (const cli_option *option = *tables; option->name != NULL; option++)
            add_option(&page, option);
    text_format(&page, "\nExample:\n  %s\n", tool->example);
    return page;
}

bool help_for_programs(const cli_tool *tool, option_tables tables, const char *word, text *page)
{
    if (strcmp(word, "--help=options") != 0)
        return false;
    text_format(page, "tool name=%s\n", tool->name);
    for (; *tables != NULL; tables++)
        for (const cli_option *option = *tables; option->name != NULL; option++)
            text_format(page, "option name=%s\n", option->name);
    return true;
}
