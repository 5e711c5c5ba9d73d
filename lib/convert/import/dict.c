/* A dict {(i, j): value} as Python prints it, and what dimod prints around such dicts:
 * (Q, offset), (h, J, offset) and BinaryQuadraticModel(linear, quadratic, offset, vartype). */
#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "convert/import/printed.h"

#include "core/base/memory.h"

typedef struct {
    import *job;
    imported_model model; /* each term keeps the order of its key */
    form fields;          /* the entries of a dict with single labels for keys */
    bool *strings;        /* for each variable: its label is a string */
    size_t capacity;
    text name;
    bool linear;     /* the keys of the present dict are single labels */
    int32_t ends[2]; /* of the present key */
    int32_t degree;
} dict_reader;

static bool read_label(python_reader *py, void *context, error *err)
{
    dict_reader *const r = context;
    const int32_t known = r->model.n;
    label_kind kind = LABEL_STRING;
    int32_t number = 0;
    r->name.length = 0;
    if (!python_label(py, &r->name, &kind, err))
        return false;
    if (r->degree == 2)
        return FAIL_PYTHON(py, err,
                           "a key has more than two labels; write such a polynomial as OPB, or "
                           "reduce it with dimod.make_quadratic");
    const span name = text_span(&r->name);
    int32_t *const index = &r->ends[r->degree++];
    r->job->in.number = py->line;
    if (name.length == 0)
        return FAIL_PYTHON(py, err, "a label is empty; give each variable a name");
    if (!imported_variable(&r->model, &r->job->in, name, index, err))
        return false;
    if (*index < known)
        return r->strings[*index] == (kind == LABEL_STRING) ||
               FAIL_PYTHON(py, err,
                           "the label %.*s stands with quotes and without, which are two variables "
                           "in Python; rename one",
                           SPAN_SHOWN(name));
    if (!RESERVE(r->strings, r->capacity, (size_t)known + 1, err))
        return false;
    r->strings[known] = kind == LABEL_STRING;
    return kind != LABEL_TUPLE || names_add(&r->model.tuples, name, &number, err);
}

static bool read_tuple(python_reader *py, dict_reader *r, error *err)
{
    if (!python_take(py, '('))
        return python_expected(py, "a key such as (0, 1)", err);
    return python_items(py, ')', read_label, r, err);
}

static bool read_key(python_reader *py, dict_reader *r, error *err)
{
    r->degree = 0;
    if (r->linear)
        return read_label(py, r, err);
    if (python_peek(py) != '"')
        return read_tuple(py, r, err);
    text key = {0};
    bool ok = python_string(py, &key, err);
    python_reader inner = {.rest = text_span(&key), .file = py->file, .line = py->line};
    ok = ok && read_tuple(&inner, r, err);
    ok = ok && (python_peek(&inner) == '\0' || python_expected(&inner, "the end of the key", err));
    text_free(&key);
    return ok;
}

static bool read_value(python_reader *py, dict_reader *r, error *err)
{
    double value = 0;
    if (!python_number(py, &value, err))
        return false;
    if (r->degree == 0) {
        r->model.function.offset += value;
        return true;
    }
    form *const to = r->degree == 1 ? &r->fields : &r->model.function;
    return matrix_add(to, r->ends[0], r->ends[r->degree - 1], value, err);
}

static bool read_entry(python_reader *py, void *context, error *err)
{
    return read_key(py, context, err) && python_expect(py, ':', err) &&
           read_value(py, context, err);
}

/* Before Python 3.12, an OrderedDict prints as a list of pairs. */
static bool read_pair(python_reader *py, void *context, error *err)
{
    if (!python_expect(py, '(', err) || !read_key(py, context, err) || !python_expect(py, ',', err))
        return false;
    return read_value(py, context, err) && python_expect(py, ')', err);
}

static bool read_mapping(python_reader *py, dict_reader *r, bool linear, error *err)
{
    r->linear = linear;
    const bool with_default = python_take_call(py, "defaultdict");
    const bool call = with_default || python_take_call(py, DICT_CALLS);
    if (with_default && (!python_skip(py, err) || !python_expect(py, ',', err)))
        return false;
    const bool pairs = call && python_take(py, '[');
    if (!pairs && !python_expect(py, '{', err))
        return false;
    if (!python_items(py, pairs ? ']' : '}', pairs ? read_pair : read_entry, r, err))
        return false;
    return !call || python_expect(py, ')', err);
}

