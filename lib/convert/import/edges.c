/* Edge lists as networkx and pandas write them: two vertices, and then nothing, a weight, or a dict
 * of attributes. An edge without a weight has the weight 1. */
#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "convert/import/tables.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"
#include "core/io/python.h"

#include <inttypes.h>

typedef struct {
    import *job;
    imported_model model;
    text word;
    double weight;
    bool weighted, other_attributes; /* some edge has such */
} edge_reader;

static bool read_attribute(python_reader *py, void *context, error *err)
{
    edge_reader *const r = context;
    label_kind kind = LABEL_STRING;
    r->word.length = 0;
    if (!python_label(py, &r->word, &kind, err) || !python_expect(py, ':', err))
        return false;
    const bool weight = span_is(text_span(&r->word), "weight");
    r->weighted |= weight;
    r->other_attributes |= !weight;
    return weight ? python_number(py, &r->weight, err) : python_skip(py, err);
}

/* The separator ' ' stands for any blanks. A vertex of a grid is a tuple. */
static bool read_vertex(python_reader *py, edge_reader *r, char separator, int32_t *index,
                        error *err)
{
    label_kind kind = LABEL_STRING;
    r->word.length = 0;
    if (python_peek(py) == '(') {
        if (!python_label(py, &r->word, &kind, err))
            return false;
    } else {
        span name = {py->rest.text, 0};
        for (; name.length < py->rest.length && name.text[name.length] != separator; name.length++)
            if (separator == ' ' && is_blank(name.text[name.length]))
                break;
        text_add_span(&r->word, span_trim(name));
        py->rest = span_after(py->rest, name.length);
    }
    if (!is_blank(separator))
        python_take(py, separator);
    const span name = text_span(&r->word);
    int32_t number = 0;
    if (name.length == 0 || name.text[0] == '{')
        return FAIL_PYTHON(py, err, "expected two vertices");
    return text_check(&r->word, err) &&
           imported_variable(&r->model, &r->job->in, name, index, err) &&
           (kind != LABEL_TUPLE || names_add(&r->model.tuples, name, &number, err));
}

static char separator_of(span line)
{
    const char *const brace = memchr(line.text, '{', line.length);
    const char *const after_tuple = memchr(line.text, ')', line.length);
    const char mark = brace != NULL && brace > line.text ? brace[-1]
                      : after_tuple != NULL              ? after_tuple[1]
                                                         : ' ';
    return mark != '\0' && strchr(",;|\t", mark) != NULL ? mark : ' ';
}

static bool read_printed_edge(edge_reader *r, span line, error *err)
{
    python_reader py = {.rest = line, .file = r->job->in.name, .line = r->job->in.number};
    const char separator = separator_of(line);
    int32_t i = 0, j = 0;
    if (!read_vertex(&py, r, separator, &i, err) || !read_vertex(&py, r, separator, &j, err))
        return false;
    r->weight = 1;
    if (python_take(&py, '{')) {
        if (!python_items(&py, '}', read_attribute, r, err))
            return false;
    } else if (span_holds(py.rest, '{')) {
        return FAIL_PYTHON(&py, err,
                           "more than two names precede the attributes; if names have blanks, "
                           "write the list with delimiter=\"\\t\"");
    } else if (python_peek(&py) != '\0' && !python_number(&py, &r->weight, err)) {
        return false;
    }
    if (python_peek(&py) != '\0')
        return python_expected(&py, "the end of the line", err);
    return form_add(&r->model.function, i, j, r->weight, err);
}

static bool read_printed_edges(edge_reader *r, error *err)
{
    for (;;) {
        span line;
        if (!lines_next(&r->job->in, &line, err))
            return false;
        if (line.text == NULL)
            break;
        if (line.text[0] != '#' && !read_printed_edge(r, line, err))
            return false;
    }
    if (r->other_attributes && !r->weighted)
        r->job->request->notice("%s: no edge has the attribute \"weight\", so each weighs 1",
                                r->job->in.name);
    return true;
}

/* Whether the first line with content has attributes, or starts with two tuples. */
static bool is_printed(span head)
{
    span line = {"", 0};
    while (head.text != NULL && (line.length == 0 || line.text[0] == '#'))
        line = line_clean(span_take_until(&head, '\n'));
    if (line.length < strlen("a b {}") || line.text[0] == '#')
        return false;
    if (line.text[0] == '(')
        return span_mentions(line, ") (") || span_mentions(line, "),(") ||
               span_mentions(line, ")\t(") || span_mentions(line, " {");
    const char *const brace = memchr(line.text, '{', line.length);
    return brace != NULL && brace > line.text && strchr(" \t,;|", brace[-1]) != NULL &&
           (brace[1] == '}' || brace[1] == '\'');
}

static bool read_table_edge(cell_reader *cells, const list_layout *layout, imported_model *model,
                            error *err)
{
    int32_t i = 0, j = 0;
    double weight = 1;
    if (cells->row.count > layout->width)
        return FAIL_HERE(cells->in, err,
                         "expected two vertices and perhaps a weight, found %zu cells",
                         cells->row.count);
    if (!list_read_name(cells, layout->ends[0], model, &i, err) ||
        !list_read_name(cells, layout->ends[1], model, &j, err))
        return false;
    if (layout->value < cells->row.count && !cells_number(cells, layout->value, &weight, err))
        return false;
    return form_add(&model->function, i, j, weight, err);
}

