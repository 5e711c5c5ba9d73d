#include "convert/import/dimod_file.h"

#include "convert/import/dimod.h"
#include "core/base/arithmetic.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    dimod_header *header;
    imported_model *labels;
    int32_t extents;
} header_reader;

static bool read_extent(json_reader *j, void *context, error *err)
{
    header_reader *const r = context;
    return r->extents++ == 0
               ? json_integer(j, 0, MAX_VARIABLES, &r->header->variables, err)
               : json_integer(j, 0, (int64_t)EXACT_LIMIT, &r->header->interactions, err);
}

static bool read_type(json_reader *j, bool whole, number_type *type, error *err)
{
    span name;
    if (!json_string(j, &name, err))
        return false;
    return (number_type_of(name, type) && (type->kind != 'f') == whole) ||
           FAIL_HERE(j->in, err, "numbers of the type \"%.*s\" are not read", SPAN_SHOWN(name));
}

static bool read_member(json_reader *j, span key, void *context, error *err)
{
    header_reader *const r = context;
    dimod_header *const h = r->header;
    char next = 0;
    if (span_is(key, "shape"))
        return json_array(j, read_extent, r, err);
    if (span_is(key, "num_variables"))
        return json_integer(j, 0, MAX_VARIABLES, &h->variables, err);
    if (span_is(key, "num_constraints"))
        return json_integer(j, 0, MAX_CONSTRAINTS, &h->constraints, err);
    if (span_is(key, "dtype"))
        return read_type(j, false, &h->bias, err);
    if (span_is(key, "itype") || span_is(key, "ntype"))
        return read_type(j, true, key.text[0] == 'i' ? &h->index : &h->start, err);
    if (span_is(key, "vartype")) {
        dimod_common common = {.type = "BinaryQuadraticModel"};
        const bool ok = dimod_member(j, span_of("variable_type"), &common, err);
        h->spin = common.spin;
        return ok;
    }
    if (!span_is(key, "variables") || r->labels == NULL)
        return json_skip(j, err);
    if (!json_peek(j, &next, err))
        return false;
    return next == '[' ? dimod_labels(j, r->labels, err) : json_flag(j, &h->labels_follow, err);
}

static bool read_object(json_reader *j, void *context, error *err)
{
    return json_object(j, read_member, context, err);
}

bool dimod_read_header(const byte_reader *in, const char *magic, dimod_header *header,
                       imported_model *labels, error *err)
{
    enum { VERSION_BYTES = 2, LENGTH_BYTES = 4 };
    const number_type single = {'i', 4, false}, length_type = {'u', LENGTH_BYTES, false};
    *header = (dimod_header){.bias = {'f', 8, false}, .index = single, .start = single};
    const size_t at = strlen(magic);
    if (!bytes_take(in, at + VERSION_BYTES + LENGTH_BYTES, "the header", &header->bytes, err))
        return false;
    const char *const start = header->bytes.data;
    if (memcmp(start, magic, at) != 0)
        return FAIL_BYTES(in, err, "expected dimod's mark %s; check --format", magic);
    header->version = (uint8_t)start[at];
    if (header->version > 2)
        return FAIL_BYTES(in, err, "version %d of dimod's format is not read", header->version);
    text json = {0};
    header_reader r = {.header = header, .labels = labels};
    const double length = number_decode(length_type, start + at + VERSION_BYTES);
    bool ok = bytes_take(in, (uint64_t)length, "the header", &json, err);
    ok = ok && json_parse_text(in->name, text_span(&json), read_object, &r, err);
    text_add_span(&header->bytes, text_span(&json));
    text_free(&json);
    return ok && text_check(&header->bytes, err);
}

bool dimod_read_section(const byte_reader *in, const char *magic, int64_t count, size_t size,
                        text *out, error *err)
{
    char found[4];
    uint64_t length = 0;
    if (!bytes_read(in, found, sizeof found, "a section", err))
        return false;
    if (memcmp(found, magic, sizeof found) != 0)
        return FAIL_BYTES(in, err, "the section %s is missing; " DIMOD_DAMAGED, magic);
    if (!bytes_unsigned(in, strcmp(magic, "QUAD") == 0 ? 8 : 4, "a section", &length, err))
        return false;
    if (length / size < (uint64_t)count)
        return FAIL_BYTES(in, err, "the section %s is too short; " DIMOD_DAMAGED, magic);
    return bytes_take(in, length, "a section", out, err);
}

bool dimod_parse_labels(const char *file, span json, int64_t count, imported_model *model,
                        error *err)
{
    model->n = model->names.count;
    if (!json_parse_text(file, json, dimod_labels, model, err))
        return false;
    return model->n == count ||
           FAIL_AT(err, file, 0, "there are %" PRId64 " variables but %d labels", count, model->n);
}

bool dimod_bias(const byte_reader *in, number_type type, const char *bytes, double *value,
                error *err)
{
    *value = number_decode(type, bytes);
    return isfinite(*value) || FAIL_BYTES(in, err, "a bias is %s, and must be a finite number",
                                          isnan(*value) ? "NaN" : "infinite");
}
