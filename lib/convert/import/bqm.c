/* dimod's BinaryQuadraticModel, as to_serializable() gives it. */
#include "convert/import/dimod.h"
#include "convert/import/meaning.h"

#include "core/base/memory.h"

typedef enum { BIASES, HEADS, TAILS, PARTS } pair_part;

static const char *const part_keys[PARTS] = {"quadratic_biases", "quadratic_head",
                                             "quadratic_tail"};

typedef struct {
    imported_model model; /* its function has the pairs, each of which comes in three parts */
    dimod_common common;
    form linear;
    size_t counts[PARTS];
    pair_part part;
    name_table keys;
} bqm_reader;

static bool read_linear(json_reader *j, void *context, error *err)
{
    form *const linear = context;
    double value = 0;
    if (linear->count == MAX_VARIABLES)
        return FAIL_HERE(j->in, err, "there are more variables than the limit of %d",
                         MAX_VARIABLES);
    return json_number(j, &value, err) &&
           form_add(linear, (int32_t)linear->count, (int32_t)linear->count, value, err);
}

static bool read_part(json_reader *j, void *context, error *err)
{
    bqm_reader *const r = context;
    form *const f = &r->model.function;
    if (r->counts[r->part] == f->count && !form_add(f, 0, 0, 0, err))
        return false;
    term *const t = &f->terms[r->counts[r->part]++];
    if (r->part == BIASES)
        return json_number(j, &t->value, err);
    int64_t index = 0;
    const bool ok = json_integer(j, 0, MAX_VARIABLES, &index, err);
    *(r->part == HEADS ? &t->i : &t->j) = (int32_t)index;
    return ok;
}

static bool read_member(json_reader *j, span key, void *context, error *err)
{
    bqm_reader *const r = context;
    if (!json_note_key(j, &r->keys, key, err))
        return false;
    if (span_is(key, "offset"))
        return json_number(j, &r->model.function.offset, err);
    if (span_is(key, "linear_biases"))
        return json_array(j, read_linear, &r->linear, err);
    for (r->part = BIASES; r->part < PARTS; r->part++)
        if (span_is(key, part_keys[r->part]))
            return json_array(j, read_part, r, err);
    return dimod_member(j, key, &r->common, err);
}

static bool check_arrays(const line_reader *in, const bqm_reader *r, error *err)
{
    if (r->linear.count != (size_t)r->model.n)
        return FAIL_HERE(in, err, "there are %d variable_labels but %zu linear_biases", r->model.n,
                         r->linear.count);
    for (pair_part part = HEADS; part < PARTS; part++)
        if (r->counts[part] != r->counts[BIASES])
            return FAIL_HERE(in, err, "there are %zu quadratic_biases but %s has %zu entries",
                             r->counts[BIASES], part_keys[part], r->counts[part]);
    return true;
}

static bool gather_terms(const line_reader *in, bqm_reader *r, error *err)
{
    form *const f = &r->model.function;
    for (size_t k = 0; k < f->count; k++) {
        term *const t = &f->terms[k];
        if (t->i > t->j)
            *t = (term){t->j, t->i, t->value};
        if (t->j >= r->model.n || t->i == t->j)
            return FAIL_HERE(
                in, err, "pair %zu joins positions %d and %d, which must differ and be below %d",
                k + 1, t->i, t->j, r->model.n);
    }
    for (int32_t i = 0; i < r->model.n; i++)
        if (!form_add(f, i, i, r->linear.terms[i].value, err))
            return false;
    return true;
}

bool read_bqm(import *job, error *err)
{
    bqm_reader r = {
        .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED, .largest_line = 1}};
    r.common = (dimod_common){.type = "BinaryQuadraticModel", .labels = &r.model};
    json_reader j = {.in = &job->in};
    bool ok = json_document(&j, read_member, &r, err);
    ok = ok && json_need_keys(&j, &r.keys,
                              "variable_labels variable_type offset linear_biases "
                              "quadratic_biases quadratic_head quadratic_tail",
                              err);
    ok = ok && check_arrays(&job->in, &r, err);
    ok = ok && gather_terms(&job->in, &r, err);
    ok = ok && imported_order_by_number(&r.model, "", err);
    ok = ok && meaning_apply(job, r.common.spin ? MEANING_ISING : MEANING_QUBO, &r.model, err);
    ok = ok && import_deliver(job, &r.model, err);
    imported_free(&r.model);
    form_free(&r.linear);
    names_free(&r.keys);
    return ok;
}
