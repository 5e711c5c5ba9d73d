/* qpipe: check a YAML pipeline, and run it. */
#include "front/pipeline/pipeline.h"

static struct {
    const char *executor;
    bool dry_run, emit_makefile, describe, list;
} settings = {.executor = "local"};

static pipeline_request request;

static const char *const executors[] = {"local", "slurm", NULL};

static const cli_option options[] = {
    CLI_INT("jobs", &request.jobs, 1, 100000, "N",
            "jobs at a time; auto is 1, or 16 on Slurm, or under make -j the slots of that Make",
            .letter = 'j', .automatic = true),
    CLI_CHOICE("executor", &settings.executor, executors, "E", "where the jobs run",
               .meanings = "local on this machine\n"
                           "slurm on a Slurm cluster, each under srun"),
    CLI_TEXT("work-dir", &request.work_dir, "DIR",
             "the folder for the jobs' results (default .qpipe/NAME)"),
    CLI_FLAG("keep-going", &request.keep_going, "after a failure, run what does not depend on it",
             .letter = 'k'),
    CLI_FLAG("prune", &request.prune, "after the run, delete the results that it did not use"),
    CLI_FLAG("dry-run", &settings.dry_run, "check the file, and print it as shell commands",
             .letter = 'n'),
    CLI_FLAG("emit-makefile", &settings.emit_makefile, "print a Makefile that runs without qpipe"),
    CLI_FLAG("describe", &settings.describe, "print the pipeline's description and parameters"),
    CLI_FLAG("list", &settings.list, "list the shipped pipelines"),
    CLI_END,
};

static bool prepare(cli_operands operands, error *err)
{
    request.operands = operands;
    request.slurm = strcmp(settings.executor, "slurm") == 0;
    request.output = cli_common().output;
    request.plain = cli_common().plain;
    request.action = settings.dry_run         ? PIPELINE_DRY_RUN
                     : settings.emit_makefile ? PIPELINE_EMIT_MAKEFILE
                     : settings.describe      ? PIPELINE_DESCRIBE
                     : settings.list          ? PIPELINE_LIST
                                              : PIPELINE_RUN;
    return settings.dry_run + settings.emit_makefile + settings.describe + settings.list <= 1 ||
           FAIL(err, "give only one of --dry-run, --emit-makefile, --describe and --list");
}

static int run(cli_operands operands)
{
    (void)operands;
    return pipeline_main(&request);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qpipe",
        .role = TOOL_RUNNER,
        .summary = "Check a pipeline file in YAML, and run the jobs that are not up to date.",
        .operands = "PIPELINE [NAME=VALUE...] [FILE...]",
        .details =
            "PIPELINE is a file, or the name of a shipped one. A file with steps is a filter "
            "from the FILEs or standard input to standard output. A file with stages is a "
            "graph of jobs, whose results are kept.",
        .example = "qpipe solve seeds=1..4 -j 2",
        .options = options,
        .prepare = prepare,
        .run = run,
    };
    return cli_run(&tool, argc, argv);
}
