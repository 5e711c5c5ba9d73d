#include "front/pipeline/plan.h"

#include "core/base/number.h"
#include "core/base/order.h"
#include "core/base/version.h"
#include "front/pipeline/sweep.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

/* Few enough files to name on one command line. */
enum { JOIN_WIDTH = 500, MAX_SHARDS = 10000, LONGEST_LABEL = 200 };

typedef struct {
    job_plan *out;
    arena *memory;
    job_builder builder;
    scope values;
    size_t planned; /* jobs of the user's */
} planner;

typedef struct {
    stage *stage;
    sweep points;
    word_list sources;
    int64_t shards; /* 0 for none */
    const job *dealer;
    bool feeds_files;     /* no step names ${file}, so the first reads it */
    bool delivers_points; /* each point of the sweep has its own output */
} stage_plan;

/* No other version's results are used. Nor are those of a Makefile that stands alone, which keeps
 * the names of its jobs when their inputs change. */
static uint64_t first_key(const job_plan *p)
{
    return hash_number(hash_text(0, QUBOPIPE_VERSION), p->standalone);
}

static job *new_job(planner *p, const stage *s, const char *detail, bool is_helper, error *err)
{
    job *j = NULL;
    if (!ARENA_NEW(p->memory, j, 1, err) || !ARENA_PUSH(p->memory, p->out->jobs, j, err))
        return NULL;
    *j = (job){.stage = s->key != NULL ? s->key->text : "filter", .is_helper = is_helper};
    j->number = p->out->jobs.count;
    j->key = hash_text(hash_text(first_key(p->out), j->stage), detail);
    text label = {0};
    text_format(&label, "stage %s", j->stage);
    if (detail[0] != '\0')
        text_format(&label, " (%.*s)", LONGEST_LABEL, detail + 1);
    make_printable(label.data, label.length);
    j->label = arena_take(p->memory, &label, err);
    return j->label != NULL ? j : NULL;
}

static bool add_result(planner *p, word_list *list, const job *j, error *err)
{
    return j != NULL && ARENA_PUSH(p->memory, *list, ((command_word){.text = "", .job = j}), err);
}

/* One file for the results of several jobs. NULL on failure. */
static const job *join(planner *p, const stage *s, word_list parts, error *err)
{
    static const char *const cat[] = {"cat", NULL}, *const unpack[] = {"gzip", "-dcf", NULL};
    while (parts.count > 1) {
        word_list joined = {0};
        for (size_t first = 0; first < parts.count; first += JOIN_WIDTH) {
            const size_t left = parts.count - first;
            const word_list some = {parts.items + first, left < JOIN_WIDTH ? left : JOIN_WIDTH};
            job *const j = new_job(p, s, " joining", true, err);
            if (j == NULL)
                return NULL;
            j->output = OUTPUT_GZIP;
            for (size_t k = 0; k < some.count; k++)
                j->output = some.items[k].job->output == OUTPUT_GZIP ? j->output : OUTPUT_TEXT;
            if (!job_add_helper_command(p->memory, j, j->output == OUTPUT_GZIP ? cat : unpack, some,
                                        err) ||
                !job_finish_key(p->out->paths, j, err) || !add_result(p, &joined, j, err))
                return NULL;
        }
        parts = joined;
    }
    return parts.count > 0 ? parts.items[0].job : NULL;
}

/* The result in gzip if the name ends in .gz, and otherwise not. NULL on failure. */
static const job *pack(planner *p, const stage *s, const job *result, span name, error *err)
{
    static const char *const unpack[] = {"gzip", "-dcf", NULL}, *const zip[] = {"gzip", "-n", NULL};
    const bool gzip = name.length > 3 && strcmp(name.text + name.length - 3, ".gz") == 0;
    if (gzip == (result->output == OUTPUT_GZIP))
        return result;
    job *const j = new_job(p, s, " packing", true, err);
    word_list source = {0};
    const bool ok = j != NULL && add_result(p, &source, result, err) &&
                    job_add_helper_command(p->memory, j, unpack, source, err) &&
                    (!gzip || job_add_helper_command(p->memory, j, zip, (word_list){0}, err)) &&
                    job_finish_key(p->out->paths, j, err);
    return ok ? j : NULL;
}

