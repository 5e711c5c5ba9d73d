#include "front/pipeline/pipeline.h"

#include "front/cli/output.h"
#include "front/cli/signals.h"
#include "front/pipeline/filter.h"
#include "front/pipeline/make.h"
#include "front/pipeline/makefile.h"
#include "front/pipeline/shell.h"
#include "front/pipeline/shipped.h"

#include <ctype.h>

enum { EXIT_DATA = 1, EXIT_USAGE = 2 };

typedef struct {
    const pipeline_request *request;
    arena memory;
    run_paths paths;
    const char *file;
    plan_request given;
    pipeline_spec spec;
    job_plan jobs;
    bool bad_usage;
} pipeline_run;

static bool sort_operands(pipeline_run *s, error *err)
{
    const cli_operands operands = s->request->operands;
    for (int32_t k = 0; k < operands.count; k++) {
        const command_word w = {operands.words[k], .typed = true};
        span rest = span_of(w.text);
        const bool is_setting = is_name(span_take_until(&rest, '=')) && rest.text != NULL;
        word_list *const list = is_setting ? &s->given.settings : &s->given.files;
        if (!is_setting && s->file == NULL)
            s->file = w.text;
        else if (!ARENA_PUSH(&s->memory, *list, w, err))
            return false;
    }
    s->bad_usage = s->file == NULL;
    return s->file != NULL || FAIL(err, "name a pipeline file, or one that --list shows");
}

/* By default each pipeline has a folder of its own, so that different ones do not wait. */
static bool choose_work_folder(pipeline_run *s, error *err)
{
    text path = {0};
    if (s->request->work_dir != NULL) {
        text_add(&path, s->request->work_dir);
    } else {
        const char *const slash = strrchr(s->file, '/');
        const char *const name = slash != NULL ? slash + 1 : s->file;
        text_add(&path, ".qpipe/");
        for (const char *at = name; *at != '\0' && (*at != '.' || at == name); at++)
            text_add_span(&path,
                          isalnum((uint8_t)*at) || *at == '-' ? (span){at, 1} : span_of("_"));
    }
    const known_file *const folder =
        text_check(&path, err)
            ? paths_look(&s->paths, (command_word){path.data, .typed = true}, err)
            : NULL;
    text_free(&path);
    s->paths.work = folder != NULL ? folder->path : NULL;
    return folder != NULL;
}

static bool load(pipeline_run *s, error *err)
{
    if (!sort_operands(s, err))
        return false;
    s->file = shipped_find(&s->paths, s->file, err);
    if (s->file == NULL || !paths_set_home(&s->paths, s->file, err) || !choose_work_folder(s, err))
        return false;
    const doc_node *const root = document_read(&s->memory, s->file, err);
    if (root == NULL)
        return false;
    known_file *const itself = paths_resolve(
        &s->paths, paths_look(&s->paths, (command_word){s->file, .typed = true}, err), err);
    if (itself == NULL)
        return false;
    itself->read_at = root;
    return spec_read(&s->memory, root, &s->spec, err);
}

static bool make_plan(pipeline_run *s, error *err)
{
    s->bad_usage =
        !scope_check_settings(&s->spec, s->given.settings, err) ||
        !(s->spec.is_filter || s->given.files.count == 0 ||
          FAIL(err, "\"%s\" is no NAME=VALUE; a pipeline with stages names its own inputs",
               s->given.files.items[0].text));
    s->jobs = (job_plan){.paths = &s->paths, .spec = &s->spec, .slurm = s->request->slurm};
    s->jobs.standalone = s->request->action == PIPELINE_EMIT_MAKEFILE;
    return !s->bad_usage && plan_build(&s->given, &s->jobs, err);
}

static bool write_page(pipeline_run *s, pipeline_action action, text *page, error *err)
{
    if (action == PIPELINE_LIST)
        return shipped_list(&s->paths, page, err);
    if (!load(s, err))
        return false;
    if (action == PIPELINE_DESCRIBE) {
        pipeline_describe(&s->spec, page);
        return true;
    }
    return make_plan(s, err) &&
           (action == PIPELINE_DRY_RUN ? shell_script(&s->jobs, s->request->output, page, err)
                                       : makefile_write(&s->jobs, page, err));
}

static bool print_page(pipeline_run *s, pipeline_action action, error *err)
{
    text page = {0};
    bool ok = write_page(s, action, &page, err) && text_check(&page, err);
    if (ok) {
        output out;
        signals_install();
        /* A dry run changes no file; there, -o is part of the commands. */
        ok = output_open(&out, action == PIPELINE_DRY_RUN ? NULL : s->request->output, true, err);
        if (ok)
            sink_write(out.sink, text_span(&page));
        ok = ok && output_commit(&out, err);
        output_close(&out);
    }
    text_free(&page);
    return ok;
}

int pipeline_main(const pipeline_request *request)
{
    error err;
    pipeline_run s = {.request = request, .given = {.plain = request->plain}};
    s.paths.memory = &s.memory;
    make_options options = {
        request->jobs, request->keep_going, request->prune, request->plain, request->output, {0},
    };
    pipeline_action action = request->action;
    if (action == PIPELINE_RUN && !make_inherit(&options))
        action = PIPELINE_DRY_RUN;
    const bool ok = paths_open(&s.paths, &err) &&
                    (action == PIPELINE_RUN ? load(&s, &err) && make_plan(&s, &err)
                                            : print_page(&s, action, &err));
    int status = ok ? 0 : s.bad_usage ? EXIT_USAGE : EXIT_DATA;
    if (!ok)
        console_error("%s", err.message);
    else if (action == PIPELINE_RUN)
        status =
            s.spec.is_filter ? filter_run(&s.jobs, request->output) : make_run(&s.jobs, &options);
    console_close();
    text_free(&options.parent_flags);
    arena_free(&s.memory);
    return status;
}

bool pipeline_check_text(span yaml, error *err)
{
    pipeline_run s = {.request = &(pipeline_request){.action = PIPELINE_EMIT_MAKEFILE}};
    s.paths = (run_paths){.memory = &s.memory, .syntax_only = true};
    text script = {0}, makefile = {0};
    const doc_node *const root = document_parse(&s.memory, "pipeline", yaml, err);
    bool ok = root != NULL && spec_read(&s.memory, root, &s.spec, err);
    ok = ok && paths_open(&s.paths, err);
    ok = ok && make_plan(&s, err);
    ok = ok && makefile_write(&s.jobs, &makefile, err);
    ok = ok && shell_script(&s.jobs, NULL, &script, err);
    text_free(&script);
    text_free(&makefile);
    arena_free(&s.memory);
    return ok;
}
