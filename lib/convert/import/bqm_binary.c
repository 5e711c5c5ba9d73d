/* dimod's BinaryQuadraticModel, as to_file() gives it: the offset, each variable's bias and the
 * start of its neighbours, the neighbours with their biases, and the labels. */
#include "convert/import/dimod_file.h"
#include "convert/import/meaning.h"

#include <inttypes.h>

typedef struct {
    byte_reader in;
    dimod_header header;
    imported_model model;
    text linear, part;
} bqm_file;

static double start_of(const bqm_file *b, int32_t i)
{
    const dimod_header *const h = &b->header;
    return i == h->variables
               ? 2 * (double)h->interactions
               : number_decode(h->start,
                               b->linear.data + (size_t)i * (h->start.size + h->bias.size));
}

/* Each pair is listed from both ends. Those from the lower end come in the order of a form. */
static bool read_neighbours(bqm_file *b, int32_t i, error *err)
{
    const dimod_header *const h = &b->header;
    const size_t size = h->index.size + h->bias.size;
    const double degree = start_of(b, i + 1) - start_of(b, i);
    if (degree < 0 || degree >= (double)h->variables)
        return FAIL_BYTES(&b->in, err, DIMOD_DAMAGED);
    if (!bytes_take(&b->in, (uint64_t)degree * size, "the quadratic biases", &b->part, err))
        return false;
    for (size_t at = 0; at < b->part.length; at += size) {
        const double j = number_decode(h->index, b->part.data + at);
        double value = 0;
        if (j < 0 || j >= (double)h->variables || j == i)
            return FAIL_BYTES(&b->in, err, DIMOD_DAMAGED);
        if (j < i)
            continue;
        if (!dimod_bias(&b->in, h->bias, b->part.data + at + h->index.size, &value, err) ||
            !form_add(&b->model.function, i, (int32_t)j, value, err))
            return false;
    }
    return true;
}

static bool read_biases(bqm_file *b, error *err)
{
    const dimod_header *const h = &b->header;
    const size_t size = h->start.size + h->bias.size;
    form *const f = &b->model.function;
    if (!bytes_take(&b->in, h->bias.size, "the offset", &b->part, err) ||
        !dimod_bias(&b->in, h->bias, b->part.data, &f->offset, err))
        return false;
    if (!bytes_take(&b->in, (uint64_t)h->variables * size, "the linear biases", &b->linear, err))
        return false;
    for (int32_t i = 0; i < h->variables; i++) {
        const char *const bias = b->linear.data + (size_t)i * size + h->start.size;
        double value = 0;
        if (!dimod_bias(&b->in, h->bias, bias, &value, err) || !form_add(f, i, i, value, err) ||
            !read_neighbours(b, i, err))
            return false;
    }
    return (int64_t)f->count == h->variables + h->interactions ||
           FAIL_BYTES(&b->in, err, DIMOD_DAMAGED);
}

static bool read_labels(bqm_file *b, error *err)
{
    const int64_t n = b->header.variables;
    if (b->header.labels_follow)
        return dimod_read_section(&b->in, "VARS", 0, 1, &b->part, err) &&
               dimod_parse_labels(b->in.name, text_span(&b->part), n, &b->model, err);
    b->model.n = (int32_t)n;
    return b->model.names.count == 0 || b->model.names.count == n ||
           FAIL_BYTES(&b->in, err, DIMOD_DAMAGED);
}

bool read_bqm_binary(import *job, error *err)
{
    bqm_file b = {.in = bytes_of(&job->in),
                  .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED}};
    bool ok = dimod_read_header(&b.in, "DIMODBQM", &b.header, &b.model, err);
    ok = ok && read_biases(&b, err);
    ok = ok && read_labels(&b, err);
    ok = ok && bytes_expect_end(&b.in, "the model", err);
    ok = ok && imported_order_by_number(&b.model, "", err);
    ok = ok && meaning_apply(job, b.header.spin ? MEANING_ISING : MEANING_QUBO, &b.model, err);
    ok = ok && import_deliver(job, &b.model, err);
    imported_free(&b.model);
    text_free(&b.header.bytes);
    text_free(&b.linear);
    text_free(&b.part);
    return ok;
}