static bool read_table_edges(edge_reader *r, error *err)
{
    const import *const job = r->job;
    list_layout layout = PLAIN_LIST;
    numbered_header numbered = HEADER_ABSENT;
    cell_reader cells = {0};
    bool ok = list_find_numbered_header(&r->job->in, &numbered, err);
    ok = ok && cells_open(&cells, &r->job->in, err);
    ok = ok && cells_next(&cells, err);
    if (ok && numbered == HEADER_POSSIBLE)
        job->request->notice("%s:%" PRId64 ": read as an edge; if it is the header that pandas "
                             "writes, save with header=False",
                             job->in.name, job->in.number);
    if (ok && cells.row.count > 0 &&
        (numbered == HEADER_CERTAIN || edge_layout_of(&cells.row, &layout)))
        ok = cells_next(&cells, err);
    while (ok && cells.row.count > 0)
        ok = read_table_edge(&cells, &layout, &r->model, err) && cells_next(&cells, err);
    ok = ok && cells_check_decimals(&cells, err);
    cells_close(&cells);
    return ok;
}

/* networkx counts each of a multigraph's edges in a cut, and both directions of a digraph's. */
static bool mention_repeats(const import *job, form *edges, error *err)
{
    if (!form_sort(edges, err))
        return false;
    size_t repeats = 0;
    for (size_t k = 1; k < edges->count; k++)
        repeats += edges->terms[k].i == edges->terms[k - 1].i &&
                   edges->terms[k].j == edges->terms[k - 1].j;
    if (repeats > 0)
        job->request->notice("%s: %zu edges repeat earlier ones, and their weights add",
                             job->in.name, repeats);
    return true;
}

bool read_edges(import *job, error *err)
{
    enum { HEAD_BYTES = 1 << 16 };
    edge_reader r = {.job = job, .model.largest_line = 1};
    entry_meaning meaning = MEANING_UNSAID;
    span head;
    bool ok = graph_meaning_chosen(job, 1, &meaning, err);
    ok = ok && lines_peek(&job->in, HEAD_BYTES, &head, err);
    ok = ok && (is_printed(head) ? read_printed_edges : read_table_edges)(&r, err);
    if (ok && r.model.n == 0)
        ok = FAIL_AT(err, job->in.name, 1, "found no edge; check --format");
    ok = ok && imported_order_by_number(&r.model, "", err);
    if (ok && meaning == MEANING_MAXCUT)
        ok = mention_repeats(job, &r.model.function, err);
    ok = ok && meaning_apply(job, meaning, &r.model, err);
    ok = ok && import_deliver(job, &r.model, err);
    imported_free(&r.model);
    text_free(&r.word);
    return ok;
}

/* The first rows of a table. */
typedef struct {
    size_t rows, pairs, triples, reals;
    bool titled;       /* with "source" and "target", or the like, and no weight */
    bool certain;      /* those titles are words, and not the numbers of pandas */
    double last[3][3]; /* the last three rows, with 1 for a name */
    bool headed;       /* the first row could be titles */
} edge_survey;

static void note_row(edge_survey *s, const cell_row *row)
{
    list_layout layout = {0};
    if (s->rows++ == 0) {
        s->titled = edge_layout_of(row, &layout) && layout.value == SIZE_MAX &&
                    layout.width == 2U + layout.indexed;
        s->certain = layout.certain;
        s->headed = row->cells[0].length == 0 || !cell_is_number(row->cells[0]);
    }
    s->pairs += row->count == 2;
    s->triples += row->count == 3;
    memmove(s->last[0], s->last[1], 2 * sizeof s->last[0]);
    for (size_t k = 0; k < 3; k++) {
        if (k >= row->count || !cell_parse(row->cells[k], &s->last[2][k]))
            s->last[2][k] = 1;
        s->reals += k < 2 && (s->last[2][k] < 0 || !is_whole(s->last[2][k]));
    }
}

/* Whether three rows of three could be the matrix of a graph. */
static bool could_be_matrix(const edge_survey *s)
{
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = 0; j < i; j++) {
            const double below = s->last[i][j], above = s->last[j][i];
            if (below != above && below != 0 && above != 0)
                return false;
        }
    }
    return true;
}

bool detect_edges(import *job, bool *found, error *err)
{
    const bool graph = meaning_is_graph(job->request->meaning);
    span start;
    table_head head;
    if (!lines_peek(&job->in, 0, &start, err))
        return false;
    *found = is_printed(start) || (graph && import_has_extension(job, ".edgelist"));
    if (*found || !cells_peek(&job->in, &head, err))
        return *found;
    edge_survey s = {0};
    cell_row row = {0};
    bool ok = head_next(&head, &row, err);
    for (; ok && row.count > 0; ok = head_next(&head, &row, err))
        note_row(&s, &row);
    row_free(&row);
    if (s.reals > 0 || s.rows < 2)
        return ok;
    /* The matrix of a graph of two vertices has zeros on its diagonal. */
    if (s.titled)
        *found = s.rows != 3 || (graph && s.certain);
    else if (s.pairs == s.rows)
        *found = graph && (s.rows > 3 || s.last[1][0] != 0 || s.last[2][1] != 0);
    else
        *found = graph && s.rows == 3 && s.triples == 3 && !s.headed && !could_be_matrix(&s);
    return ok;
}
