/* qfix: fix the variables whose best value can be told without a search. */
#include "front/cli/cli.h"
#include "prove/presolve/fix.h"

static struct {
    const char *rules;
} settings = {.rules = "all"};

static const cli_option options[] = {
    CLI_CHOICE("rules", &settings.rules, rule_level_names, "R", "each includes those before it"),
    CLI_END,
};

static bool fix(problem *p, error *err)
{
    const solver_run run = cli_solver();
    return fix_problem(p, rule_level_named(span_of(settings.rules)), &run.watch, run.timings, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qfix",
        .role = TOOL_SOLVER,
        .summary =
            "Fix variables so that an optimum remains, say by what margin, and give a bound.",
        .details = "dominance fixes a variable whose linear term outweighs its pairs. roof adds "
                   "roof duality. all adds small independent parts, symmetry and probing, or with "
                   "constraints, propagation and probing on groups. It uses "
                   "one thread and no seed.",
        .example = "qgen random --density 0.05 | qfix | qreport",
        .options = options,
        .apply = fix,
    };
    return cli_run(&tool, argc, argv);
}
