/* qbnb: prove the optimum by branch and bound. */
#include "core/model/share.h"
#include "front/cli/checkpoint.h"
#include "front/cli/output.h"
#include "prove/bnb/prove.h"
#include "prove/certify/certify.h"

static struct {
    const char *bound, *checkpoint;
    double gap, period;
    int64_t nodes, split, memory, leaf;
    bool no_heuristics, no_presolve, trace, resume, proof;
} settings = {
    .bound = "auto", .period = 60, .nodes = -1, .memory = 512, .leaf = DEFAULT_LEAF_SIZE - 1};

/* In the order of node_bound. */
static const char *const bounds[] = {"lowrank", "plane", "regions", "cycles", "auto", NULL};

static node_bound bound_named(const char *name)
{
    node_bound bound = NODE_BOUND_LOWRANK;
    while (bound < NODE_BOUND_AUTO && strcmp(name, bounds[bound]) != 0)
        bound++;
    return bound;
}

static const cli_option options[] = {
    CLI_CHOICE("bound", &settings.bound, bounds, "B", "how each node is bounded",
               .meanings =
                   "auto choose for each component of the model\n"
                   "lowrank a semidefinite relaxation with cutting planes; best for dense and "
                   "random models\n"
                   "regions exact optima of overlapping subgraphs; best for lattices and other "
                   "large sparse graphs\n"
                   "cycles a linear program with odd-cycle inequalities; best for sparse graphs "
                   "with uneven weights\n"
                   "plane the much slower plane projection of Chalkis, Kleinert and Sofranac"),
    CLI_FLAG("proof", &settings.proof, "keep a proof in the stream, for qcheck to verify"),
    CLI_NUMBER("gap", &settings.gap, 0, 1e6, "G",
               "stop once the bound is within this fraction of the best value; 0.01 is 1%"),
    CLI_INT("nodes", &settings.nodes, 0, INT64_MAX, "N", "stop after N nodes"),
    CLI_INT("split", &settings.split, 1, MAX_SHARES, "K",
            "write K shares of the work, to prove separately and join with qmerge"),
    CLI_INT("memory", &settings.memory, 1, 10000000, "MB",
            "memory for open nodes; when it is full, the search goes depth first"),
    CLI_INT("enumerate", &settings.leaf, 1, MAX_ENUMERATED_VERTICES - 1, "N",
            "solve nodes of at most N variables by enumeration; with constraints, spend as much "
            "work on a depth-first search"),
    CLI_FLAG(
        "no-heuristics", &settings.no_heuristics,
        "do not search for good solutions; use those in the stream and at the leaves of the tree"),
    CLI_FLAG("no-presolve", &settings.no_presolve,
             "do not fix or eliminate variables before branching"),
    CLI_FLAG("trace", &settings.trace,
             "record the best value and the bound over time, for the plots of qreport"),
    CLI_TEXT("checkpoint", &settings.checkpoint, "FILE",
             "save the work to FILE from time to time, as a stream that qbnb can continue",
             .unrecorded = true),
    CLI_NUMBER("checkpoint-every", &settings.period, 0, 1e9, "SECONDS", "time between checkpoints",
               .unrecorded = true),
    CLI_FLAG("resume", &settings.resume,
             "continue from the checkpoint, if it exists and was made from the same input",
             .unrecorded = true),
    CLI_END,
};

static bool prove(problem *p, error *err)
{
    const prove_request request = {
        .bound = bound_named(settings.bound),
        .gap = settings.gap,
        .nodes = settings.nodes,
        .split = (int32_t)settings.split,
        .memory = (size_t)settings.memory << 20,
        .heuristics = !settings.no_heuristics,
        .presolve = !settings.no_presolve,
        .leaf_size = (int32_t)settings.leaf + 1,
        .trace = settings.trace,
        .run = cli_solver(),
        .notice = console_notice,
        .checkpoint = settings.checkpoint != NULL ? &checkpoint_file : NULL,
        .emit = cli_write,
    };
    monitor_show(&request.run.watch, "preparing %s", p->name);
    if (settings.proof || certify_has_begun(p))
        return certify_problem(p, &request, err);
    return prove_problem(p, &request, err);
}

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    if (settings.checkpoint == NULL)
        return !settings.resume || FAIL(err, "--resume needs --checkpoint");
    return output_is_replaceable(settings.checkpoint) ||
           FAIL(err, "--checkpoint needs an ordinary file, not \"%s\"", settings.checkpoint);
}

static bool has_checkpoint(void)
{
    return settings.checkpoint != NULL;
}

static bool prove_with_checkpoint(cli_operands operands, error *err)
{
    const checkpoint_settings plan = {settings.checkpoint, settings.period, settings.resume, prove};
    return checkpoint_run(&plan, operands, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qbnb",
        .role = TOOL_SOLVER,
        .summary = "Prove the optimum by branch and bound. It starts from the solutions and fixed "
                   "variables in the stream.",
        .details = "At a limit or a signal it writes its best solution, its bound and its open "
                   "nodes. Run it on that stream to continue.",
        .example = "qgen random --variables 80 --density 0.5 | qbnb --proof | qcheck | qreport",
        .options = options,
        .prepare = prepare,
        .apply = prove,
        .reads_ahead = has_checkpoint,
        .produce = prove_with_checkpoint,
    };
    return cli_run(&tool, argc, argv);
}
