/* qwrite: turn a stream into another program's model file, or its records into a table. */
#include "convert/export/export.h"
#include "convert/export/table.h"
#include "front/cli/cli.h"

static const char *const formats[] = {EXPORT_FORMATS, "jsonl", NULL};

static struct {
    const char *format;
    int64_t instance;
} settings;

static record_table table;
static int64_t problems_seen;

static const cli_option options[] = {
    CLI_CHOICE("format", &settings.format, formats, "F",
               "the format to write; a model needs one, and a table is csv by default",
               .meanings = "lp CPLEX LP\n"
                           "mps free MPS\n"
                           "qplib QPLIB\n"
                           "bqm a binary quadratic model of dimod, as JSON\n"
                           "coo dimod's lines of i, j and value\n"
                           "qbsolv the .qubo file of qbsolv\n"
                           "mqlib the input of MQLib, maximised\n"
                           "biqmac the sparse format of Biq Mac, minimised\n"
                           "maxcut a graph to cut, with a further vertex for any linear terms\n"
                           "bqpjson the JSON of bqpjson\n"
                           "mtx Matrix Market\n"
                           "dense a square matrix as text\n"
                           "csv rows of name, name and value; or a table with a header\n"
                           "jsonl a table, with a JSON object on each line"),
    CLI_TEXT("table", &table.kind, "KIND",
             "write the records of this kind, such as solution or result, as a table"),
    CLI_INT("instance", &settings.instance, 1, INT32_MAX, "K",
            "write only the K-th problem, counted from 1"),
    CLI_END,
};

static bool format_is(const char *name)
{
    return settings.format != NULL && strcmp(settings.format, name) == 0;
}

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    if (table.kind != NULL)
        return settings.format == NULL || format_is("csv") || format_is("jsonl") ||
               FAIL(err, "a table's --format is csv or jsonl");
    if (format_is("jsonl"))
        return FAIL(err, "--format jsonl is for a table; give --table KIND");
    return settings.format != NULL ||
           FAIL(err, "give --format F for a model, or --table KIND for records");
}

static bool describe(const problem *p, text *out, error *err)
{
    problems_seen++;
    if (settings.instance != 0 && settings.instance != problems_seen)
        return true;
    if (table.kind != NULL)
        return table_add_problem(&table, p, err);
    if (settings.instance == 0 && problems_seen > 1)
        return FAIL_IN(p, NULL, err,
                       "the stream has several problems, and a model file holds one; choose with "
                       "--instance K");
    return export_problem(p, settings.format, console_notice, out, err);
}

static bool conclude(text *out, error *err)
{
    if (settings.instance > problems_seen)
        return FAIL(err, "there is no instance %d; the stream has %d", (int)settings.instance,
                    (int)problems_seen);
    if (table.kind == NULL)
        return true;
    if (table.count == 0)
        table_explain_empty(&table, console_notice);
    return (format_is("jsonl") ? table_write_jsonl : table_write_csv)(&table, out, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qwrite",
        .role = TOOL_REPORTER,
        .summary = "Write a model for another solver, or a stream's records as a table.",
        .details =
            "lp, mps and qplib hold your model with its constraints. The other formats hold a "
            "plain QUBO: the objective with the penalties of qreduce-slack, and without the "
            "variables that qfix fixed. A notice names anything that a format cannot hold.",
        .example = "qgen random -n 20 | qtabu-goal --count 5 | qwrite --table solution",
        .options = options,
        .prepare = prepare,
        .describe = describe,
        .conclude = conclude,
    };
    const int status = cli_run(&tool, argc, argv);
    table_free(&table);
    return status;
}
