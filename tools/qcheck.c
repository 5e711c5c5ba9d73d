/* qcheck: recompute what a stream claims, and pass it on only if all is true. */
#include "check/check.h"
#include "cli/cli.h"

static bool check(problem *p, error *err)
{
    const monitor watch = cli_monitor();
    return check_problem(p, &watch, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qcheck",
        .role = TOOL_FILTER,
        .summary = "Recompute every value and certificate from the model. Pass the stream on, or "
                   "fail at the first "
                   "false claim.",
        .example = "qcheck result.qst.gz | qreport",
        .apply = check,
    };
    return cli_run(&tool, argc, argv);
}
