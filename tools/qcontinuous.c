/* qcontinuous: solve the continuous reformulation by DCA, from many starts. */
#include "front/cli/cli.h"
#include "search/continuous/solve.h"

enum { MAX_COUNT = 1000000, MAX_ITERATIONS = 100000000 };

static struct {
    const char *penalty, *box;
    int64_t starts, iterations, count;
    double inertia;
    bool trace, no_recovery;
} settings = {.penalty = "p1",
              .box = "project",
              .iterations = DEFAULT_ITERATIONS,
              .count = 1,
              .inertia = DEFAULT_INERTIA};

/* In the order of binary_penalty and of box_form. */
static const char *const penalties[] = {"p1", "p2", "p3", "product", "min", NULL};
static const char *const boxes[] = {"project", "squared", "absolute", NULL};

static const cli_option options[] = {
    CLI_CHOICE("penalty", &settings.penalty, penalties, "P",
               "the function of a variable u that drives it to 0 or 1",
               .meanings = "p1 the first of Moraru and Zaporojan, which is smooth\n"
                           "p2 their second, with a kink at 1/2\n"
                           "p3 their third, which is cubic\n"
                           "product u (1 - u), which acts like p1\n"
                           "min min(u, 1 - u), which acts like p2"),
    CLI_CHOICE("box", &settings.box, boxes, "B", "how a variable is kept between 0 and 1",
               .meanings = "project clip each step\n"
                           "squared penalise the squared distance outside, as in the paper\n"
                           "absolute penalise the distance outside, as in the paper"),
    CLI_INT("starts", &settings.starts, 1, INT64_C(1000000000000), "N",
            "random starting points; auto is 64, or as many as --time-limit allows",
            .automatic = true),
    CLI_INT("iterations", &settings.iterations, 1, MAX_ITERATIONS, "N",
            "steps from each start, over which the penalty grows"),
    CLI_NUMBER("inertia", &settings.inertia, 0, 1, "B",
               "add this fraction of the previous step to each step; 0 is DCA as published"),
    CLI_INT("count", &settings.count, 1, MAX_COUNT, "N", "write the N best distinct solutions"),
    CLI_FLAG("no-recover", &settings.no_recovery,
             "do not look for constraints that are folded into the model as penalties"),
    CLI_FLAG("trace", &settings.trace, "record the best value over time, for the plots of qreport"),
    CLI_END,
};

static int32_t position(const char *const *names, const char *name)
{
    int32_t k = 0;
    while (names[k + 1] != NULL && strcmp(names[k], name) != 0)
        k++;
    return k;
}

static bool solve(problem *p, error *err)
{
    const relax_request request = {
        .plan = {(binary_penalty)position(penalties, settings.penalty),
                 (box_form)position(boxes, settings.box), (int32_t)settings.iterations,
                 (float)settings.inertia},
        .starts = settings.starts,
        .count = (size_t)settings.count,
        .trace = settings.trace,
        .notice = console_notice,
        .no_recovery = settings.no_recovery,
    };
    const solver_run run = cli_solver();
    monitor_show(&run.watch, "relaxing %s", p->name);
    return relax_problem(p, &request, &run, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qcontinuous",
        .role = TOOL_SOLVER,
        .summary = "Find good solutions quickly by a continuous method. Each variable may range "
                   "from 0 to 1, and a growing penalty drives it to one end.",
        .details =
            "The method is the difference-of-convex algorithm (DCA). Its last point is rounded, "
            "and then improved by single flips. The other solvers start from its solutions.",
        .example = "qgen palubeckis p3000.1 | qcontinuous --starts 16 | qtabu-goal | qreport",
        .options = options,
        .apply = solve,
    };
    return cli_run(&tool, argc, argv);
}
