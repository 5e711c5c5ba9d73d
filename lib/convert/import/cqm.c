/* dimod's ConstrainedQuadraticModel, as to_file() gives it: a header, and a zip archive of the
 * variables' kinds and labels, the objective, and a folder for each constraint. */
#include "convert/import/dimod_file.h"
#include "convert/import/program.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/archive.h"
#include "core/io/json.h"

#include <math.h>

typedef enum { VARTYPE_BINARY, VARTYPE_SPIN, VARTYPE_INTEGER, VARTYPE_REAL } vartype;

static const number_type float64 = {'f', 8, false};

typedef struct {
    import *job;
    archive *zip;
    program p;
    bool *spins;
    text indices, part, path;
} cqm_file;

static bool read_whole(cqm_file *c, span name, error *err)
{
    byte_reader in;
    c->part.length = 0;
    return archive_member(c->zip, name, &in, err) && bytes_rest(&in, &c->part, err);
}

static bool has_member(const cqm_file *c, span name)
{
    return names_find(archive_names(c->zip), name) != NO_NAME;
}

static bool read_labels(cqm_file *c, int32_t n, error *err)
{
    const span name = span_of("variable_labels.json");
    if (has_member(c, name))
        return read_whole(c, name, err) &&
               dimod_parse_labels(c->job->in.name, text_span(&c->part), n, &c->p.model, err);
    for (int32_t i = 0, index = 0; i < n; i++)
        if (!imported_variable(&c->p.model, &c->job->in, span_of(SHOW(i)), &index, err))
            return false;
    return true;
}

static bool read_kinds(cqm_file *c, int32_t n, error *err)
{
    enum { RECORD_BYTES = 1 + 2 * 8 };
    byte_reader in;
    if (!archive_member(c->zip, span_of("varinfo"), &in, err) ||
        !dimod_read_section(&in, "VTYP", n, RECORD_BYTES, &c->part, err))
        return false;
    if (!NEW(c->p.columns, n, err) || !NEW(c->spins, n, err))
        return false;
    c->p.capacity = (size_t)n;
    int32_t spins = 0;
    for (int32_t i = 0; i < n; i++) {
        const char *const bytes = c->part.data + (size_t)i * RECORD_BYTES;
        const uint8_t kind = (uint8_t)bytes[0];
        double lower = number_decode(float64, bytes + 1), upper = number_decode(float64, bytes + 9);
        if (kind > VARTYPE_REAL || isnan(lower) || isnan(upper))
            return FAIL_BYTES(&in, err, DIMOD_DAMAGED);
        c->spins[i] = kind == VARTYPE_SPIN;
        spins += c->spins[i];
        /* dimod gives an integer without an upper bound the largest that a double can count to. */
        upper = kind == VARTYPE_INTEGER && upper >= 0x1p53 - 1 ? INFINITY : upper;
        c->p.columns[i] = (column){.lower = c->spins[i] ? (lower + 1) / 2 : program_limit(lower),
                                   .upper = c->spins[i] ? (upper + 1) / 2 : program_limit(upper),
                                   .bounded = true,
                                   .kind = kind == VARTYPE_REAL      ? COLUMN_CONTINUOUS
                                           : kind == VARTYPE_INTEGER ? COLUMN_INTEGER
                                                                     : COLUMN_BINARY};
    }
    c->p.model.domain = n > 0 && spins == n ? DOMAIN_SPIN : DOMAIN_BINARY;
    return true;
}

/* A spin is 2x - 1, so a term with one is two terms. */
static bool add_term(cqm_file *c, int32_t row, const int32_t *factors, int32_t degree,
                     int32_t settled, double value, error *err)
{
    int32_t copy[2] = {0};
    memcpy(copy, factors, (size_t)degree * sizeof *copy);
    if (settled == degree)
        return value == 0 || program_add_term(&c->p, &c->job->in, row, copy, degree, value, err);
    if (!c->spins[factors[settled]])
        return add_term(c, row, factors, degree, settled + 1, value, err);
    copy[settled] = factors[degree - 1];
    return add_term(c, row, factors, degree, settled + 1, 2 * value, err) &&
           add_term(c, row, copy, degree - 1, settled, -value, err);
}

/* An expression numbers its own variables, and lists which of the model's they are. */
static bool variable_at(const cqm_file *c, const dimod_header *h, double local, int32_t *variable)
{
    if (local < 0 || local >= (double)h->variables)
        return false;
    const double index = number_decode(h->index, c->indices.data + (size_t)local * h->index.size);
    *variable = index >= 0 && index < c->p.model.n ? (int32_t)index : NO_NAME;
    return *variable != NO_NAME;
}

