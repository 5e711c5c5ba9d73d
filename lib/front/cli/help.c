#include "front/cli/help.h"

#include "core/base/version.h"
#include "front/cli/completion.h"
#include "front/cli/manpage.h"

#include <math.h>

enum { CHOICE_COLUMN = 6, HELP_COLUMN = 26, PAGE_WIDTH = 80 };

void help_wrap(text *page, span words, size_t column, size_t indent)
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

    text help = {0};
    option_explain(option, &help);
    help_wrap(page, text_span(&help), page->length - start, HELP_COLUMN);
    text_free(&help);

    span choice;
    span meaning;
    for (span rest = option_meanings(option); option_take_meaning(&rest, &choice, &meaning);) {
        text_format(page, "%*s%.*s", CHOICE_COLUMN, "", (int)choice.length, choice.text);
        help_wrap(page, meaning, CHOICE_COLUMN + choice.length, HELP_COLUMN + 2);
    }
}

text help_page(const cli_tool *tool, option_tables tables)
{
    text page = {0};
    text_format(&page, "Usage: %s [OPTION...] %s\n\n", tool->name,
                tool->operands != NULL ? tool->operands : "[FILE...]");
    help_wrap(&page, span_of(tool->summary), 0, 0);
    if (tool->details != NULL) {
        text_add(&page, "\n");
        help_wrap(&page, span_of(tool->details), 0, 0);
    }
    text_add(&page, "\nOptions:\n");
    for (; *tables != NULL; tables++)
        for (const cli_option *option = *tables; option->name != NULL; option++)
            add_option(&page, option);
    text_format(&page, "\nThe page \"man %s\" has its limits and more examples.\n", tool->name);
    text_format(&page, "\nExample:\n  %s\n", tool->example);
    return page;
}

static void add_record(text *page, record r)
{
    text_add_span(page, text_span(&r.line));
    text_add(page, "\n");
    page->failed |= r.line.failed;
    record_free(&r);
}

static record option_record(const cli_option *option)
{
    record r = record_start("option");
    record_put_text(&r, "name", option->name);
    record_put_text(&r, "kind", option_kind_names[option->kind]);
    if (option->letter != '\0')
        record_put_text(&r, "letter", (char[]){option->letter, '\0'});
    if (option->kind == OPTION_INT) {
        record_put_int(&r, "least", option->least);
        record_put_int(&r, "most", option->most);
    }
    if (option->kind == OPTION_NUMBER && isfinite(option->low))
        record_put_number(&r, "low", option->low);
    if (option->kind == OPTION_NUMBER && isfinite(option->high))
        record_put_number(&r, "high", option->high);
    for (size_t k = 0; option->kind == OPTION_CHOICE && option->choices[k] != NULL; k++)
        text_format(&r.line, "%s%s", k > 0 ? "," : " choices=", option->choices[k]);
    if (option->automatic)
        record_put_flag(&r, "auto", true);
    if (option->input_file)
        record_put_flag(&r, "input", true);
    return r;
}

static void add_description(const cli_tool *tool, option_tables tables, text *page)
{
    record r = record_start("tool");
    record_put_text(&r, "name", tool->name);
    record_put_text(&r, "version", QUBOPIPE_VERSION);
    record_put_text(&r, "reads", tool->role == TOOL_GENERATOR ? "nothing" : "files");
    record_put_text(&r, "writes", tool->role == TOOL_REPORTER ? "text" : "stream");
    add_record(page, r);
    for (; *tables != NULL; tables++)
        for (const cli_option *option = *tables; option->name != NULL; option++)
            add_record(page, option_record(option));
}

bool help_for_programs(const cli_tool *tool, option_tables tables, const char *word, text *page)
{
    if (strcmp(word, "--help=options") == 0)
        add_description(tool, tables, page);
    else if (strcmp(word, "--help=man") == 0)
        manpage_write(tool, tables, page);
    else if (strcmp(word, "--help=bash") == 0)
        completion_write(tool, tables, page);
    else
        return false;
    return true;
}
