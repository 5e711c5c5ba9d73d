/* qtabu-goal: search for solutions that meet a goal or, with no goal, for the best. */
#include "front/cli/cli.h"
#include "search/goal/solve.h"
#include "search/tabu/tabu.h"

#include <math.h>

enum { TEXTBOOK_TENURE = 10, MAX_COUNT = 100000000 };

static struct {
    text targets, intervals, joint, weights;
    const char *best_known, *method;
    int64_t count, distance, moves, tenure, frontier;
} settings = {
    .method = "auto", .count = 1, .distance = 1, .moves = MOVES_AUTO, .tenure = TENURE_AUTO};

static search_request request = {
    .tool = "qtabu-goal", .notice = console_notice, .stop_at = NAN, .tolerance = NAN};

static const char *const methods[] = {"auto", "basic", NULL};

static const cli_option options[] = {
    CLI_LIST("target", &settings.targets, ",", "V[,V...]",
             "find solutions of this value, or of each of these"),
    CLI_LIST("interval", &settings.intervals, ",", "LO:HI[,...]",
             "find solutions from LO to HI; an end may be inf or -inf"),
    CLI_TEXT("best-known", &settings.best_known, "V[,V...]",
             "allow goals in percent of V, as in 95%; give one V for each objective, or the word "
             "found for the best value in the stream"),
    CLI_NUMBER("tolerance", &request.tolerance, 0, MAX_MAGNITUDE, "T",
               "how far a value may miss a goal (default 0 for integer coefficients, and at most a "
               "millionth of the goal for reals)"),
    CLI_INT("count", &settings.count, 1, MAX_COUNT, "N",
            "solutions for each goal; with no goal, the N best"),
    CLI_INT("min-distance", &settings.distance, 0, MAX_VARIABLES, "D",
            "keep only solutions that differ from each other in at least D variables"),
    CLI_LIST("goal", &settings.joint, ",", "NAME=GOAL",
             "with several objectives: a goal V or LO:HI for the one with this name or number; "
             "repeat it for each"),
    CLI_LIST("weights", &settings.weights, ";", "W,W...",
             "if those goals conflict, minimise the sum of their squared misses times these "
             "weights; repeat it to try several"),
    CLI_FLAG("lexicographic", &request.lexicographic,
             "if they conflict, come closest to the first goal, then to the second, and so on"),
    CLI_INT("frontier", &settings.frontier, 2, MAX_GOALS, "K",
            "for two conflicting goals, try K weightings to show the trade-off"),
    CLI_INT(
        "moves", &settings.moves, 0, INT64_C(1000000000000000), "N",
        "stop each problem after N moves; auto suits the model's size, or uses all of --time-limit",
        .automatic = true),
    CLI_NUMBER("stop-at", &request.stop_at, -MAX_MAGNITUDE, MAX_MAGNITUDE, "V",
               "with no goal, stop at a solution as good as V"),
    CLI_CHOICE("method", &settings.method, methods, "M", "the search method",
               .meanings = "auto choose by the size and structure of the model\n"
                           "basic the plain tabu search of Verma and Lewis, as published"),
    CLI_INT(
        "tenure", &settings.tenure, 0, MAX_TENURE, "T",
        "moves for which a flipped variable may not flip back; auto varies it, or is 10 for basic",
        .automatic = true),
    CLI_FLAG("expanded", &request.expanded,
             "search the QUBO with the penalties and slack bits of qreduce-slack, as an outside "
             "solver would; --method basic always does"),
    CLI_FLAG("no-recover", &request.no_recovery,
             "do not look for constraints that are folded into the model as penalties"),
    CLI_FLAG("trace", &request.trace,
             "with no goal, record the best value over time, for the plots of qreport"),
    CLI_END,
};

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    request.textbook = strcmp(settings.method, "basic") == 0;
    if (request.textbook && settings.tenure == TENURE_AUTO)
        settings.tenure = TEXTBOOK_TENURE;
    request.tenure = (int32_t)settings.tenure;
    request.moves = settings.moves;
    request.count = (size_t)settings.count;
    request.distance = (int32_t)max64(settings.distance, 1);
    request.frontier = (int32_t)settings.frontier;
    request.expanded |= request.textbook;
    const goal_words words = {
        .targets = text_span(&settings.targets),
        .intervals = text_span(&settings.intervals),
        .joint = text_span(&settings.joint),
        .weights = text_span(&settings.weights),
        .best_known = span_of(settings.best_known != NULL ? settings.best_known : ""),
    };
    return request_parse_goals(&request, &words, err);
}

static bool search(problem *p, error *err)
{
    const solver_run run = cli_solver();
    monitor_show(&run.watch, "searching %s", p->name);
    return search_problem(p, &request, &run, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qtabu-goal",
        .role = TOOL_SOLVER,
        .summary = "Search for the best solutions, or for solutions that meet a goal. A goal is a "
                   "target value or an interval of values.",
        .details =
            "It is a heuristic, and starts from the solutions in the stream if there are any.",
        .example = "qgen palubeckis p3000.1 |\n    qtabu-goal --best-known 3931583 --target 95% "
                   "--count 100 | qreport",
        .options = options,
        .prepare = prepare,
        .apply = search,
    };
    return cli_run(&tool, argc, argv);
}
