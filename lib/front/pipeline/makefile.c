#include "front/pipeline/makefile.h"

#include "core/base/version.h"
#include "front/pipeline/recipe.h"
#include "front/pipeline/shell.h"
#include "front/pipeline/workdir.h"

#include <inttypes.h>

/* Linux passes no argument above 128 KiB, and a recipe is one. */
enum { LONGEST_RECIPE = 120000, MOST_INPUTS_IN_RECIPE = 20 };

typedef struct {
    const job_plan *plan;
    shell_style style;
    text *out;
} writer;

static void add_functions(const writer *w)
{
    text *const out = w->out;
    text script = {0};
    if (!w->plan->spec->is_filter)
        recipe_functions(&script);
    shell_functions(&script, w->plan);
    text_add(out, "export define QPIPE_FUNCTIONS\nPATH=$$PATH:");
    shell_quote(out, w->plan->paths->tools, true);
    text_add(out, "\n");
    for (const char *at = text_span(&script).text; *at != '\0'; at++)
        text_add_span(out, *at == '$' ? span_of("$$") : (span){at, 1});
    text_add(out, "endef\nload = eval \"$$QPIPE_FUNCTIONS\"\n");
    out->failed |= script.failed;
    text_free(&script);
}

static void add_opening(const writer *w)
{
    text *const out = w->out;
    text_add(out,
             "# Written by qpipe " QUBOPIPE_VERSION ". It needs GNU Make and bash, not qpipe.\n"
             "SHELL := bash\n"
             "MAKEFLAGS += --no-builtin-rules\n"
             ".PHONY: all FORCE\n"
             ".DEFAULT_GOAL := all\n\n");
    if (w->plan->spec->is_filter)
        return;
    const char *const work = w->plan->standalone ? w->plan->paths->work : ".";
    if (shell_is_plain(work)) {
        text_format(out, "WORK := %s\n", work);
    } else {
        text_format(out,
                    "# Make cannot spell the folder's name, so a link stands for it.\n"
                    "WORK := .qpipe-%016" PRIx64 "\nmade := $(shell work=",
                    hash_text(0, work));
        shell_quote(out, work, true);
        text_add(out, " && mkdir -p \"$$work\" && ln -sfn \"$$work\" $(WORK))\n");
    }
    if (w->plan->standalone)
        text_add(out, "made := $(shell mkdir -p $(WORK)/jobs)\n"
                      "stamp = $(WORK)/jobs/input.$1.$(state.$1)\n");
    text_add(out, "$(basename $(wildcard $(WORK)/jobs/*" RERUN_ENDING ")): FORCE\n\n");
}

/* Make sees only whether a file is newer, and cannot spell every name. So a stamp stands for each
 * input, with the input's state in its name, and is made anew whenever that state is another. */
static void declare_stamp(const writer *w, known_file *file)
{
    text *const out = w->out;
    const uint64_t name = hash_text(0, file->path);
    if (file->has_stamp)
        return;
    file->has_stamp = true;
    text_format(out, "\nstate.%016" PRIx64 " := $(shell exec 2>/dev/null; %s ", name,
                file->folder ? "find -L" : STATE_COMMAND);
    shell_quote(out, file->path, true);
    if (file->folder)
        text_add(out, " -mindepth 1 -name '.*' -prune -o -type f -printf '%P %s %C@\\n' |"
                      " LC_ALL=C sort | cksum | tr ' ' -");
    text_format(out, ")\n$(call stamp,%016" PRIx64 "):\n", name);
    text_format(out, "\t@rm -f $(WORK)/jobs/input.%016" PRIx64 ".*; : >$@\n", name);
}

static void add_stamp(const writer *w, known_file *file)
{
    text_format(w->out, " $(call stamp,%016" PRIx64 ")", hash_text(0, file->path));
}

