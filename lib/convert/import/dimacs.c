/* DIMACS graphs: "p edge n m", and m lines "e i j" with vertices from 1 and perhaps a weight. */
#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "convert/import/scanner.h"

#include <inttypes.h>

typedef struct {
    int64_t promised, header_line;
    int64_t vertex_lines;
} graph_header;

static bool read_problem_line(scanner *s, graph_header *header, imported_model *model, error *err)
{
    const span kind = span_take_word(&s->rest);
    if (header->header_line != 0)
        return FAIL_HERE(s->in, err, "a second \"p\" line; a file holds one graph");
    if (!span_among(kind, DIMACS_GRAPH_WORDS))
        return FAIL_HERE(s->in, err, "expected \"p edge\" or \"p col\", found \"p %.*s\"",
                         SPAN_SHOWN(kind));
    int64_t n = 0;
    if (!scan_int(s, "the number of vertices", 0, MAX_VARIABLES, &n, err) ||
        !scan_int(s, "the number of edges", 0, INT64_MAX, &header->promised, err))
        return false;
    model->n = (int32_t)n;
    header->header_line = model->largest_line = s->in->number;
    return scan_line_end(s, err);
}

static bool read_edge(scanner *s, imported_model *model, error *err)
{
    int64_t i = 0, j = 0;
    double weight = 1;
    if (!scan_int(s, "a vertex", 1, model->n, &i, err) ||
        !scan_int(s, "a vertex", 1, model->n, &j, err))
        return false;
    if (scan_has_word(s) && !scan_number(s, "a weight", &weight, err))
        return false;
    return scan_line_end(s, err) &&
           form_add(&model->function, (int32_t)i - 1, (int32_t)j - 1, weight, err);
}

static bool read_lines(scanner *s, graph_header *header, imported_model *model, error *err)
{
    for (;;) {
        if (!lines_next(s->in, &s->rest, err))
            return false;
        if (scan_at_end(s))
            return header->header_line != 0 ||
                   FAIL_AT(err, s->in->name, 1, "found no line \"p edge n m\"; check --format");
        if (strchr("cC#%", s->rest.text[0]) != NULL)
            continue;
        const span kind = span_take_word(&s->rest);
        bool ok = true;
        if (span_is_any_case(kind, "p"))
            ok = read_problem_line(s, header, model, err);
        else if (header->header_line == 0)
            ok = FAIL_HERE(s->in, err, "expected \"p edge n m\", found \"%.*s\"", SPAN_SHOWN(kind));
        else if (span_is_any_case(kind, "e"))
            ok = read_edge(s, model, err);
        else if (span_among(kind, "n d v x"))
            header->vertex_lines += span_is_any_case(kind, "n");
        else
            ok = FAIL_HERE(s->in, err, "expected an edge \"e i j\", found \"%.*s\"",
                           SPAN_SHOWN(kind));
        if (!ok)
            return false;
    }
}

/* Some files list each edge both ways, and some count it both ways. */
static bool check_count(const import *job, const graph_header *header, imported_model *model,
                        error *err)
{
    const int64_t listed = (int64_t)model->function.count;
    if (!graph_drop_repeats(job, model, err))
        return false;
    const int64_t distinct = (int64_t)model->function.count;
    if (header->promised == listed || header->promised == distinct)
        return true;
    if (header->promised != 2 * distinct)
        return FAIL_HERE(&job->in, err,
                         "the file has %" PRId64 " edges, but line %" PRId64 " promises %" PRId64
                         "; it is cut short, or the count is wrong",
                         listed, header->header_line, header->promised);
    job->request->notice("%s:%" PRId64 ": the count is twice the %" PRId64
                         " edges listed; taken to count each both ways",
                         job->in.name, header->header_line, distinct);
    return true;
}

bool read_dimacs(import *job, error *err)
{
    scanner s = scanner_start(job, "");
    graph_header header = {0};
    imported_model model = {0};
    entry_meaning meaning = MEANING_UNSAID;
    bool ok = read_lines(&s, &header, &model, err);
    ok = ok && check_count(job, &header, &model, err);
    ok = ok && graph_meaning_chosen(job, header.header_line, &meaning, err);
    ok = ok && graph_name_vertices(job, &model, err);
    if (ok && header.vertex_lines > 0)
        job->request->notice("%s: ignored the %" PRId64 " lines \"n\" that weigh the vertices",
                             job->in.name, header.vertex_lines);
    ok = ok && meaning_apply(job, meaning, &model, err);
    ok = ok && import_deliver(job, &model, err);
    imported_free(&model);
    return ok;
}