static bool check_writable(const run_paths *paths, const known_file *file, error *err)
{
    const char *const name = paths_shorten(paths, file->path);
    if (file->real->written_at != NULL)
        return FAIL(err, "%s is an output twice; give each its own name", name);
    if (file->exists && !file->regular)
        return FAIL(err, "the output %s is not a regular file", name);
    char folder[PATH_MAX];
    if (strlen(file->path) >= sizeof folder)
        return FAIL(err, "the output's name is too long");
    memcpy(folder, file->path, strlen(file->path) + 1);
    for (char *slash; !paths->syntax_only && (slash = strrchr(folder, '/')) != NULL;) {
        slash[slash == folder] = '\0';
        if (access(folder, W_OK | X_OK) == 0)
            break;
        if (errno != ENOENT || slash == folder)
            return FAIL(err, "cannot write %s: %s; start the name with ${cwd}/ to write elsewhere",
                        name, strerror(errno));
    }
    return true;
}

static bool add_output_file(planner *p, stage *s, const job *result, error *err)
{
    const doc_node *const at = doc_get(s->body, "output");
    command_word name;
    if (!scope_word(&p->values, at, &name, err))
        return false;
    if (name.text[0] == '\0')
        return true;
    run_paths *const paths = p->out->paths;
    known_file *const file = paths_look(paths, name, err);
    known_file *const real = paths_resolve(paths, file, err);
    if (real == NULL || !check_writable(paths, file, err) ||
        !inputs_note_output(paths, p->out->spec, s, real, err))
        return LOCATE_AT(err, at);
    real->written_at = at;
    const output_file d = {pack(p, s, result, span_of(name.text), err), file->path};
    if (d.result == NULL)
        return false;
    s->outputs_key = hash_text(hash_number(s->outputs_key, d.result->key), d.path);
    return ARENA_PUSH(p->memory, p->out->outputs, d, err);
}

static bool plan_split_job(planner *p, stage_plan *sp, error *err)
{
    job *const j = new_job(p, sp->stage, " dealing", true, err);
    const char *const fixed[] = {
        "deal", arena_copy(p->memory, span_of(SHOW((double)sp->shards)), err), NULL};
    word_list files = {0};
    bool ok = fixed[1] != NULL && add_result(p, &files, j, err);
    for (size_t k = 0; ok && k < sp->sources.count; k++)
        ok = add_result(p, &files, sp->sources.items[k].job, err);
    sp->dealer = j;
    return ok && job_add_helper_command(p->memory, j, fixed, files, err) &&
           job_finish_key(p->out->paths, j, err);
}

/* `shard` counts from 1, or is 0. NULL on failure. */
static const job *plan_job(planner *p, const stage_plan *sp, size_t point, int64_t shard,
                           const char *values, error *err)
{
    text detail = {0}, ending = {0};
    text_add(&detail, values);
    if (shard > 0)
        text_format(&detail, " shard %d of %d", (int)shard, (int)sp->shards);
    job *const j = text_check(&detail, err) ? new_job(p, sp->stage, detail.data, false, err) : NULL;
    text_free(&detail);
    if (j == NULL)
        return NULL;
    chain_input feed = {.results = sp->sources};
    command_word file = {0};
    if (sp->points.files.count > 0) {
        /* It is an input even if a step gets no more than its ${stem}. */
        const input_source from = {p->out->paths, sp->stage, doc_get(sp->stage->body, "each"),
                                   &j->reads};
        file = sweep_file(&sp->points, point);
        feed.files = (word_list){&file, sp->feeds_files};
        if (inputs_add_file(&from, file, err) == NULL) {
            doc_locate(from.at, err);
            return NULL;
        }
    }
    if (shard > 0) {
        text_format(&ending, ".%d", (int)shard);
        j->shard_input =
            (command_word){.text = arena_take(p->memory, &ending, err), .job = sp->dealer};
        if (j->shard_input.text == NULL)
            return NULL;
        feed.results = (word_list){&j->shard_input, 1};
    }
    return job_build(&p->builder, &p->values, sp->stage, feed, j, err) &&
                   job_finish_key(p->out->paths, j, err)
               ? j
               : NULL;
}

