/* dimod's serialisable BinaryQuadraticModel, and bqpjson. */
#include "convert/export/writer.h"

#include "core/base/number.h"
#include "core/io/json.h"

/* A label that is a whole number was one when it was read. */
static void put_label(const export_job *job, int32_t i)
{
    if (job->labels.count == 0) {
        put_int(job->out, i);
        return;
    }
    const span label = names_at(&job->labels, i);
    int64_t number = 0;
    if ((job->tuples[i] && label.text[0] == '[') ||
        (number_parse_int(label.text, label.length, &number) &&
         span_is(label, SHOW((double)number))))
        put_word(job->out, label);
    else
        json_quote(job->out, label);
}

typedef enum { PART_BIAS, PART_HEAD, PART_TAIL } pair_part;

static void put_pairs(const export_job *job, const char *key, pair_part part)
{
    const char *comma = "";
    text_format(job->out, "],\n\"quadratic_%s\": [", key);
    for (size_t k = 0; k < job->function.count; k++) {
        const term t = job->function.terms[k];
        if (t.i == t.j)
            continue;
        text_add(job->out, comma);
        comma = ",";
        put_number(job->out, part == PART_BIAS ? t.value : part == PART_HEAD ? t.i : t.j);
    }
}

bool write_bqm(export_job *job, error *err)
{
    (void)err;
    const form *const f = &job->function;
    text_format(job->out,
                "{\"type\": \"BinaryQuadraticModel\", \"version\": {\"bqm_schema\": \"3.0.0\"},\n"
                "\"use_bytes\": false, \"index_type\": \"int32\", \"bias_type\": \"float64\",\n"
                "\"num_variables\": %d, \"num_interactions\": %zu, \"variable_type\": \"%s\",\n"
                "\"offset\": %s, \"info\": {},\n\"variable_labels\": [",
                job->n, f->count - form_count_linear(f), job->spin ? "SPIN" : "BINARY",
                SHOW(f->offset));
    for (int32_t i = 0; i < job->n; i++) {
        text_add(job->out, i > 0 ? "," : "");
        put_label(job, i);
    }
    text_add(job->out, "],\n\"linear_biases\": [");
    size_t next = 0;
    for (int32_t i = 0; i < job->n; i++) {
        text_add(job->out, i > 0 ? "," : "");
        put_number(job->out, linear_term(f, i, &next));
    }
    put_pairs(job, "biases", PART_BIAS);
    put_pairs(job, "head", PART_HEAD);
    put_pairs(job, "tail", PART_TAIL);
    text_add(job->out, "]}\n");
    return true;
}

static void put_terms(const export_job *job, bool pairs)
{
    const char *comma = "";
    text_format(job->out, "],\n\"%s_terms\": [", pairs ? "quadratic" : "linear");
    for (size_t k = 0; k < job->function.count; k++) {
        const term t = job->function.terms[k];
        if (pairs != (t.i != t.j))
            continue;
        text_add(job->out, comma);
        comma = ",";
        text_add(job->out, pairs ? "\n{\"id_tail\":" : "\n{\"id\":");
        put_int(job->out, t.i);
        if (pairs) {
            text_add(job->out, ", \"id_head\":");
            put_int(job->out, t.j);
        }
        text_add(job->out, ", \"coeff\":");
        put_number(job->out, t.value);
        text_add(job->out, "}");
    }
}

bool write_bqpjson(export_job *job, error *err)
{
    (void)err;
    text_add(job->out, "{\"version\": \"1.0.0\", \"id\": 0, \"metadata\": {}, \"description\": ");
    json_quote(job->out, span_of(job->p->name));
    text_format(
        job->out,
        ",\n\"variable_domain\": \"%s\", \"scale\": 1.0, \"offset\": %s,\n\"variable_ids\": [",
        job->spin ? "spin" : "boolean", SHOW(job->function.offset));
    for (int32_t i = 0; i < job->n; i++) {
        text_add(job->out, i > 0 ? "," : "");
        put_int(job->out, i);
    }
    put_terms(job, false);
    put_terms(job, true);
    text_add(job->out, "]}\n");
    return true;
}
