/* Tells a format by its keywords. Files of bare numbers and names are left to shape.c. */
#include "convert/import/import.h"
#include "convert/import/lp_tokens.h"
#include "convert/import/mps_lines.h"
#include "convert/import/printed.h"

#include "core/base/memory.h"

enum { HEAD_BYTES = 1 << 16, MOST_HEAD_BYTES = 1 << 24, DATA_LINES = 3 };

/* The start of a file. */
typedef struct {
    span all;
    span lines[DATA_LINES]; /* the first that no format takes for comments */
    size_t count;
    int64_t first_number;
    const char *marked; /* the format that a comment or a header line gives away */
} file_head;

static const char *format_marked_by(span line)
{
    if (span_starts_any_case(line, "%%MatrixMarket") || span_starts_any_case(line, "%MatrixMarket"))
        return "mtx";
    if (line.text[0] == '*' && span_mentions_any_case(line, "#variable="))
        return "opb";
    if (line.text[0] == '#' && span_mentions_any_case(line, "vartype"))
        return "coo";
    if (strchr("#c", line.text[0]) != NULL && (span_mentions_any_case(line, " ObjectiveOffset ") ||
                                               span_mentions(line, "Vars Non-zeros")))
        return "qs";
    if (!span_is_any_case(span_take_word(&line), "p"))
        return NULL;
    const span kind = span_take_word(&line), size = span_take_word(&line);
    if (span_is_any_case(kind, "qubo"))
        return "qbsolv";
    const bool counts = size.length > 0 && span_take_word(&line).length > 0;
    return counts && span_among(kind, DIMACS_GRAPH_WORDS) ? "dimacs" : NULL;
}

static void scan_head(file_head *head)
{
    span rest = head->all;
    for (int64_t number = 1; rest.text != NULL; number++) {
        const span line = line_clean(span_take_until(&rest, '\n'));
        if (line.length == 0)
            continue;
        if (head->marked == NULL)
            head->marked = format_marked_by(line);
        if (strchr("#%!\\*", line.text[0]) == NULL && head->count < DATA_LINES) {
            head->first_number = head->count == 0 ? number : head->first_number;
            head->lines[head->count++] = line;
        }
    }
}

/* Comments can be long, so the head grows until it has something else. */
static bool peek_head(import *job, file_head *head, error *err)
{
    for (size_t wanted = HEAD_BYTES;; wanted *= 4) {
        *head = (file_head){.lines = {{"", 0}, {"", 0}, {"", 0}}};
        if (!lines_peek(&job->in, wanted, &head->all, err))
            return false;
        scan_head(head);
        if (head->count > 0 || job->in.drained || wanted >= MOST_HEAD_BYTES)
            return true;
    }
}

static bool detect_json(import *job, const file_head *head, error *err)
{
    static const struct {
        const char *key, *format;
    } keys[] = {
        {"\"variable_ids\"", "bqpjson"},
        {"\"variable_domain\"", "bqpjson"},
        {"_terms\"", "bqpjson"},
        {"_schema\"", "bqm"},
        {"\"variable_labels\"", "bqm"},
        {"_biases\"", "bqm"},
        {"\"sample_data\"", "bqm"},
        {"\"quadratic_head\"", "bqm"},
        {"_schema'", "bqm"},
    };
    const char *earliest = NULL;
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        const char *const at =
            memmem(head->all.text, head->all.length, keys[k].key, strlen(keys[k].key));
        if (at != NULL && (earliest == NULL || at < earliest)) {
            earliest = at;
            job->format = keys[k].format;
        }
    }
    if (earliest == NULL && printed_is_dict(printed_start(job, head->all)))
        job->format = "dict";
    if (job->format == NULL && span_mentions(head->all, "\"multigraph\""))
        return FAIL_AT(err, job->in.name, head->first_number,
                       "this is a graph in networkx's JSON; write it with networkx.write_edgelist");
    return job->format != NULL ||
           FAIL_AT(err, job->in.name, head->first_number,
                   "this JSON has the keys of no known model; choose --format bqm (dimod's "
                   "to_serializable) or bqpjson, or write a dict of pairs with print");
}

static span first_word(span line)
{
    return span_take_word(&line);
}

