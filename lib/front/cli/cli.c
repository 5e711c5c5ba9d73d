#include "front/cli/cli.h"

#include "core/base/arithmetic.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"
#include "core/base/simd.h"
#include "core/base/threshold.h"
#include "core/base/version.h"
#include "core/stream/stream.h"
#include "front/cli/batch.h"
#include "front/cli/help.h"
#include "front/cli/output.h"
#include "front/cli/pipe_failure.h"
#include "front/cli/signals.h"

#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { EXIT_DATA = 1, EXIT_USAGE = 2, EXIT_SIGNAL_BASE = 128, MAX_THREADS = 4096 };

static struct {
    const char *output;
    bool plain, quiet, help, version;
    int64_t seed, threads;
    double time_limit;
    bool timings;
} common = {.seed = 1, .time_limit = NAN};

static const cli_option solver_options[] = {
    CLI_INT("seed", &common.seed, 0, INT64_MAX, "N", "seed of the random choices"),
    CLI_INT("threads", &common.threads, 1, MAX_THREADS, "N",
            "threads to use, which does not change the output; auto is one for each CPU",
            .automatic = true, .unrecorded = true),
    CLI_NUMBER("time-limit", &common.time_limit, 0, 1e9, "SECONDS",
               "stop each problem after this time; results then vary from run to run"),
    CLI_FLAG("timings", &common.timings, "add the seconds taken to the result record"),
    CLI_END,
};

static const cli_option common_options[] = {
    CLI_TEXT("output", &common.output, "FILE", "write to FILE, and replace it only on success",
             .letter = 'o', .unrecorded = true),
    CLI_FLAG("plain", &common.plain, "write text, not gzip", .unrecorded = true),
    CLI_FLAG("quiet", &common.quiet, "print errors only", .letter = 'q', .unrecorded = true),
    CLI_FLAG("help", &common.help, "print this help", .letter = 'h', .unrecorded = true),
    CLI_FLAG("version", &common.version, "print the version", .unrecorded = true),
    CLI_END,
};

static struct {
    const cli_tool *tool;
    const cli_option *tables[4];
    int32_t cpus;
    output out;
    bool wrote_problem;
    text report;
} run;

monitor cli_monitor(void)
{
    monitor m = monitor_idle();
    if (!isnan(common.time_limit))
        m.deadline = m.started + common.time_limit;
    m.signal = &work_halted;
    m.show = console_has_progress() ? console_progress : NULL;
    return m;
}

solver_run cli_solver(void)
{
    return (solver_run){
        .seed = (uint64_t)common.seed,
        .threads = (int32_t)min64(common.threads > 0 ? common.threads : run.cpus, JOB_SLOTS),
        .timings = common.timings || !isnan(common.time_limit),
        .watch = cli_monitor(),
    };
}

cli_common_options cli_common(void)
{
    return (cli_common_options){common.output, common.plain, common.quiet};
}

size_t cli_output_columns(void)
{
    struct winsize window = {0};
    return run.out.terminal && ioctl(run.out.fd, TIOCGWINSZ, &window) == 0 ? window.ws_col : 0;
}

bool cli_add_step(problem *p, error *err)
{
    record step = record_start("step");
    record_put_text(&step, "tool", run.tool->name);
    record_put_text(&step, "version", QUBOPIPE_VERSION);
    options_record(run.tables, &step);
    return records_add(&p->records, step, err);
}

bool cli_write(const problem *p, error *err)
{
    if (!batch_await_turn(err))
        return false;
    if (run.out.terminal)
        console_progress_clear();
    console_progress_count();
    run.wrote_problem = true;
    return stream_write(run.out.sink, p, err);
}

bool cli_emit(problem *p, error *err)
{
    return cli_add_step(p, err) && cli_write(p, err);
}

static bool solve(problem *p, error *err)
{
    const bool counts = getenv("QUBOPIPE_COUNT_WORK") != NULL;
    if (counts)
        path_start_counting();
    const bool ok = cli_add_step(p, err) && run.tool->apply(p, err);
    if (counts) {
        const work_count c = path_stop_counting();
        console_notice("work=%lld chain=%lld work_seconds=%.6f chain_seconds=%.6f",
                       (long long)c.work.units, (long long)c.chain.units, c.work.seconds,
                       c.chain.seconds);
    }
    return ok;
}

static bool process(problem *p, error *err)
{
    if (run.tool->role == TOOL_REPORTER)
        return run.tool->describe(p, &run.report, err) && text_check(&run.report, err);
    if (run.tool->role == TOOL_GATHERER)
        return run.tool->apply(p, err);
    return solve(p, err) && cli_write(p, err);
}

static bool process_all(cli_operands operands, error *err)
{
    const batch_settings plan = {
        .paths = (const char *const *)operands.words,
        .count = operands.count,
        .threads = run.tool->role == TOOL_SOLVER ? cli_solver().threads : 1,
        .solve = solve,
        .write = cli_write,
    };
    return plan.threads > 1 ? batch_run(&plan, err)
                            : input_each(plan.paths, plan.count, process, err);
}