static bool read_terms(cqm_file *c, const byte_reader *in, const dimod_header *h, int32_t row,
                       int32_t degree, error *err)
{
    static const char *const sections[] = {"OFFS", "LINB", "QUAD"};
    const int64_t count = degree == 0 ? 1 : degree == 1 ? h->variables : h->interactions;
    const size_t size = h->bias.size + (degree == 2 ? 2 * h->index.size : 0);
    if (!dimod_read_section(in, sections[degree], count, size, &c->part, err))
        return false;
    for (int64_t k = 0; k < count; k++) {
        const char *const bytes = c->part.data + (size_t)k * size;
        int32_t factors[2] = {0};
        double value = 0;
        for (int32_t f = 0; f < degree; f++) {
            const double local = degree == 1
                                     ? (double)k
                                     : number_decode(h->index, bytes + (size_t)f * h->index.size);
            if (!variable_at(c, h, local, &factors[f]))
                return FAIL_BYTES(in, err, DIMOD_DAMAGED);
        }
        if (!dimod_bias(in, h->bias, bytes + size - h->bias.size, &value, err) ||
            !add_term(c, row, factors, degree, 0, value, err))
            return false;
    }
    return true;
}

static bool read_expression(cqm_file *c, span member, int32_t row, error *err)
{
    byte_reader in;
    dimod_header h = {0};
    bool ok = archive_member(c->zip, member, &in, err);
    ok = ok && dimod_read_header(&in, "DIMODEXPR", &h, NULL, err);
    ok = ok && dimod_read_section(&in, "INDX", h.variables, h.index.size, &c->indices, err);
    for (int32_t degree = 0; ok && degree <= 2; degree++)
        ok = read_terms(c, &in, &h, row, degree, err);
    text_free(&h.bytes);
    return ok;
}

static span path_in(cqm_file *c, span folder, const char *leaf)
{
    c->path.length = 0;
    text_add_span(&c->path, folder);
    text_add(&c->path, leaf);
    return text_span(&c->path);
}

static bool read_label(json_reader *j, void *context, error *err)
{
    return json_label(j, context, err);
}

static bool read_limits(cqm_file *c, span folder, imported_row *row, error *err)
{
    const line_reader *const in = &c->job->in;
    if (has_member(c, path_in(c, folder, "weight")))
        return FAIL_BYTES(in, err,
                          "constraint \"%.*s\" is soft; make it hard with weight=None, or add its "
                          "penalty to the objective",
                          SPAN_SHOWN(text_span(&row->name)));
    if (!read_whole(c, path_in(c, folder, "rhs"), err))
        return false;
    const double side = c->part.length == float64.size ? number_decode(float64, c->part.data) : NAN;
    if (!read_whole(c, path_in(c, folder, "sense"), err))
        return false;
    const span relation = text_span(&c->part);
    row->lower = span_is(relation, "<=") ? -INFINITY : side;
    row->upper = span_is(relation, ">=") ? INFINITY : side;
    return (row->lower < INFINITY && row->upper > -INFINITY && span_among(relation, "<= >= ==")) ||
           FAIL_BYTES(in, err, "constraint \"%.*s\" has no sense, or no number on its right",
                      SPAN_SHOWN(text_span(&row->name)));
}

/* The folder is "constraints/LABEL/", with the label as JSON. */
static bool read_constraint(cqm_file *c, span folder, error *err)
{
    const size_t skipped = strlen("constraints/");
    const span json = {folder.text + skipped, folder.length - skipped - 1};
    text label = {0};
    imported_row *const row =
        json_parse_text(c->job->in.name, json, read_label, &label, err)
            ? imported_add_row(&c->p.model, &c->job->in, text_span(&label), err)
            : NULL;
    text_free(&label);
    if (row == NULL || !read_limits(c, folder, row, err))
        return false;
    return read_expression(c, path_in(c, folder, "lhs"), (int32_t)c->p.model.row_count - 1, err);
}

static bool read_members(cqm_file *c, const dimod_header *header, error *err)
{
    const int32_t n = (int32_t)header->variables;
    if (!read_kinds(c, n, err) || !read_labels(c, n, err) ||
        !read_expression(c, span_of("objective"), PROGRAM_OBJECTIVE, err))
        return false;
    const name_table *const names = archive_names(c->zip);
    for (int32_t k = 0; k < names->count; k++) {
        const span name = names_at(names, k);
        if (name.length < strlen("constraints/0/lhs") ||
            !span_starts_any_case(name, "constraints/") ||
            !span_is(span_after(name, name.length - strlen("/lhs")), "/lhs"))
            continue;
        if (!read_constraint(c, (span){name.text, name.length - strlen("lhs")}, err))
            return false;
    }
    return (int64_t)c->p.model.row_count == header->constraints ||
           FAIL_BYTES(&c->job->in, err, "constraints are missing; " DIMOD_DAMAGED);
}

bool read_cqm(import *job, error *err)
{
    const byte_reader in = bytes_of(&job->in);
    cqm_file c = {.job = job, .p.model.sense = SENSE_MIN};
    dimod_header header;
    bool ok = dimod_read_header(&in, "DIMODCQM", &header, NULL, err);
    if (ok && header.version < 2)
        ok = FAIL_BYTES(
            &in, err,
            "version %d of dimod's format is not read; with a newer dimod, load the file "
            "with dimod.CQM.from_file and save it again with to_file",
            header.version);
    if (ok)
        c.zip = archive_open(&in, text_span(&header.bytes), err);
    ok = c.zip != NULL && read_members(&c, &header, err);
    archive_close(c.zip);
    ok = ok && program_deliver(job, &c.p, err);
    program_free(&c.p);
    free(c.spins);
    text_free(&header.bytes);
    text_free(&c.indices);
    text_free(&c.part);
    text_free(&c.path);
    return ok;
}
