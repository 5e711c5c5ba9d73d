/* A stream that is read must make tables, and must be read again once it has been written. */
#include "support.h"

#include "export/table.h"
#include "stream/stream.h"

/* Larger models only repeat what small ones do, and a header alone can ask for one. */
enum { MOST_VARIABLES = 1000 };

static void check_tables(const problem *p)
{
    static const char *const kinds[] = {"solution", "fix", "effect", "constraint", NULL};
    for (size_t k = 0; kinds[k] != NULL; k++) {
        record_table table = {.kind = kinds[k]};
        text out = {0};
        error err;
        require(table_add_problem(&table, p, &err) && table_write_csv(&table, &out, &err) &&
                    table_write_jsonl(&table, &out, &err),
                err.message);
        text_free(&out);
        table_free(&table);
    }
}

static void check_copy(const problem *p)
{
    static memory_file file;
    error err;
    const char *const path = file_fill(&file, "", 0);
    sink *const out = sink_open(file.fd, path, false, &err);
    require(out != NULL && stream_write(out, p, &err), err.message);
    sink_free(out);
    line_reader in;
    problem again = {0};
    bool found = false;
    require(lines_open(&in, path, &err) && stream_read(&in, &again, &found, &err), err.message);
    require(again.n == p->n && again.records.count == p->records.count, "the copy is the same");
    problem_free(&again);
    lines_close(&in);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static memory_file file;
    line_reader in;
    error err;
    bool more = lines_open(&in, file_fill(&file, data, size), &err);
    while (more) {
        problem p = {0};
        more = stream_read(&in, &p, &more, &err) && more;
        if (more && p.n <= MOST_VARIABLES) {
            check_tables(&p);
            check_copy(&p);
        }
        problem_free(&p);
    }
    lines_close(&in);
    return 0;
}
