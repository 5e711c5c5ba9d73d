#include "foreign/import.h"

#include "base/memory.h"

#include <inttypes.h>

const char *const foreign_format_names[] = {"orlib", "biqmac", "mqlib", "maxcut", "qbsolv", NULL};

/* In the order of the names. */
static bool (*const readers[])(import *, error *) = {read_orlib, read_biqmac, read_mqlib,
                                                     read_maxcut, read_qbsolv};

static span without_suffix(span name, const char *suffix)
{
    const size_t length = strlen(suffix);
    if (name.length > length &&
        span_is_any_case((span){name.text + name.length - length, length}, suffix))
        name.length -= length;
    return name;
}

/* Only known extensions go: in benchmark libraries, what follows a dot is often a serial number. */
static span stem_of(const char *path)
{
    static const char *const extensions[] = {".gz", ".txt", ".sparse", ".qubo",
                                             ".mc", ".bq",  ".qs"};
    const char *const slash = strrchr(path, '/');
    span name = span_of(strcmp(path, "<stdin>") == 0 ? "stdin" : slash != NULL ? slash + 1 : path);
    for (size_t k = 0; k < COUNT_OF(extensions); k++)
        name = without_suffix(name, extensions[k]);
    return name;
}

static bool assemble(const import *job, imported_model *model, problem *p, error *err)
{
    text name = {0};
    text_add_span(&name, stem_of(job->in.name));
    if (job->instances > 1)
        text_format(&name, "-%" PRId64, job->seen);
    *p = (problem){
        .name = name.data, .n = model->n, .domain = model->domain, .origin = job->in.name};
    const sense goal = job->request->sense_given ? job->request->sense : model->sense;
    objective *const o = problem_add_objective(p, "value", goal, err);
    if (o == NULL || !text_check(&name, err))
        return false;
    o->function = model->function;
    model->function = (form){0};
    form_drop_zeros(&o->function);
    if (form_check_range(&o->function, err))
        return true;
    error_locate(err, job->in.name, model->largest_line);
    return false;
}

static bool check_instance(const import *job, error *err)
{
    return job->request->instance <= job->instances ||
           FAIL_AT(err, job->in.name, 0, "there is no instance %" PRId64 "; the file has %" PRId64,
                   job->request->instance, job->instances);
}

bool import_deliver(import *job, imported_model *model, error *err)
{
    job->seen++;
    const int64_t wanted = job->request->instance;
    problem p = {0};
    bool ok = check_instance(job, err);
    if (ok && (wanted == 0 || wanted == job->seen))
        ok = assemble(job, model, &p, err) && job->request->deliver(&p, job->format, err);
    form_free(&model->function);
    problem_free(&p);
    return ok;
}

bool foreign_read(const char *path, const foreign_request *request, error *err)
{
import job = {.request = request, .format = request->format, .instances = 1 };
    bool ok = lines_open(&job.in, path, err) && (job.format != NULL || detect_format(&job, err));
    for (size_t k = 0; ok && k < COUNT_OF(readers); k++)
        if (strcmp(job.format, foreign_format_names[k]) == 0)
            ok = readers[k](&job, err);
    lines_close(&job.in);
    return ok;
}