/* A folder is left out: its key holds the status times of its files, which never come back. */
static void add_state(const writer *w, known_file *file)
{
    if (file->folder)
        return;
    text_add(w->out, " ");
    shell_quote(w->out, file->path, true);
    text_add(w->out, " ");
    if (w->plan->standalone)
        text_format(w->out, "'$(state.%016" PRIx64 ")'", hash_text(0, file->path));
    else
        paths_add_state(w->out, file);
}

typedef void file_writer(const writer *w, known_file *file);

static void each_file(const writer *w, file_list files, file_writer *write)
{
    for (size_t k = 0; k < files.count; k++)
        write(w, files.items[k]);
}

/* The job's input files and the programs of its tools. */
static void each_input(const writer *w, const job *j, file_writer *write)
{
    each_file(w, j->reads.files, write);
    for (size_t k = 0; k < j->chain.count; k++)
        if (j->chain.items[k].tool != NULL)
            write(w, j->chain.items[k].tool->program);
}

/* The tools that programs may call are the same for every job that has one. */
static void declare_tools(const writer *w)
{
    file_list tools = {0};
    for (size_t k = 0; tools.count == 0 && k < w->plan->jobs.count; k++)
        tools = w->plan->jobs.items[k]->reads.callable;
    each_file(w, tools, declare_stamp);
    text_add(w->out, "\ntools :=");
    each_file(w, tools, add_stamp);
    text_add(w->out, "\n");
}

static void add_stage_results(const writer *w, stage_list stages)
{
    for (size_t k = 0; k < stages.count; k++) {
        text_add(w->out, " ");
        shell_job_file(w->out, &w->style, stages.items[k]->result);
    }
}

static void add_rule(const writer *w, const job *j)
{
    text *const out = w->out;
    if (w->plan->standalone)
        each_input(w, j, declare_stamp);
    text_add(out, "\n");
    shell_job_file(out, &w->style, j);
    text_add(out, ":");
    for (size_t k = 0; k < j->reads.results.count; k++) {
        text_add(out, " ");
        shell_job_file(out, &w->style, j->reads.results.items[k].job);
    }
    if (w->plan->standalone) {
        each_input(w, j, add_stamp);
        text_add(out, job_runs_programs(j) ? " $(tools)" : "");
    }
    add_stage_results(w, j->reads.side_files_of);
    add_stage_results(w, j->reads.outputs_of);
    for (size_t k = 0; k < j->reads.outputs_of.count; k++)
        text_format(out, "%s outputs.%s", k == 0 ? " |" : "",
                    j->reads.outputs_of.items[k]->key->text);
}

/* Sets the variables that `job` reads. A long list of inputs goes by way of a file. Returns the
 * length of what therefore is no part of the command. */
static size_t add_settings(const writer *w, const job *j)
{
    text *const out = w->out;
    const bool by_file = j->reads.files.count > MOST_INPUTS_IN_RECIPE;
    const size_t start = out->length;
    text_add(out, by_file ? "$(file >$@.inputs,inputs=(" : "inputs=(");
    each_input(w, j, add_state);
    const size_t moved = by_file ? out->length - start : 0;
    text_add(out, by_file ? " )). $@.inputs; " : " ); ");
    text_add(out, job_runs_programs(j) ? "scripted=yes; " : "");
    for (size_t k = 0; k < j->chain.count; k++) {
        if (j->chain.items[k].checkpoint.job != NULL) {
            text_add(out, "checkpoints+=(");
            shell_word(out, &w->style, j->chain.items[k].checkpoint);
            text_add(out, "); ");
        }
    }
    return moved;
}

static bool add_srun(const writer *w, const job *j, error *err)
{
    if (!w->plan->slurm || j->is_helper)
        return true;
    text_add(w->out, " ");
    return shell_srun(w->out, &w->style, j, err);
}

