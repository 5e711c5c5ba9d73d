/* dimod's SampleSet, as to_serializable() gives it, with packed or plain samples. */
#include "convert/import/dimod.h"
#include "convert/import/samples.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

enum { PACKED_BITS = 32 };

/* The labels and the packing may follow the samples, so their numbers are kept until the end. */
typedef struct {
    imported_model labelled;
    dimod_common common;
    name_table keys;
    bool packed;
    double *numbers;
    size_t count, capacity, rows, width;
} sampleset_reader;

static bool read_value(json_reader *j, void *context, error *err)
{
    sampleset_reader *const r = context;
    char next = 0;
    bool flag = false;
    if (!RESERVE(r->numbers, r->capacity, r->count + 1, err) || !json_peek(j, &next, err))
        return false;
    if (next != 't' && next != 'f')
        return json_number(j, &r->numbers[r->count++], err);
    const bool ok = json_flag(j, &flag, err);
    r->numbers[r->count++] = flag;
    return ok;
}

static bool read_row(json_reader *j, void *context, error *err)
{
    sampleset_reader *const r = context;
    if (!json_array(j, read_value, r, err))
        return false;
    r->width = r->rows++ == 0 ? r->count : r->width;
    return r->count == r->rows * r->width ||
           FAIL_HERE(j->in, err, "sample %zu is not as long as the first", r->rows);
}

static bool read_data(json_reader *j, span key, void *context, error *err)
{
    return span_is(key, "data") ? json_array(j, read_row, context, err) : json_skip(j, err);
}

static bool read_member(json_reader *j, span key, void *context, error *err)
{
    sampleset_reader *const r = context;
    if (!json_note_key(j, &r->keys, key, err))
        return false;
    if (span_is(key, "sample_data"))
        return json_object(j, read_data, r, err);
    return span_is(key, "sample_packed") ? json_flag(j, &r->packed, err)
                                         : dimod_member(j, key, &r->common, err);
}

static bool unpack(const line_reader *in, const sampleset_reader *r, size_t row, uint64_t *x,
                   error *err)
{
    for (int32_t i = 0; i < r->labelled.n; i++) {
        const double value = r->numbers[row * r->width + (size_t)(r->packed ? i / PACKED_BITS : i)];
        const bool valid = r->packed ? value >= 0 && value <= UINT32_MAX && value == floor(value)
                                     : value == 1 || value == (r->common.spin ? -1 : 0);
        if (!valid)
            return FAIL_HERE(in, err, "sample %zu has %s for \"%s\", which is no %s", row + 1,
                             SHOW(value), names_at(&r->labelled.names, i).text,
                             r->packed        ? "word of 32 bits"
                             : r->common.spin ? "spin"
                                              : "bit");
        bits_put(x, i, r->packed ? ((uint32_t)value >> (i % PACKED_BITS) & 1) != 0 : value == 1);
    }
    return true;
}

/* The samples of a constrained model, whose variables may be integers. */
static bool take_numbers(const line_reader *in, const sampleset_reader *r, size_t row,
                         sample_set *set, error *err)
{
    if (set->columns == NULL && !NEW(set->columns, r->labelled.n, err))
        return false;
    for (int32_t i = 0; i < r->labelled.n; i++) {
        const double value = r->numbers[row * r->width + (size_t)i];
        bits_put(points_at(&set->points, row), i, value == 1);
        if (value == 0 || value == 1)
            continue;
        /* A constrained model may have spins beside its binary variables. */
        if (value != -1)
            set->columns[i].fault_line = in->number;
        if (!samples_note_number(set, i, value, in->number, err))
            return false;
    }
    return true;
}

bool samples_read_json(line_reader *in, sample_set *set, error *err)
{
    sampleset_reader r = {.packed = true};
    r.common = (dimod_common){.type = "SampleSet", .labels = &r.labelled};
    json_reader j = {.in = in};
    bool ok = json_document(&j, read_member, &r, err) &&
              json_need_keys(&j, &r.keys, "sample_data variable_labels variable_type", err);
    const size_t n = (size_t)r.labelled.n,
                 width = r.packed ? (n + PACKED_BITS - 1) / PACKED_BITS : n;
    if (ok && r.rows > 0 && r.width != width)
        ok = FAIL_HERE(in, err, "a%s sample of %zu variables has %zu numbers, but these have %zu",
                       r.packed ? " packed" : "n unpacked", n, width, r.width);
    set->points.n = r.labelled.n;
    for (size_t row = 0; ok && row < r.rows; row++)
        ok = points_add(&set->points, NULL, err) &&
             (r.common.numbers && !r.packed
                  ? take_numbers(in, &r, row, set, err)
                  : unpack(in, &r, row, points_at(&set->points, row), err));
    set->labels = r.labelled.names;
    set->labels_are_variables = true;
    r.labelled.names = (name_table){0};
    imported_free(&r.labelled);
    names_free(&r.keys);
    free(r.numbers);
    return ok;
}
