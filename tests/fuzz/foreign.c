/* The first byte chooses the format and the options. What is read must be a sound stream, and must
 * be read again from each file that qwrite makes of it. */
#include "support.h"

#include "convert/export/export.h"
#include "convert/import/foreign.h"
#include "core/base/memory.h"
#include "core/stream/stream.h"

/* Larger models only repeat what small ones do, and a header alone can ask for one. */
enum { MOST_VARIABLES = 300 };

static size_t input_size;

static bool accept(problem *p, const char *format, error *err)
{
    (void)p;
    (void)format;
    (void)err;
    return true;
}

static void check_export(const problem *p)
{
    static const char *const formats[] = {EXPORT_FORMATS};
    static memory_file file;
    const foreign_request request = {.format = formats[input_size % COUNT_OF(formats)],
                                     .at_most = -1,
                                     .notice = ignore_notice,
                                     .deliver = accept};
    text out = {0};
    error err;
    /* Doubling a coefficient can take it past a limit. */
    if (export_problem(p, request.format, ignore_notice, &out, &err) &&
        !foreign_read(file_fill(&file, text_span(&out).text, out.length), &request, &err))
        require(strstr(err.message, "overflow") != NULL, err.message);
    text_free(&out);
}

static bool deliver(problem *p, const char *format, error *err)
{
    if (p->n <= MOST_VARIABLES && p->constraint_count <= MOST_VARIABLES) {
        check_copy(p);
        check_export(p);
    }
    return accept(p, format, err);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static memory_file file;
    if (size == 0)
        return 0;
    size_t format = 0;
    while (foreign_format_names[format] != NULL && format < (data[0] & 31U))
        format++;
    const foreign_request request = {.format = foreign_format_names[format],
                                     .meaning =
                                         (entry_meaning)((data[0] >> 5) % (MEANING_CLIQUE + 1)),
                                     .at_most = -1,
                                     .notice = ignore_notice,
                                     .deliver = deliver};
    const char *const path = file_fill(&file, data + 1, size - 1);
    error err = {{0}};
    input_size = size;
    require(foreign_read(path, &request, &err) || strncmp(err.message, path, strlen(path)) == 0,
            "a refusal names the file");
    return 0;
}
