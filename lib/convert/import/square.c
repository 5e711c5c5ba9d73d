#include "convert/import/square.h"

#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "core/base/memory.h"

bool square_start(square_matrix *s, const import *job, imported_model *model, int32_t n, error *err)
{
    *s = (square_matrix){.model = model, .folds = !meaning_is_graph(job->request->meaning)};
    model->n = n;
    return NEW(s->cursors, n, err);
}

/* Adds the entry of the present row in column j to the term of row j. */
static bool fold(square_matrix *s, int32_t j, double value, error *err)
{
    const form *const f = &s->model->function;
    size_t at = s->cursors[j];
    while (at < f->count && f->terms[at].i == j && f->terms[at].j < s->rows)
        at++;
    s->cursors[j] = at;
    if (at == f->count || f->terms[at].i != j || f->terms[at].j != s->rows)
        return form_add(&s->unmatched, j, s->rows, value, err);
    f->terms[at].value += value;
    return true;
}

bool square_add_row(square_matrix *s, const double *entries, error *err)
{
    form *const f = &s->model->function;
    const int32_t i = s->rows, n = s->model->n, first = s->folds ? i : 0;
    assert(i < n);
    for (int32_t j = 0; j < first; j++)
        if (entries[j] != 0 && !fold(s, j, entries[j], err))
            return false;
    if (!RESERVE(f->terms, f->capacity, f->count + (size_t)(n - first), err))
        return false;
    s->cursors[i] = f->count;
    for (int32_t j = first; j < n; j++) {
        f->terms[f->count] = (term){i, j, entries[j]};
        f->count += entries[j] != 0;
    }
    s->rows++;
    return true;
}

/* They came in the order of their second variable, so one counting pass sorts them. */
static bool append_unmatched(square_matrix *s, error *err)
{
    form *const f = &s->model->function;
    const form *const more = &s->unmatched;
    size_t *const places = s->cursors;
    if (more->count == 0)
        return true;
    if (!RESERVE(f->terms, f->capacity, f->count + more->count, err))
        return false;
    memset(places, 0, (size_t)s->rows * sizeof *places);
    for (size_t k = 0; k < more->count; k++)
        places[more->terms[k].i]++;
    for (int32_t i = 0; i < s->rows; i++) {
        const size_t count = places[i];
        places[i] = f->count;
        f->count += count;
    }
    for (size_t k = 0; k < more->count; k++)
        f->terms[places[more->terms[k].i]++] = more->terms[k];
    return true;
}

bool square_finish(square_matrix *s, const import *job, error *err)
{
    assert(s->rows == s->model->n);
    if (!append_unmatched(s, err))
        return false;
    return (s->folds ? meaning_apply : matrix_apply)(job, meaning_chosen(job), s->model, err);
}

void square_free(square_matrix *s)
{
    free(s->cursors);
    form_free(&s->unmatched);
}
