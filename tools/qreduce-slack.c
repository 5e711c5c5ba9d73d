/* qreduce-slack: turn constraints into penalties, with fewer slack bits. */
#include "convert/penalty/reduce.h"
#include "front/cli/cli.h"

static struct {
    const char *rho, *weight;
    text row_weights;
} settings = {.rho = "1", .weight = "auto"};

static reduce_plan plan;

static const cli_option options[] = {
    CLI_TEXT("rho", &settings.rho, "R[,R...]",
             "the step in which slack is counted; a larger one needs fewer bits, but may move the "
             "optimum. A list, or primes:LIMIT, writes a problem for each"),
    CLI_TEXT(
        "weight", &settings.weight, "M[,M...]",
        "the weight of every penalty; auto is one that is proven to keep the optimum feasible"),
    CLI_LIST("row-weight", &settings.row_weights, "\n", "NAME=M",
             "the weight of one constraint; repeat it for others"),
    CLI_END,
};

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    return plan_parse_rhos(&plan, span_of(settings.rho), err) &&
           plan_parse_weights(&plan, span_of(settings.weight), err) &&
           (settings.row_weights.length == 0 ||
            plan_parse_overrides(&plan, text_span(&settings.row_weights), err));
}

static bool reduce(problem *p, error *err)
{
    const reduce_request request = {.plan = &plan, .notice = console_notice, .emit = cli_write};
    return reduce_problem(p, &request, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qreduce-slack",
        .role = TOOL_FILTER,
        .summary = "Turn constraints into penalties, for a solver that takes only a QUBO.",
        .details =
            "The penalty of an inequality needs slack bits: further variables that take up its "
            "unused capacity. The QUBO with all penalties and slack bits is called expanded. "
            "qwrite exports it, and qtabu-goal --expanded searches it. Otherwise the solvers here "
            "work on the constraints themselves, and do not need this step.",
        .example = "qgen knapsack | qreduce-slack --rho 10 | qtabu-goal --expanded | qreport",
        .options = options,
        .prepare = prepare,
        .apply = reduce,
    };
    return cli_run(&tool, argc, argv);
}
