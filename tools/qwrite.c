/* qwrite: turn a stream into a table. */
#include "cli/cli.h"
#include "export/table.h"

static const char *const formats[] = {"csv", "jsonl", NULL};

static struct {
    const char *format;
} settings;

static record_table table;

static const cli_option options[] = {
    CLI_CHOICE("format", &settings.format, formats, "F", "the table's format"),
    CLI_TEXT("table", &table.kind, "KIND", "write the records of this kind, such as solution"),
    CLI_END,
};

static bool prepare(cli_operands operands, error *err)
{
    (void)operands;
    return table.kind != NULL || FAIL(err, "give --table KIND");
}

static bool describe(const problem *p, text *out, error *err)
{
    (void)out;
    return table_add_problem(&table, p, err);
}

static bool conclude(text *out, error *err)
{
    const bool json = settings.format != NULL && strcmp(settings.format, "jsonl") == 0;
    return (json ? table_write_jsonl : table_write_csv)(&table, out, err);
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qwrite",
        .role = TOOL_REPORTER,
        .summary = "Write a stream's records as a table.",
        .example = "qwrite --table solution best.qst.gz -o solutions.csv",
        .options = options,
        .prepare = prepare,
        .describe = describe,
        .conclude = conclude,
    };
    const int status = cli_run(&tool, argc, argv);
    table_free(&table);
    return status;
}
