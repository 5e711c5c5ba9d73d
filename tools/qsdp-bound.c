/* qsdp-bound: prove a bound by semidefinite programming. */
#include "front/cli/cli.h"
#include "prove/sdp/bound.h"
#include "prove/sparse/certify.h"

static const char *method = "lowrank";
static const char *const methods[] = {"lowrank", "plane", "regions", NULL};

static bound_request request = {
    .tolerance = 1e-4, .iterations = -1, .restarts = 100, .notice = console_notice};

static const cli_option options[] = {
    CLI_CHOICE(
        "method", &method, methods, "M", "how the bound is found",
        .meanings =
            "lowrank the semidefinite relaxation, by the low-rank method of Burer and Monteiro\n"
            "plane the same relaxation, by the slower plane projection of Chalkis, Kleinert and "
            "Sofranac\n"
            "regions exact optima of overlapping subgraphs; tighter on lattices and Chimera "
            "graphs"),
    CLI_NUMBER(
        "tolerance", &request.tolerance, 1e-12, 1, "T",
        "stop when the bound is within this fraction of the best that the relaxation can give"),
    CLI_FLAG("cuts", &request.cuts,
             "tighten the bound with triangle inequalities, which takes longer"),
    CLI_INT("iterations", &request.iterations, 0, INT64_MAX, "N",
            "stop after N iterations, with a weaker bound that still holds", .automatic = true),
    CLI_INT("restarts", &request.restarts, 0, INT32_MAX, "N",
            "the most restarts of the plane projection; 0 is the method as published"),
    CLI_FLAG("cold", &request.cold, "start afresh, and not from an earlier run in the stream"),
    CLI_END,
};

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    request.method = strcmp(method, "plane") == 0 ? SDP_PLANE : SDP_LOWRANK;
    return !request.cuts || strcmp(method, "lowrank") == 0 ||
           FAIL(err, "--cuts needs --method lowrank");
}

static bool bound(problem *p, error *err)
{
    bound_request own = request;
    own.run = cli_solver();
    monitor_show(&own.run.watch, "bounding %s", p->name);
    if (strcmp(method, "regions") == 0)
        return certify_by_regions(
            p, &(regions_request){"qsdp-bound", own.tolerance, own.iterations, own.run}, err);
    return bound_problem(p, &own, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qsdp-bound",
        .role = TOOL_SOLVER,
        .summary = "Prove a bound on the optimum, with a certificate that qcheck verifies.",
        .details = "The bound comes from a semidefinite programming (SDP) relaxation. After a "
                   "search, it tells how far the best solution can be from optimal.",
        .example = "qgen maxcut --variables 800 | qtabu-goal | qsdp-bound | qcheck | qreport",
        .options = options,
        .prepare = prepare,
        .apply = bound,
    };
    return cli_run(&tool, argc, argv);
}
