#include "convert/import/dimod.h"

static bool read_label(json_reader *j, void *context, error *err)
{
    imported_model *const model = context;
    const int32_t known = model->n;
    text name = {0};
    char first = 0;
    int32_t index = 0, number = 0;
    bool ok = json_peek(j, &first, err);
    ok = ok && json_label(j, &name, err);
    ok = ok && imported_variable(model, j->in, text_span(&name), &index, err);
    ok = ok && (index == known || FAIL_HERE(j->in, err, "the label \"%.*s\" stands twice",
                                            SPAN_SHOWN(text_span(&name))));
    ok = ok && (first != '[' || names_add(&model->tuples, text_span(&name), &number, err));
    text_free(&name);
    return ok;
}

bool dimod_labels(json_reader *j, void *model, error *err)
{
    return json_array(j, read_label, model, err);
}

static bool read_schema(json_reader *j, span key, void *context, error *err)
{
    (void)context;
    const bool model = span_is(key, "bqm_schema");
    span version;
    if (!model && !span_is(key, "sampleset_schema"))
        return json_skip(j, err);
    return json_string(j, &version, err) &&
           (span_starts_any_case(version, "3.") || (model && span_starts_any_case(version, "2.")) ||
            FAIL_HERE(j->in, err, "schema %.*s is not read; save the file with dimod 0.9 or later",
                      SPAN_SHOWN(version)));
}

bool dimod_member(json_reader *j, span key, dimod_common *common, error *err)
{
    span word;
    bool bytes = false;
    if (span_is(key, "variable_labels"))
        return dimod_labels(j, common->labels, err);
    if (span_is(key, "version"))
        return json_object(j, read_schema, NULL, err);
    if (span_is(key, "use_bytes"))
        return json_flag(j, &bytes, err) &&
               (!bytes ||
                FAIL_HERE(j->in, err, "the arrays are raw bytes; save with use_bytes=False"));
    if (span_is(key, "type"))
        return json_string(j, &word, err) &&
               (span_is(word, common->type) ||
                FAIL_HERE(j->in, err,
                          "this is a %.*s, and a %s is wanted here; samples go after "
                          "--solutions, and models do not",
                          SPAN_SHOWN(word), common->type));
    if (!span_is(key, "variable_type"))
        return json_skip(j, err);
    if (!json_string(j, &word, err))
        return false;
    common->spin = span_is_any_case(word, "SPIN");
    common->numbers =
        strcmp(common->type, "SampleSet") == 0 && span_among(word, "INTEGER DISCRETE REAL");
    return common->spin || common->numbers || span_is_any_case(word, "BINARY") ||
           FAIL_HERE(j->in, err, "the variable_type is \"%.*s\", and must be BINARY or SPIN",
                     SPAN_SHOWN(word));
}
