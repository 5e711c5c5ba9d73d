/* qreport: summarise each problem for people. */
#include "cli/cli.h"
#include "report/report.h"

static struct {
    int64_t top;
} settings = {.top = 5};

static const cli_option options[] = {
    CLI_INT("top", &settings.top, 0, INT32_MAX, "K", "list the K best solutions"),
    CLI_END,
};

static bool describe(const problem *p, text *report, error *err)
{
    return report_terminal(p, (size_t)settings.top, report, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qreport",
        .role = TOOL_REPORTER,
        .summary = "Summarise each problem and what the tools have learned about it.",
        .example = "qgen maxcut --variables 800 | qtabu-goal | qreport",
        .options = options,
        .describe = describe,
    };
    return cli_run(&tool, argc, argv);
}
