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
               "the format of the files; by default it is recognised from their content",
               .meanings = "lp CPLEX LP, as most solvers write it\n"
                           "mps MPS, fixed or free\n"
                           "qplib QPLIB\n"
                           "opb pseudo-Boolean OPB\n"
                           "cqm a constrained quadratic model of dimod\n"
                           "bqm a binary quadratic model of dimod, binary or JSON\n"
                           "coo dimod's lines of i, j and value\n"
                           "dict a Python dict of pairs, as printed\n"
                           "npy a NumPy or SciPy matrix, .npy or .npz\n"
                           "dense a square matrix as text\n"
                           "csv rows of name, name and value\n"
                           "mtx Matrix Market\n"
                           "qbsolv the .qubo files of qbsolv\n"
                           "bqpjson the JSON of bqpjson\n"
                           "orlib OR-Library, with several problems in a file\n"
                           "biqmac \"n m\" and entries; minimised, and each pair counts twice\n"
                           "mqlib the same, but maximised\n"
                           "qs the same as QOBLIB has it, where repeats add\n"
                           "maxcut \"n m\" and the edges of a graph to cut\n"
                           "qubist \"n m\" and the terms of an Ising model\n"
                           "dimacs a DIMACS graph; see --as\n"
                           "edges a list of edges; see --as\n"
                           "qkp a quadratic knapsack of Billionnet and Soutif\n"
                           "qaplib a quadratic assignment problem of QAPLIB\n"
                           "tsplib a travelling salesman problem of TSPLIB"),
    CLI_CHOICE("as", &settings.meaning, foreign_meaning_names, "KIND",
               "what a matrix, list or graph stands for; by default a matrix is a QUBO",
               .meanings =
                   "qubo terms in variables that are 0 or 1\n"
                   "ising terms in spins, which are -1 or +1\n"
                   "maxcut a graph, whose cut is to be as heavy as possible\n"
                   "independent-set a graph, in which to find the most vertices with no edge "
                   "between them\n"
                   "clique a graph, in which to find the most vertices that are all joined"),
    CLI_FLAG("maximize", &settings.maximize, "maximise, whatever the file or its format says"),
    CLI_FLAG("minimize", &settings.minimize, "minimise, whatever the file or its format says"),
    CLI_INT("instance", &settings.instance, 1, INT32_MAX, "K",
            "read only the K-th problem of each file, counted from 1"),
    CLI_INT("at-most", &settings.at_most, 0, INT32_MAX, "C",
            "add the constraint that at most C variables are 1"),
    CLI_FLAG("inexact", &settings.inexact,
             "accept integer coefficients that add up to 2^53 or more, and round them as reals"),
    CLI_FLAG("join", &settings.join, "make the models the objectives of one problem"),
    CLI_TEXT("solutions", &settings.solutions, "FILE",
             "add the solutions in a dimod SampleSet, a solver's solution file, a table or bit "
             "strings, with recomputed values; the input may then be a stream",
             .input_file = true),
    CLI_CHOICE("variables", &settings.space, sample_space_names, "WHOSE",
               "which variables --solutions lists; by default their names or their number tell",
               .meanings = "user those of your model\n"
                           "working those of the QUBO that qwrite wrote, with slack bits and "
                           "without fixed variables\n"
                           "cut the vertices of the graph that qwrite --format maxcut wrote"),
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
        .summary =
            "Turn model files, compressed or not, into the stream that the other tools read.",
        .details = "It recognises most formats from their content, and prints a notice for "
                   "anything that it assumes. Five formats start alike with \"n m\", and need "
                   "--format: biqmac, mqlib, qs, maxcut and qubist.",
        .example = "qread --format maxcut graph.txt | qtabu-goal | qreport",
        .options = options,
        .prepare = prepare,
        .produce = read_files,
    };
    return cli_run(&tool, argc, argv);
}
