/* The formats that list the entries of a matrix or the edges of a graph. */
#include "convert/export/quote.h"
#include "convert/export/writer.h"

#include "core/base/number.h"

#include <stdlib.h>

/* Its text is then about a gigabyte. */
enum { MAX_DENSE_VARIABLES = 20000 };

static void put_offset(const export_job *job, char mark)
{
    if (job->function.offset != 0)
        text_format(job->out, "%c offset : %s\n", mark, SHOW(job->function.offset));
}

static void put_zeros(text *out, long count)
{
    while (count-- > 0)
        text_add(out, "0");
}

/* dimod skips a line whose number has an exponent. */
static void put_positional(text *out, double value)
{
    number_text shown = number_show(value);
    char *const exponent = strchr(shown.text, 'e');
    if (exponent == NULL) {
        put_word(out, span_of(shown.text));
        return;
    }
    const long power = strtol(exponent + 1, NULL, 10);
    const char *const first = shown.text + (value < 0);
    const span more =
        first[1] == '.' ? (span){first + 2, (size_t)(exponent - first - 2)} : span_of("");
    put_word(out, span_of(value < 0 ? "-" : ""));
    text_add(out, power < 0 ? "0." : "");
    put_zeros(out, -power - 1);
    text_add_span(out, (span){first, 1});
    const size_t whole = power >= 0 && (size_t)power < more.length ? (size_t)power : more.length;
    text_add_span(out, (span){more.text, whole});
    put_zeros(out, power - (long)whole);
    text_add(out, power < 0 ? "" : whole < more.length ? "." : ".0");
    text_add_span(out, span_after(more, whole));
}

static void put_coo_entry(const export_job *job, int32_t i, int32_t j, double value)
{
    put_int(job->out, i);
    put_int(job->out, j);
    put_positional(job->out, value);
    text_add(job->out, "\n");
}

static void put_qbsolv_entry(const export_job *job, int32_t i, int32_t j, double value)
{
    put_triple(job->out, i, j, value);
}

static void put_csv_entry(const export_job *job, int32_t i, int32_t j, double value)
{
    const int32_t ends[] = {i, j};
    for (size_t k = 0; k < 2; k++) {
        if (job->labels.count > 0)
            quote_csv_name(job->out, names_at(&job->labels, ends[k]));
        else
            text_add(job->out, SHOW(ends[k]));
        text_add(job->out, ",");
    }
    text_add(job->out, SHOW(value));
    text_add(job->out, "\n");
}

/* Every variable has a linear term, or readers would lose or renumber it. Then come the pairs. */
static void put_all(const export_job *job,
                    void (*put)(const export_job *, int32_t, int32_t, double))
{
    const form *const f = &job->function;
    size_t next = 0;
    for (int32_t i = 0; i < job->n; i++)
        put(job, i, i, linear_term(f, i, &next));
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i != f->terms[k].j)
            put(job, f->terms[k].i, f->terms[k].j, f->terms[k].value);
}

bool write_coo(export_job *job, error *err)
{
    (void)err;
    text_format(job->out, "# vartype=%s\n", job->spin ? "SPIN" : "BINARY");
    put_offset(job, '#');
    put_all(job, put_coo_entry);
    return true;
}

bool write_qbsolv(export_job *job, error *err)
{
    (void)err;
    put_offset(job, 'c');
    text_format(job->out, "p qubo 0 %d %d %zu\n", job->n, job->n,
                job->function.count - form_count_linear(&job->function));
    put_all(job, put_qbsolv_entry);
    return true;
}

static bool need_variables(const export_job *job, error *err)
{
    return job->n > 0 ||
           FAIL_IN(job->p, NULL, err, "%s cannot hold a model without variables; write bqm or lp",
                   job->format);
}

bool write_csv(export_job *job, error *err)
{
    text_add(job->out, "first,second,value\n");
    put_all(job, put_csv_entry);
    return need_variables(job, err);
}

static void put_counted(const export_job *job, double pair_factor)
{
    for (size_t k = 0; k < job->function.count; k++) {
        const term t = job->function.terms[k];
        put_triple(job->out, t.i + 1, t.j + 1, t.i == t.j ? t.value : pair_factor * t.value);
    }
}

bool write_sparse(export_job *job, error *err)
{
    (void)err;
    put_offset(job, '#');
    text_format(job->out, "%d %zu\n", job->n, job->function.count);
    put_counted(job, 0.5);
    return true;
}

bool write_mtx(export_job *job, error *err)
{
    (void)err;
    text_add(job->out, "%%MatrixMarket matrix coordinate real general\n");
    put_offset(job, '%');
    text_format(job->out, "%d %d %zu\n", job->n, job->n, job->function.count);
    put_counted(job, 1);
    return true;
}

/* A coupling J is an edge of weight -2J. A field h is one of weight 2h to a vertex with spin -1. */
bool write_maxcut(export_job *job, error *err)
{
    (void)err;
    const bool fields = form_count_linear(&job->function) > 0;
    if (fields)
        job->notice("maxcut cannot hold linear terms, so vertex %d is added, and its side of a cut "
                    "is 0; read cuts with qread --solutions FILE --variables cut",
                    job->n + 1);
    text_format(job->out, "%d %zu\n", job->n + fields, job->function.count);
    for (size_t k = 0; k < job->function.count; k++) {
        const term t = job->function.terms[k];
        put_triple(job->out, t.i + 1, (t.i == t.j ? job->n : t.j) + 1,
                   (t.i == t.j ? 2 : -2) * t.value);
    }
    return true;
}

bool write_dense(export_job *job, error *err)
{
    const form *const f = &job->function;
    if (job->n > MAX_DENSE_VARIABLES)
        return FAIL_IN(job->p, NULL, err,
                       "a dense matrix of %d variables is past the limit of %d; write mtx", job->n,
                       MAX_DENSE_VARIABLES);
    size_t next = 0;
    for (int32_t i = 0; i < job->n && !job->out->failed; i++) {
        for (int32_t j = 0; j < job->n; j++) {
            const bool stored = next < f->count && f->terms[next].i == i && f->terms[next].j == j;
            put_number(job->out, stored ? f->terms[next++].value : 0);
        }
        text_add(job->out, "\n");
    }
    return need_variables(job, err);
}