/* Appends the results of one point of the sweep, and delivers them if each point has an output. */
static bool plan_point(planner *p, const stage_plan *sp, size_t point, word_list *parts, error *err)
{
    const size_t outer = p->values.variables.count, first = parts->count;
    text values = {0};
    text_add(&values, "");
    bool ok =
        (sweep_enter(&sp->points, point, &p->values, &values, err) && text_check(&values, err)) ||
        LOCATE_AT(err, sp->stage->key);
    for (int64_t shard = sp->shards > 0; ok && shard <= sp->shards; shard++)
        ok = add_result(p, parts, plan_job(p, sp, point, shard, values.data, err), err);
    text_free(&values);
    if (ok && sp->delivers_points) {
        const job *const result =
            join(p, sp->stage, (word_list){parts->items + first, parts->count - first}, err);
        ok = result != NULL && add_output_file(p, sp->stage, result, err);
    }
    p->values.variables.count = outer;
    return ok;
}

static bool is_set(const planner *p, const doc_node *n, bool *set, error *err)
{
    command_word value;
    if (!scope_word(&p->values, n, &value, err))
        return false;
    if (!parse_switch(value.text, set))
        *set = true;
    return true;
}

/* Finds the sources that were not skipped, and whether this stage is. */
static bool find_sources(planner *p, stage_plan *sp, bool *skipped, error *err)
{
    const stage *const s = sp->stage;
    const doc_node *const when = doc_get(s->body, "when");
    bool wanted = true, barred = false;
    if ((when != NULL && !is_set(p, when, &wanted, err)) ||
        !is_set(p, doc_get(s->body, "unless"), &barred, err))
        return false;
    for (size_t k = 0; k < s->from.count; k++)
        if (s->from.items[k]->result != NULL &&
            !add_result(p, &sp->sources, s->from.items[k]->result, err))
            return false;
    *skipped = !wanted || barred || (s->from.count > 0 && sp->sources.count == 0);
    return true;
}

static bool size_stage(planner *p, stage_plan *sp, error *err)
{
    const stage *const s = sp->stage;
    const doc_node *const shards = doc_get(s->body, "shards"), *const steps =
                                                                   doc_get(s->body, "steps");
    command_word count;
    if (!sweep_read(p->out->paths, &p->values, s, &sp->points, err) ||
        !scope_word(&p->values, shards, &count, err))
        return false;
    if (shards != NULL && !(number_parse_int(count.text, strlen(count.text), &sp->shards) &&
                            sp->shards >= 1 && sp->shards <= MAX_SHARDS))
        return FAIL_NODE(err, shards, "shards takes a whole number from 1 to %d, not \"%.60s\"",
                         MAX_SHARDS, count.text);
    if (shards != NULL && s->from.count == 0)
        return FAIL_NODE(err, shards, "shards deals out the stage's input, so it needs \"from:\"");
    sp->feeds_files = sp->points.files.count > 0 && !sweep_shows_in(&sp->points, steps, true);
    if (sp->feeds_files && s->from.count > 0)
        return FAIL_NODE(err, steps, "with both each and from, a step must use ${file}");
    p->planned += sp->points.points * (size_t)(sp->shards > 0 ? sp->shards : 1);
    sp->shards = sp->shards > 1 ? sp->shards : 0;
    return p->planned <= MAX_JOBS ||
           FAIL_NODE(err, s->key,
                     "more than %d jobs in all; sweep fewer values, or use fewer shards", MAX_JOBS);
}

