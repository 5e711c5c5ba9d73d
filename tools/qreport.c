/* qreport: summarise each problem for people. */
#include "front/cli/cli.h"
#include "front/html/html.h"
#include "front/report/terminal.h"

enum { TERMINAL_TOP = 5, PAGE_TOP = 20, PAGE_SECTIONS = 24 };

static struct {
    bool html;
    int64_t top, sections;
} settings = {.top = -1, .sections = -1};

static const cli_option options[] = {
    CLI_FLAG("html", &settings.html, "write one HTML file with plots"),
    CLI_INT("top", &settings.top, 0, INT32_MAX, "K",
            "list the K best solutions or choices (default 5, or 20 with --html)"),
    CLI_INT("sections", &settings.sections, 0, INT32_MAX, "K",
            "report the first K problems in full, and the rest only side by side (default all, or "
            "24 with --html)"),
    CLI_END,
};

static terminal_report terminal = {.top = TERMINAL_TOP, .sections = SIZE_MAX};
static html_report page;

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    (void)err;
    page.top = PAGE_TOP;
    page.sections = PAGE_SECTIONS;
    if (settings.top >= 0)
        terminal.top = page.top = (size_t)settings.top;
    if (settings.sections >= 0)
        terminal.sections = page.sections = (size_t)settings.sections;
    return true;
}

static bool describe(const problem *p, text *report, error *err)
{
    terminal.columns = cli_output_columns();
    return settings.html ? html_add(&page, p, err) : terminal_add(&terminal, p, report, err);
}

static bool conclude(text *report, error *err)
{
    (void)err;
    if (settings.html)
        html_finish(&page, report);
    else
        terminal_finish(&terminal, report);
    return true;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qreport",
        .role = TOOL_REPORTER,
        .summary = "Summarise each problem and what the tools have learned about it.",
        .details = "A report opens with what was found, whether it is proven and checked, and what "
                   "to try next. Put qcheck before it. A study from qfit-surface is shown as a "
                   "decision. Runs of one model with "
                   "different options are set side by side.",
        .example = "qgen maxcut --variables 800 | qtabu-goal | qreport --html -o report.html",
        .options = options,
        .prepare = prepare,
        .describe = describe,
        .conclude = conclude,
    };
    const int status = cli_run(&tool, argc, argv);
    terminal_free(&terminal);
    html_free(&page);
    return status;
}
