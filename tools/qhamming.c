/* qhamming: measure how far apart the solutions of each problem are. */
#include "front/cli/cli.h"
#include "search/diversity/diversity.h"

static struct {
    int64_t select;
} settings;

static const cli_option options[] = {
    CLI_INT("select", &settings.select, 1, INT32_MAX, "K",
            "keep only K feasible solutions, as far from each other as it can find"),
    CLI_END,
};

static bool measure(problem *p, error *err)
{
    const monitor watch = cli_monitor();
    return diversity_apply(p, (size_t)settings.select, &watch, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qhamming",
        .role = TOOL_FILTER,
        .summary = "Measure how much the feasible solutions of each problem differ, and select a "
                   "diverse few.",
        .details = "The Hamming distance of two solutions is the number of variables in which they "
                   "differ.",
        .example = "qgen random | qtabu-goal --count 100 | qhamming --select 5 | qreport",
        .options = options,
        .apply = measure,
    };
    return cli_run(&tool, argc, argv);
}
