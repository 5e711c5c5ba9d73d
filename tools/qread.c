/* qread: turn model files of other programs into a stream, and bring their solutions back. */
#include "convert/import/foreign.h"
#include "convert/import/samples.h"
#include "core/base/number.h"
#include "core/stream/stream.h"
#include "front/cli/cli.h"

static struct {
    const char *format, *meaning, *solutions, *space;
    bool maximize, minimize, join, inexact;
    int64_t instance, at_most;
} settings = {.at_most = -1};

static const cli_option options[] = {
    CLI_CHOICE("format", &settings.format, foreign_format_names, "F",
               "needed where the content does not tell"),
    CLI_CHOICE("as", &settings.meaning, foreign_meaning_names, "KIND",
               "what the entries of a matrix or list stand for, or what to find in a graph"),
    CLI_FLAG("maximize", &settings.maximize, "maximise, whatever the format's custom"),
    CLI_FLAG("minimize", &settings.minimize, "minimise, whatever the format's custom"),
    CLI_INT("instance", &settings.instance, 1, INT32_MAX, "K",
            "read only the K-th problem of each file, counted from 1"),
    CLI_INT("at-most", &settings.at_most, 0, INT32_MAX, "C",
            "add the constraint that at most C variables are 1"),
    CLI_FLAG("inexact", &settings.inexact, "take whole numbers past 2^53 as reals, and round them"),
    CLI_FLAG("join", &settings.join, "make the models the objectives of one problem"),
    CLI_TEXT("solutions", &settings.solutions, "FILE",
             "add the samples in a dimod SampleSet, a solver's solution file, a table or bit "
             "strings; the input may then be "
             "a stream",
             .input_file = true),
    CLI_CHOICE("variables", &settings.space, sample_space_names, "WHOSE",
               "needed where the samples fit both models, or are cuts of qwrite's graph"),
    CLI_END,
};

static problem joined;
static sample_set samples;

/* The position of a choice from 1, or 0 if none was made. */
static uint32_t chosen(const char *choice, const char *const *choices)
{
    uint32_t position = 0;
    while (choice != NULL && strcmp(choice, choices[position]) != 0)
        position++;
    return position + (choice != NULL);
}

static bool prepare(cli_operands files, error *err)
{
    if (settings.space != NULL && settings.solutions == NULL)
        return FAIL(err, "--variables describes the file of --solutions");
    for (int32_t k = 0; settings.solutions != NULL && k < files.count; k++)
        if (strcmp(files.words[k], "-") == 0 && strcmp(settings.solutions, "-") == 0)
            return FAIL(err, "the samples and the model cannot both come from standard input");
    return !(settings.maximize && settings.minimize) ||
           FAIL(err, "give --maximize or --minimize, not both");
}

static bool emit(problem *p, error *err)
{
    const sample_space space = chosen(settings.space, sample_space_names);
    return cli_add_step(p, err) &&
           (settings.solutions == NULL || samples_add(p, &samples, space, console_notice, err)) &&
           cli_write(p, err);
}

static bool deliver(problem *p, const char *format, error *err)
{
    settings.format = format; /* the step record names the format that was found */
    return settings.join ? foreign_join(&joined, p, err) : emit(p, err);
}

static bool read_stream(line_reader *in, error *err)
{
    if (settings.maximize || settings.minimize || settings.join || settings.at_most >= 0 ||
        settings.meaning != NULL)
        return FAIL_AT(err, in->name, 1, "this is a stream, whose model no option can change");
    settings.format = NULL;
    int64_t count = 0;
    bool ok = true;
    for (bool found = true; ok && found;) {
        problem p = {0};
        ok = stream_read(in, &p, &found, err);
        count += found;
        ok = ok &&
             (!found || (settings.instance != 0 && settings.instance != count) || emit(&p, err));
        problem_free(&p);
    }
    return ok && (settings.instance <= count ||
                  FAIL_AT(err, in->name, 0, "there is no instance %d; the stream has %d",
                          (int)settings.instance, (int)count));
}

static bool read_files(cli_operands files, error *err)
{
    const foreign_request request = {
        .format = settings.format,
        .meaning = chosen(settings.meaning, foreign_meaning_names),
        .sense_given = settings.maximize || settings.minimize,
        .sense = settings.maximize ? SENSE_MAX : SENSE_MIN,
        .instance = settings.instance,
        .at_most = settings.at_most,
        .inexact = settings.inexact,
        .notice = console_notice,
        .deliver = deliver,
        .read_stream = settings.solutions != NULL ? read_stream : NULL,
    };
    if (settings.inexact)
        number_round_whole_numbers();
    const monitor watch = cli_monitor();
    bool ok = settings.solutions == NULL || samples_read(settings.solutions, &samples, err);
    for (int32_t k = 0; ok && k < files.count; k++) {
        if (strcmp(files.words[k], "-") != 0)
            monitor_show(&watch, "reading %s", files.words[k]);
        ok = foreign_read(files.words[k], &request, err);
    }
    ok = ok && (!settings.join || emit(&joined, err));
    problem_free(&joined);
    samples_free(&samples);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qread",
        .role = TOOL_IMPORTER,
        .summary = "Turn model files, compressed or not, into a stream.",
        .details = "The content tells the format, but for \"n m\" and m entries: that is biqmac or "
                   "qs (minimise, pairs count twice), mqlib (maximise, pairs count twice), maxcut "
                   "(edges of a graph) or qubist (spins). A notice states whatever was assumed. "
                   "Samples may be in the user's variables or in those that qwrite wrote; their "
                   "values are recomputed.",
        .example = "qread --format maxcut graph.txt | qtabu-goal | qreport",
        .options = options,
        .prepare = prepare,
        .produce = read_files,
    };
    return cli_run(&tool, argc, argv);
}
