#include "convert/import/meaning.h"

#include "convert/import/graph.h"
#include "core/base/number.h"
#include "core/model/change.h"

const char *const foreign_meaning_names[] = {"qubo",   "ising", "maxcut", "independent-set",
                                             "clique", NULL};

entry_meaning meaning_chosen(const import *job)
{
    if (job->request->meaning != MEANING_UNSAID)
        return job->request->meaning;
    job->request->notice(
        "%s: read as a QUBO in 0/1 variables; choose with --as qubo, ising or maxcut",
        job->in.name);
    return MEANING_QUBO;
}

static bool expand_edges(const import *job, imported_model *model, error *err)
{
    size_t loops = 0;
    for (size_t k = 0; k < model->function.count; k++) {
        term *const t = &model->function.terms[k];
        loops += t->i == t->j && t->value != 0;
        t->value = t->i == t->j ? 0 : t->value;
    }
    if (loops > 0)
        job->request->notice("%s: ignored %zu loops, which no cut holds; if they are linear terms, "
                             "the file is a QUBO and not a graph",
                             job->in.name, loops);
    model->sense = SENSE_MAX;
    model->sense_source = SENSE_OF_FORMAT;
    return form_change_variables(&model->function, model->n, EDGES_TO_BITS, err);
}

bool meaning_apply(const import *job, entry_meaning meaning, imported_model *model, error *err)
{
    if (meaning_is_vertex_set(meaning))
        return graph_to_vertex_set(job, meaning, model, err);
    if (meaning != MEANING_ISING && meaning != MEANING_MAXCUT)
        return true;
    model->domain = DOMAIN_SPIN;
    return meaning == MEANING_MAXCUT
               ? expand_edges(job, model, err)
               : form_change_variables(&model->function, model->n, SPINS_TO_BITS, err);
}

bool matrix_add(form *entries, int32_t row, int32_t column, double value, error *err)
{
    if (!form_add(entries, row, column, value, err))
        return false;
    entries->terms[entries->count - 1] = (term){row, column, value};
    return true;
}

static bool refuse_directed(const import *job, const imported_model *model, const term *t,
                            error *err)
{
    return FAIL_AT(err, job->in.name, model->largest_line,
                   "row %d, column %d has %s and its mirror image has %s; a graph's matrix is "
                   "symmetric or triangular",
                   t->i + 1, t->j + 1, SHOW(t[-1].value), SHOW(t->value));
}

bool matrix_apply(const import *job, entry_meaning meaning, imported_model *model, error *err)
{
    form *const f = &model->function;
    const bool graph = meaning_is_graph(meaning);
    if (graph && !form_normalise(f, err))
        return false;
    form_drop_zeros(f);
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i > f->terms[k].j)
            f->terms[k] = (term){f->terms[k].j, f->terms[k].i, f->terms[k].value};
    if (!(graph ? form_sort : form_normalise)(f, err))
        return false;
    for (size_t k = 1; graph && k < f->count; k++) {
        term *const t = &f->terms[k];
        if (t->i != t[-1].i || t->j != t[-1].j)
            continue;
        if (t->value != t[-1].value)
            return refuse_directed(job, model, t, err);
        t->value = 0;
    }
    form_drop_zeros(f);
    return meaning_apply(job, meaning, model, err);
}
