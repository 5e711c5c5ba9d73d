#include "convert/import/graph.h"

#include "core/base/number.h"

#include <inttypes.h>
#include <stdio.h>

bool graph_meaning_chosen(const import *job, int64_t line, entry_meaning *meaning, error *err)
{
    *meaning = job->request->meaning;
    if (*meaning == MEANING_UNSAID) {
        *meaning = import_has_extension(job, ".clq")   ? MEANING_CLIQUE
                   : import_has_extension(job, ".mis") ? MEANING_INDEPENDENT_SET
                                                       : MEANING_UNSAID;
        if (*meaning != MEANING_UNSAID)
            job->request->notice("%s: read --as %s because of the extension", job->in.name,
                                 foreign_meaning_names[*meaning - 1]);
    }
    return meaning_is_graph(*meaning) ||
           FAIL_AT(err, job->in.name, line,
                   "this is a graph; say what to find in it, with --as maxcut, independent-set or "
                   "clique");
}

/* As the file calls it. */
static void add_vertex(text *out, const imported_model *model, int32_t i, int32_t base)
{
    enum { LONGEST_LABEL = 100 };
    if (model->names.count > 0 && names_at(&model->names, i).length <= LONGEST_LABEL)
        text_add_span(out, names_at(&model->names, i));
    else
        text_format(out, "%d", i + base);
}

static bool refuse_weights(const import *job, const imported_model *model, const term *first,
                           const term *second, error *err)
{
    text ends = {0};
    add_vertex(&ends, model, first->i, 1);
    text_add(&ends, " ");
    add_vertex(&ends, model, first->j, 1);
    if (text_check(&ends, err))
        (void)FAIL_AT(err, job->in.name, model->largest_line,
                      "the edge %s is listed with the weights %s and %s; list each edge once",
                      ends.data, SHOW(first->value), SHOW(second->value));
    text_free(&ends);
    return false;
}

bool graph_drop_repeats(const import *job, imported_model *model, error *err)
{
    form *const f = &model->function;
    if (!form_sort(f, err))
        return false;
    size_t kept = 0;
    for (size_t k = 0; k < f->count; k++) {
        const term *const t = &f->terms[k], *const last = &f->terms[kept > 0 ? kept - 1 : 0];
        if (kept == 0 || t->i != last->i || t->j != last->j)
            f->terms[kept++] = *t;
        else if (t->value != last->value)
            return refuse_weights(job, model, last, t, err);
    }
    f->count = kept;
    return true;
}

static bool check_mentions(const import *job, const imported_model *model, error *err)
{
    return model->names.count > 0 ||
           (size_t)model->n <= 2 * model->function.count + MAX_UNMENTIONED ||
           FAIL_AT(err, job->in.name, model->largest_line,
                   "more than %d of the %d vertices have no edge; check the count", MAX_UNMENTIONED,
                   model->n);
}

bool graph_name_vertices(const import *job, imported_model *model, error *err)
{
    assert(model->names.count == 0);
    if (!check_mentions(job, model, err))
        return false;
    for (int32_t i = 0, index = 0; i < model->n; i++) {
        char name[NUMBER_CAPACITY];
        snprintf(name, sizeof name, "v%d", i + 1);
        if (!names_add(&model->names, span_of(name), &index, err))
            return false;
    }
    return true;
}

static bool add_conflict(const import *job, imported_model *model, int32_t i, int32_t j, error *err)
{
    imported_row *const row = imported_add_row(model, &job->in, span_of("conflict_"), err);
    if (row == NULL)
        return false;
    add_vertex(&row->name, model, i, 0);
    text_add(&row->name, "_");
    add_vertex(&row->name, model, j, 0);
    row->upper = 1;
    return text_check(&row->name, err) && form_add(&row->sum, i, i, 1, err) &&
           form_add(&row->sum, j, j, 1, err);
}

/* The edges are sorted and distinct, without loops. */
static bool add_conflicts(const import *job, entry_meaning meaning, const form *edges,
                          imported_model *model, error *err)
{
    const int64_t n = model->n, listed = (int64_t)edges->count;
    const int64_t conflicts = meaning == MEANING_CLIQUE ? n * (n - 1) / 2 - listed : listed;
    if (conflicts > MAX_CONSTRAINTS)
        return FAIL_AT(err, job->in.name, model->largest_line,
                       "%" PRId64 " pairs of vertices conflict, and the limit is %d rows",
                       conflicts, MAX_CONSTRAINTS);
    for (size_t k = 0; meaning == MEANING_INDEPENDENT_SET && k < edges->count; k++)
        if (!add_conflict(job, model, edges->terms[k].i, edges->terms[k].j, err))
            return false;
    size_t next = 0;
    for (int32_t i = 0; meaning == MEANING_CLIQUE && i < n; i++) {
        for (int32_t j = i + 1; j < n; j++) {
            if (next < edges->count && edges->terms[next].i == i && edges->terms[next].j == j)
                next++;
            else if (!add_conflict(job, model, i, j, err))
                return false;
        }
    }
    return true;
}

static bool simplify(const import *job, form *edges, error *err)
{
    size_t loops = 0, weighted = 0;
    for (size_t k = 0; k < edges->count; k++) {
        term *const t = &edges->terms[k];
        loops += t->i == t->j;
        weighted += t->i != t->j && t->value != 1;
        t->value = t->i != t->j;
    }
    if (loops > 0)
        job->request->notice("%s: ignored %zu loops", job->in.name, loops);
    if (weighted > 0)
        job->request->notice("%s: ignored the weights of the edges", job->in.name);
    form_drop_zeros(edges);
    return form_normalise(edges, err);
}

bool graph_to_vertex_set(const import *job, entry_meaning meaning, imported_model *model,
                         error *err)
{
    assert(meaning_is_vertex_set(meaning));
    if (!check_mentions(job, model, err))
        return false;
    form edges = model->function;
    model->function = (form){0};
    model->sense = SENSE_MAX;
    model->sense_source = SENSE_OF_FORMAT;
    bool ok = simplify(job, &edges, err);
    ok = ok && add_conflicts(job, meaning, &edges, model, err);
    for (int32_t i = 0; ok && i < model->n; i++)
        ok = form_add(&model->function, i, i, 1, err);
    form_free(&edges);
    return ok;
}