static bool plan_stage(planner *p, stage *s, error *err)
{
    stage_plan sp = {.stage = s};
    bool skipped = false;
    if (!find_sources(p, &sp, &skipped, err))
        return false;
    if (skipped)
        return true;
    if (!size_stage(p, &sp, err) || (sp.shards > 0 && !plan_split_job(p, &sp, err)))
        return false;
    const doc_node *const output = doc_get(s->body, "output");
    sp.delivers_points = output != NULL && sweep_shows_in(&sp.points, output, false);
    word_list parts = {0};
    for (size_t point = 0; point < sp.points.points; point++)
        if (!plan_point(p, &sp, point, &parts, err))
            return false;
    s->result = join(p, s, parts, err);
    return s->result != NULL && (sp.delivers_points || add_output_file(p, s, s->result, err));
}

static int compare_jobs(const void *a, const void *b)
{
    const job *const x = *(const job *const *)a, *const y = *(const job *const *)b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return ORDER(x->number, y->number);
}

static bool mark_duplicates(planner *p, error *err)
{
    const job_list jobs = p->out->jobs;
    job **sorted = NULL;
    if (jobs.count == 0)
        return true;
    if (!ARENA_NEW(p->memory, sorted, jobs.count, err))
        return false;
    memcpy(sorted, jobs.items, jobs.count * sizeof(job *));
    qsort(sorted, jobs.count, sizeof(job *), compare_jobs);
    for (size_t k = 1; k < jobs.count; k++)
        sorted[k]->is_duplicate = sorted[k]->key == sorted[k - 1]->key;
    return true;
}

static bool check_outputs(planner *p, error *err)
{
    run_paths *const paths = p->out->paths;
    for (size_t k = 0; k < p->out->outputs.count; k++) {
        const known_file *const file = paths_resolve(
            paths, paths_look(paths, (command_word){.text = p->out->outputs.items[k].path}, err),
            err);
        if (file == NULL)
            return false;
        if (file->read_at != NULL)
            return FAIL_NODE(err, file->written_at,
                             "%s is both this output and an input (line %zu); rename it, or read "
                             "the stage with \"from:\"",
                             paths_shorten(paths, file->path), file->read_at->line);
    }
    return true;
}

static bool plan_stages(planner *p, error *err)
{
    const pipeline_spec *const spec = p->out->spec;
    for (size_t k = 0; k < spec->count; k++)
        if (!plan_stage(p, spec->order[k], err))
            return false;
    for (size_t k = 0; k < spec->count; k++) {
        const stage *const s = &spec->stages[k];
        if (s->result != NULL && !s->is_read && doc_get(s->body, "output") == NULL &&
            !add_result(p, &p->out->shown, s->result, err))
            return false;
    }
    return check_outputs(p, err) && mark_duplicates(p, err);
}

bool plan_build(const plan_request *request, job_plan *out, error *err)
{
    arena *const memory = out->paths->memory;
    const bool is_filter = out->spec->is_filter;
    planner p = {
        .out = out,
        .memory = memory,
        .builder = {.paths = out->paths, .slurm = out->slurm, .plain = is_filter && request->plain},
        .values = {.memory = memory, .spec = out->spec},
    };
    if (!scope_define(&p.values, "cwd", (command_word){.text = out->paths->current}, err) ||
        !scope_add_params(&p.values, request->settings, err))
        return false;
    if (!is_filter)
        return plan_stages(&p, err);
    const chain_input feed = {.files = request->files, .standard_input = request->files.count == 0};
    job *const only = new_job(&p, out->spec->stages, "", false, err);
    return only != NULL && job_build(&p.builder, &p.values, out->spec->stages, feed, only, err);
}

bool plan_has_shards(const job_plan *p)
{
    for (size_t k = 0; k < p->jobs.count; k++)
        if (p->jobs.items[k]->shard_input.job != NULL)
            return true;
    return false;
}
