/* qfix: fix the variables whose best value can be told without a search. */
#include "front/cli/cli.h"
#include "prove/presolve/fix.h"

static struct {
    const char *rules;
} settings = {.rules = "all"};

static const cli_option options[] = {
    CLI_CHOICE("rules", &settings.rules, rule_level_names, "R", "the rules to apply",
               .meanings =
                   "dominance fix a variable whose linear term outweighs its quadratic terms\n"
                   "roof also roof duality, by a maximum flow\n"
                   "all also small components, symmetry and probing; with constraints, propagation "
                   "and probing"),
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
            "Fix variables to values that they have in some optimal solution. Also prove a bound.",
        .details = "A variable that is fixed by dominance gets a margin: how far its coefficients "
                   "may move before the rule fails.",
        .example = "qgen random --density 0.05 | qfix | qreport",
        .options = options,
        .apply = fix,
    };
    return cli_run(&tool, argc, argv);
}