/* Whether two dicts open the tuple. A fault is left for the real reading to name. */
static bool has_two_dicts(python_reader py)
{
    error ignored;
    return python_skip(&py, &ignored) && python_take(&py, ',') && printed_is_dict(py);
}

static bool read_vartype(python_reader *py, dict_reader *r, entry_meaning *stated, error *err)
{
    r->name.length = 0;
    if (!python_expect(py, ',', err) || !python_string(py, &r->name, err))
        return false;
    const span word = text_span(&r->name);
    *stated = span_is(word, "SPIN") ? MEANING_ISING : MEANING_QUBO;
    return span_among(word, "SPIN BINARY") ||
           FAIL_PYTHON(py, err, "the vartype is \"%.*s\", and must be BINARY or SPIN",
                       SPAN_SHOWN(word));
}

/* Sets the meaning if the print shows it. */
static bool read_model(python_reader *py, dict_reader *r, entry_meaning *meaning, error *err)
{
    const bool bqm = python_take_call(py, BQM_CALLS);
    if (!bqm && !python_take(py, '('))
        return read_mapping(py, r, false, err);
    const bool two = bqm || has_two_dicts(*py);
    if (two && (!read_mapping(py, r, true, err) || !python_expect(py, ',', err)))
        return false;
    if (!read_mapping(py, r, false, err))
        return false;
    r->degree = 0;
    if (python_take(py, ',') && !read_value(py, r, err))
        return false;
    if (bqm && !read_vartype(py, r, meaning, err))
        return false;
    const entry_meaning asked = r->job->request->meaning;
    if (bqm && asked != MEANING_UNSAID && asked != *meaning)
        return FAIL_PYTHON(py, err, "the model's vartype makes it --as %s; leave that option out",
                           foreign_meaning_names[*meaning - 1]);
    if (two && !bqm && asked == MEANING_UNSAID) {
        r->job->request->notice("%s: read as h and J of an Ising model; choose with --as ising or "
                                "qubo",
                                py->file);
        *meaning = MEANING_ISING;
    }
    return python_expect(py, ')', err);
}

/* Python would keep the last of two equal keys, where their writer more likely meant a sum. */
static bool refuse_repeats(const dict_reader *r, form *f, error *err)
{
    if (!form_sort(f, err))
        return false;
    for (size_t k = 1; k < f->count; k++)
        if (f->terms[k].i == f->terms[k - 1].i && f->terms[k].j == f->terms[k - 1].j)
            return FAIL_AT(err, r->job->in.name, 1,
                           "the key (%.*s, %.*s) stands twice; list it once, with the sum",
                           SPAN_SHOWN(names_at(&r->model.names, f->terms[k].i)),
                           SPAN_SHOWN(names_at(&r->model.names, f->terms[k].j)));
    return true;
}

static bool read_dict_text(python_reader *py, dict_reader *r, error *err)
{
    entry_meaning meaning = MEANING_UNSAID;
    form *const f = &r->model.function;
    if (!read_model(py, r, &meaning, err) || !refuse_repeats(r, f, err) ||
        !refuse_repeats(r, &r->fields, err))
        return false;
    for (size_t k = 0; k < r->fields.count; k++)
        if (!form_add(f, r->fields.terms[k].i, r->fields.terms[k].i, r->fields.terms[k].value, err))
            return false;
    meaning = meaning != MEANING_UNSAID ? meaning : meaning_chosen(r->job);
    if (meaning_is_graph(meaning))
        return matrix_apply(r->job, meaning, &r->model, err) &&
               imported_order_by_number(&r->model, "", err);
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i > f->terms[k].j)
            f->terms[k] = (term){f->terms[k].j, f->terms[k].i, f->terms[k].value};
    return imported_order_by_number(&r->model, "", err) &&
           meaning_apply(r->job, meaning, &r->model, err);
}

bool read_printed(import *job, error *err)
{
    span all;
    if (!lines_peek_text(&job->in, &all, err))
        return false;
    python_reader py = printed_start(job, all);
    dict_reader r = {
        .job = job,
        .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED, .largest_line = 1}};
    bool ok = printed_is_matrix(py) ? printed_matrix(job, &py, &r.model, err)
                                    : read_dict_text(&py, &r, err);
    if (ok && python_peek(&py) != '\0')
        ok = python_expected(&py, "nothing after the model", err);
    ok = ok && import_deliver(job, &r.model, err);
    imported_free(&r.model);
    form_free(&r.fields);
    text_free(&r.name);
    free(r.strings);
    return ok;
}