static void add_chain(const writer *w, const job *j)
{
    text *const out = w->out;
    text_add(out, "chain() { ");
    if (j->shard_input.job != NULL) {
        text_add(out, "share=");
        shell_word(out, &w->style, j->shard_input);
        text_add(out, "; [[ -f $$share && ! -s $$share ]] && return; ");
    }
    shell_chain(out, &w->style, j);
    text_add(out, "; verdict");
    for (size_t k = 0; k < j->chain.count; k++) {
        text_add(out, " ");
        shell_quote(out, command_title(&j->chain.items[k]).text, true);
    }
    text_add(out, "; }");
}

static bool add_job(const writer *w, const job *j, error *err)
{
    text *const out = w->out;
    add_rule(w, j);
    const size_t start = out->length;
    text_add(out, "\n\t@$(load); ");
    const size_t moved = add_settings(w, j);
    add_chain(w, j);
    text_add(out, "; job $@ ");
    shell_quote(out, j->label, true);
    if (!add_srun(w, j, err))
        return false;
    text_add(out, "\n");
    if (!text_check(out, err))
        return false;
    return out->length - start - moved <= LONGEST_RECIPE ||
           FAIL_AT(err, w->plan->spec->root->file, 0,
                   "%s: the commands are longer than %d bytes; use each, or a file", j->label,
                   LONGEST_RECIPE);
}

static void add_output_rule(const writer *w, output_file d)
{
    text *const out = w->out;
    text_add(out, "\nstale := $(shell cmp -s ");
    shell_job_file(out, &w->style, d.result);
    text_add(out, " ");
    shell_quote(out, d.path, true);
    text_format(out, " || echo FORCE)\n.PHONY: outputs.%s\n", d.result->stage);
    text_format(out, "all outputs.%s: $(WORK)/", d.result->stage);
    workdir_stamp_name(out, d);
    text_add(out, "\n$(WORK)/");
    workdir_stamp_name(out, d);
    text_add(out, ": ");
    shell_job_file(out, &w->style, d.result);
    text_add(out, " $(stale)\n\t@$(load); publish $< ");
    shell_quote(out, d.path, true);
    text_add(out, " && : >$@\n");
}

/* Make starts jobs in this order, so an output appears as soon as its stage is done. */
static void add_goal(const writer *w)
{
    const job_plan *const p = w->plan;
    text_add(w->out, "\nall:");
    for (size_t k = 0; k < p->spec->count; k++) {
        if (p->spec->order[k]->result != NULL) {
            text_add(w->out, " ");
            shell_job_file(w->out, &w->style, p->spec->order[k]->result);
        }
    }
    for (size_t k = 0; w->plan->standalone && k < p->shown.count; k++) {
        text_add(w->out, k > 0 ? " " : "\n\t@gzip -dcf ");
        shell_word(w->out, &w->style, p->shown.items[k]);
    }
    text_add(w->out, "\n");
}

static bool add_filter(const writer *w, error *err)
{
    text_add(w->out, "\nall:\n\t@$(load); chain() { set -o pipefail; ");
    shell_chain(w->out, &w->style, w->plan->jobs.items[0]);
    text_add(w->out, "; };");
    if (!add_srun(w, w->plan->jobs.items[0], err))
        return false;
    text_add(w->out, w->plan->slurm ? " bash -c \"$$(declare -f chain); chain\"\n" : " chain\n");
    return text_check(w->out, err);
}

bool makefile_write(const job_plan *p, text *out, error *err)
{
    const shell_style style = {
        .paths = p->paths,
        .for_make = true,
        .logs = !p->spec->is_filter,
        .work_absolute = p->standalone && shell_is_plain(p->paths->work),
    };
    const writer w = {p, style, out};
    add_opening(&w);
    add_functions(&w);
    if (p->spec->is_filter)
        return add_filter(&w, err);
    for (size_t k = 0; k < p->outputs.count; k++)
        add_output_rule(&w, p->outputs.items[k]);
    add_goal(&w);
    if (p->standalone)
        declare_tools(&w);
    for (size_t k = 0; k < p->jobs.count; k++)
        if (!p->jobs.items[k]->is_duplicate && !add_job(&w, p->jobs.items[k], err))
            return false;
    return text_check(out, err);
}