static bool is_mps(const file_head *head)
{
    const mps_section first = mps_heading(head->lines[0]);
    if (first == MPS_START || first > MPS_ROWS)
        return false;
    return first == MPS_OBJSENSE || first == MPS_OBJNAME ||
           (first == MPS_ROWS ? head->lines[0].length == strlen("ROWS")
                              : mps_heading(head->lines[1]) != MPS_START ||
                                    mps_heading(head->lines[2]) != MPS_START);
}

static bool is_opb(const file_head *head)
{
    const span line = head->lines[0];
    if (span_starts_any_case(line, "min:") || span_starts_any_case(line, "max:"))
        return span_holds(head->all, ';') || line.length > HEAD_BYTES / 2;
    return line.length > 0 && line.text[line.length - 1] == ';' && span_holds(line, '=') &&
           strchr("+-0123456789", line.text[0]) != NULL;
}

/* A table's title or first name may be "max" or "min", but it has no sums, labels or relations. */
static bool is_lp(const file_head *head)
{
    const span line = head->lines[0];
    return lp_opens_file(line) &&
           (line.length == first_word(line).length || span_holds(head->all, ':') ||
            span_mentions(head->all, "+ ") || span_mentions_any_case(head->all, "\nend") ||
            span_holds(head->all, '<') || span_holds(head->all, '>'));
}

static const char *format_by_keywords(const file_head *head)
{
    if (is_qplib_type(first_word(head->lines[1])) &&
        span_among(first_word(head->lines[2]), "minimize minimise maximize maximise"))
        return "qplib";
    if (is_tsplib(head->lines[0], head->all))
        return "tsplib";
    return is_mps(head) ? "mps" : is_opb(head) ? "opb" : is_lp(head) ? "lp" : NULL;
}

#define GRAPH_REMEDY(kind)                                                         \
    "run: python3 -c 'import sys, networkx as nx; nx.write_edgelist(nx.read_" kind \
    "(sys.argv[1]), sys.stdout.buffer, delimiter=\"\\t\")' FILE | qread --as maxcut"

static bool refuse_graph_markup(const import *job, const file_head *head, error *err)
{
    const bool xml = head->count > 0 && head->lines[0].text[0] == '<';
    const char *const refusal = xml && span_mentions(head->all, "<graphml")
                                    ? "GraphML, which is not read; " GRAPH_REMEDY("graphml")
                                : xml && span_mentions(head->all, "<gexf")
                                    ? "GEXF, which is not read; " GRAPH_REMEDY("gexf")
                                : span_is(head->lines[0], "graph [")
                                    ? "GML, which is not read; " GRAPH_REMEDY("gml")
                                : xml && span_mentions(head->all, "<CPLEXSolution")
                                    ? "a solution of CPLEX; give it after --solutions"
                                    : NULL;
    return refusal == NULL || FAIL_AT(err, job->in.name, head->first_number, "this is %s", refusal);
}

/* Of a file without keywords. */
static bool detect_by_numbers(import *job, int64_t line, error *err)
{
    span head;
    bool found = false;
    lines_tidy(&job->in);
    if (!lines_peek(&job->in, 0, &head, err) || !detect_qaplib(job, head, &found, err))
        return false;
    job->format = found ? "qaplib" : "edges";
    if (!found && !detect_edges(job, &found, err))
        return false;
    return found || detect_by_shape(job, line, err);
}

bool detect_format(import *job, error *err)
{
    file_head head;
    if (!peek_head(job, &head, err))
        return false;
    if (job->in.has_nul)
        return FAIL_AT(err, job->in.name, 1,
                       "found a NUL byte; this is not a text file, or it is damaged");
    if (span_is(first_word(head.lines[0]), "qst") && head.lines[0].length <= strlen("qst 99")) {
        job->format = FORMAT_STREAM;
        return true;
    }
    if (head.count > 0 && head.lines[0].text[0] == '{')
        return detect_json(job, &head, err);
    if (!refuse_graph_markup(job, &head, err))
        return false;
    const python_reader printed = printed_start(job, head.all);
    job->format = printed_is_matrix(printed) ? "dense"
                  : printed_is_dict(printed) ? "dict"
                  : head.marked != NULL      ? head.marked
                                             : format_by_keywords(&head);
    if (job->format != NULL)
        return true;
    if (head.count == 0)
        return FAIL_AT(err, job->in.name, 1, "the file is empty, or has only comments");
    return detect_by_numbers(job, head.first_number, err);
}
