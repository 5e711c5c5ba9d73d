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
static const char *const bounds[] = {"lowrank", "plane", "regions", "auto", NULL};

static node_bound bound_named(const char *name)
{
    node_bound bound = NODE_BOUND_LOWRANK;
    while (bound < NODE_BOUND_AUTO && strcmp(name, bounds[bound]) != 0)
        bound++;
    return bound;
}

static const cli_option options[] = {
    CLI_CHOICE("bound", &settings.bound, bounds, "B",
               "how each node is bounded; regions is for large sparse graphs, and plane is the "
               "method of Chalkis, Kleinert and Sofranac"),
    CLI_FLAG("proof", &settings.proof, "keep a proof in the stream, for qcheck to verify"),
    CLI_NUMBER("gap", &settings.gap, 0, 1e6, "G",
               "stop once the bound is within this share of the best value; 0.01 is 1%"),
    CLI_INT("nodes", &settings.nodes, 0, INT64_MAX, "N", "stop after so many nodes"),
    CLI_INT("split", &settings.split, 1, MAX_SHARES, "K",
            "write K problems that can be proven apart, and joined by qmerge"),
    CLI_INT("memory", &settings.memory, 1, 10000000, "MB",
            "for open nodes; beyond it the search goes depth first"),
    CLI_INT("enumerate", &settings.leaf, 1, MAX_ENUMERATED_VERTICES - 1, "N",
            "enumerate nodes of at most N variables; with constraints, search for as long"),
    CLI_FLAG("no-heuristics", &settings.no_heuristics,
             "take solutions only from the stream and the tree's leaves"),
    CLI_FLAG("no-presolve", &settings.no_presolve, "leave all the work to the tree"),
    CLI_FLAG("trace", &settings.trace, "record the best value and the bound as the nodes go by"),
    CLI_TEXT("checkpoint", &settings.checkpoint, "FILE",
             "keep replacing FILE, atomically, with a stream that resumes the work",
             .unrecorded = true),
    CLI_NUMBER("checkpoint-every", &settings.period, 0, 1e9, "SECONDS", "time between checkpoints",
               .unrecorded = true),
    CLI_FLAG("resume", &settings.resume,
             "go on from the checkpoint, if it is there and was made from the same input",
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
        .summary = "Prove the optimum by branch and bound, starting from the solutions and fixings "
                   "in the stream.",
        .details = "At a limit or a signal it writes its best solution, its bound and its open "
                   "nodes. Give it that stream again to go on.",
        .example = "qgen random --variables 80 --density 0.5 | qbnb | qcheck | qreport",
        .options = options,
        .prepare = prepare,
        .apply = prove,
        .reads_ahead = has_checkpoint,
        .produce = prove_with_checkpoint,
    };
    return cli_run(&tool, argc, argv);
}
