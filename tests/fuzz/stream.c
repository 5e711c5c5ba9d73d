/* A stream that is read must make tables, and must be read again once it has been written. */
#include "support.h"

#include "convert/export/table.h"
#include "core/stream/stream.h"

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
