/* qread: turn model files of other programs into a stream. */
#include "cli/cli.h"
#include "foreign/foreign.h"

static struct {
    const char *format, *meaning;
    bool maximize, minimize, join;
    int64_t instance, at_most;
} settings = {.at_most = -1};

static const cli_option options[] = {
    CLI_CHOICE("format", &settings.format, foreign_format_names, "F",
               "needed where the content does not tell"),
    CLI_CHOICE("as", &settings.meaning, foreign_meaning_names, "KIND",
               "what the entries of an mtx, dense, csv or coo file stand for"),
    CLI_FLAG("maximize", &settings.maximize, "maximise, whatever the format's custom"),
    CLI_FLAG("minimize", &settings.minimize, "minimise, whatever the format's custom"),
    CLI_INT("instance", &settings.instance, 1, INT32_MAX, "K",
            "read only the K-th problem of each file, counted from 1"),
    CLI_INT("at-most", &settings.at_most, 0, INT32_MAX, "C",
            "add the constraint that at most C variables are 1"),
    CLI_FLAG("join", &settings.join, "make the models the objectives of one problem"),
    CLI_END,
};

static problem joined;

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    return !(settings.maximize && settings.minimize) ||
           FAIL(err, "give --maximize or --minimize, not both");
}

static bool deliver(problem *p, const char *format, error *err)
{
    settings.format = format; /* the step record names the format that was found */
    return settings.join ? foreign_join(&joined, p, err) : cli_emit(p, err);
}

static entry_meaning chosen_meaning(void)
{
    entry_meaning meaning = MEANING_QUBO;
    while (settings.meaning != NULL &&
           strcmp(settings.meaning, foreign_meaning_names[meaning - 1]) != 0)
        meaning++;
    return settings.meaning != NULL ? meaning : MEANING_UNSAID;
}

static bool read_files(cli_operands files, error *err)
{
    const foreign_request request = {
        .format = settings.format,
        .meaning = chosen_meaning(),
        .sense_given = settings.maximize || settings.minimize,
        .sense = settings.maximize ? SENSE_MAX : SENSE_MIN,
        .instance = settings.instance,
        .at_most = settings.at_most,
        .notice = console_notice,
        .deliver = deliver,
    };
    const monitor watch = cli_monitor();
    bool ok = true;
    for (int32_t k = 0; ok && k < files.count; k++) {
        if (strcmp(files.words[k], "-") != 0)
            monitor_show(&watch, "reading %s", files.words[k]);
        ok = foreign_read(files.words[k], &request, err);
    }
    ok = ok && (!settings.join || cli_emit(&joined, err));
    problem_free(&joined);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qread",
        .role = TOOL_IMPORTER,
        .summary = "Turn model files, gzipped or not, into a stream.",
        .details = "biqmac (minimise) and mqlib (maximise) are \"n m\" and m entries of a "
                   "symmetric matrix, so pairs count twice; orlib holds several such blocks and "
                   "maximises. maxcut is \"n m\" and m edges. qbsolv counts pairs once and "
                   "minimises.",
        .example = "qread --format maxcut graph.txt | qtabu-goal | qreport",
        .options = options,
        .prepare = prepare,
        .produce = read_files,
    };
    return cli_run(&tool, argc, argv);
}
