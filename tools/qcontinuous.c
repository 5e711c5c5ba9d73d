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
               "what drives each variable to 0 or 1; p1 to p3 are those of Moraru and Zaporojan"),
    CLI_CHOICE("box", &settings.box, boxes, "B",
               "what holds it between them; the last two are the paper's pairs of constraints"),
    CLI_INT("starts", &settings.starts, 1, INT64_C(1000000000000), "N",
            "random starting points; auto is 64, or fills --time-limit", .automatic = true),
    CLI_INT("iterations", &settings.iterations, 1, MAX_ITERATIONS, "N",
            "steps from each start, over which tau rises"),
    CLI_NUMBER("inertia", &settings.inertia, 0, 1, "B",
               "the fraction of each step that the next repeats; 0 is plain DCA"),
    CLI_INT("count", &settings.count, 1, MAX_COUNT, "N", "write the N best distinct solutions"),
    CLI_FLAG("no-recover", &settings.no_recovery,
             "descend by single flips alone, even if penalties are folded into the model"),
    CLI_FLAG("trace", &settings.trace, "record the best value as the starts go by"),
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
        .summary = "Relax the variables to the unit box, drive them back to 0 or 1 by DCA, and "
                   "descend by single flips.",
        .details = "The result gives the best value before the descent as rounded, and after it "
                   "as value. The other solvers start from its solutions.",
        .example = "qgen palubeckis p3000.1 | qcontinuous --starts 16 | qtabu-goal | qreport",
        .options = options,
        .apply = solve,
    };
    return cli_run(&tool, argc, argv);
}