static bool work(cli_operands operands, error *err)
{
    if (run.tool->produce != NULL && (run.tool->reads_ahead == NULL || run.tool->reads_ahead()))
        return run.tool->produce(operands, err);
    if (run.tool->start != NULL && !run.tool->start(err))
        return false;
    if (!process_all(operands, err))
        return false;
    if (run.tool->conclude != NULL &&
        !(run.tool->conclude(&run.report, err) && text_check(&run.report, err)))
        return false;
    sink_write(run.out.sink, text_span(&run.report));
    return run.tool->finish == NULL || run.tool->finish(err);
}

static int execute(cli_operands operands)
{
    error err;
    signals_install();
    const bool plain = common.plain || run.tool->role == TOOL_REPORTER;
    bool ok = output_open(&run.out, common.output, plain, &err) && work(operands, &err);
    /* The progress line must be gone before the next tool sees the end and prints its report. */
    console_close();
    ok = ok && output_commit(&run.out, &err);
    if (!ok && run.wrote_problem)
        stream_abandon(run.out.sink);
    output_close(&run.out);
    text_free(&run.report);
    if (!ok && !pipe_failure_explains(&err, run.tool->role == TOOL_IMPORTER))
        console_error("%s", err.message);
    if (signal_received != 0)
        return EXIT_SIGNAL_BASE + signal_received;
    return ok ? EXIT_SUCCESS : EXIT_DATA;
}

static int bad_usage(const error *err)
{
    if (memory_ran_out(err)) {
        console_error("%s", err->message);
        return EXIT_DATA;
    }
    console_error("%s (see %s --help)", err->message, run.tool->name);
    return EXIT_USAGE;
}

/* Prints and frees a page. */
static int print_page(text page, int fd, int status)
{
    error err;
    sink *const out = sink_open(fd, "<stdout>", false, &err);
    if (out != NULL)
        sink_write(out, text_span(&page));
    if (out == NULL || !text_check(&page, &err) || !sink_finish(out, &err)) {
        console_error("%s", err.message);
        status = EXIT_DATA;
    }
    sink_free(out);
    text_free(&page);
    return status;
}

static void gather_tables(const cli_tool *tool)
{
    size_t count = 0;
    if (tool->options != NULL)
        run.tables[count++] = tool->options;
    if (tool->role == TOOL_SOLVER)
        run.tables[count++] = solver_options;
    run.tables[count] = common_options;
}

static int parse_and_run(const cli_tool *tool, int argc, char **argv)
{
    static char dash[] = "-";
    static char *const standard_input[] = {dash};
    run.tool = tool;
    run.cpus = available_cpus();
    gather_tables(tool);
    /* The page shows the defaults, so it is made before the options change them. */
    text page = {0};
    if (argc == 2 && help_for_programs(tool, run.tables, argv[1], &page))
        return print_page(page, STDOUT_FILENO, EXIT_SUCCESS);
    page = help_page(tool, run.tables);
    error err;
    cli_operands operands = {.words = argv + 1};
    const bool parsed = options_parse(run.tables, argc, argv, &operands.count, &err);
    console_open(tool->name, common.quiet);
    if (parsed && common.version) {
        text_free(&page);
        text_format(&page, "%s (qubopipe) " QUBOPIPE_VERSION "\n", tool->name);
    }
    if (parsed && (common.help || common.version))
        return print_page(page, STDOUT_FILENO, EXIT_SUCCESS);
    const bool reads_standard_input = operands.count == 0 && tool->role != TOOL_GENERATOR &&
                                      tool->role != TOOL_RUNNER &&
                                      (tool->wants_input == NULL || tool->wants_input());
    if (parsed && (reads_standard_input ? isatty(STDIN_FILENO) : argc == 1))
        return print_page(page, STDERR_FILENO, EXIT_USAGE);
    text_free(&page);
    if (reads_standard_input)
        operands = (cli_operands){standard_input, 1};
    if (!parsed || (tool->prepare != NULL && !tool->prepare(operands, &err)))
        return bad_usage(&err);
    if (!simd_choose(getenv("QUBOPIPE_SIMD"), &err)) {
        console_error("QUBOPIPE_SIMD: %s; unset it to choose automatically", err.message);
        return EXIT_USAGE;
    }
    if (!thresholds_parse(getenv("QUBOPIPE_THRESHOLDS"), &err)) {
        console_error("QUBOPIPE_THRESHOLDS: %s; it is for tests, so unset it", err.message);
        return EXIT_USAGE;
    }
    return tool->role == TOOL_RUNNER ? tool->run(operands) : execute(operands);
}

int cli_run(const cli_tool *tool, int argc, char **argv)
{
    const int status = parse_and_run(tool, argc, argv);
    /* For a failure before the output was opened. */
    if (status == EXIT_DATA || status == EXIT_USAGE)
        pipe_mark_failed(STDOUT_FILENO);
    return status;
}
