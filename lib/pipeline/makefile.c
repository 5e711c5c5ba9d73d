#include "pipeline/makefile.h"

#include "base/version.h"
#include "pipeline/shell.h"

#include <inttypes.h>

/* Linux passes no argument above 128 KiB, and a recipe is one. */
enum { LONGEST_RECIPE = 120000 };

static const char verdict_function[] =
    "# verdict NAME...: judges the pipe that has just ended, and shows its steps' messages.\n"
    "verdict() {\n"
    "    local status=(\"${PIPESTATUS[@]}\") names=(\"$@\") k cut='' failed=''\n"
    "    for k in \"${!status[@]}\"; do\n"
    "        if ((status[k] == 141)); then\n"
    "            cut=${names[k]}\n"
    "        elif ((status[k] != 0)); then\n"
    "            [[ $failed ]] && grep -Eqs 'stream is empty|cut short' \"$log$k\" && continue\n"
    "            failed=$(echo \"$label: ${names[k]} failed with status ${status[k]}\"\n"
    "                tail -n 20 \"$log$k\" | cut -c -1000 | sed 's/^/  /')\n"
    "            sed 's/^/" EVENT_FAILED "/' <<<\"$failed\"\n"
    "        fi\n"
    "    done >&2\n"
    "    [[ $failed ]] && return 70\n"
    "    if [[ $cut ]]; then\n"
    "        echo \"" EVENT_FAILED "$label: $cut was cut off; the next step stopped reading\" >&2\n"
    "        return 70\n"
    "    fi\n"
    "    for k in \"${!status[@]}\"; do\n"
    "        [[ ! -s $log$k ]] || tail -n 20 \"$log$k\" | awk '{ print \"" EVENT_NOTE
    "\" $0 }' >&2\n"
    "    done\n"
    "}\n";

static const char job_function[] =
    "# job FILE LABEL [SRUN...]: runs `chain`. FILE appears only once all of it has succeeded.\n"
    "job() {\n"
    "    local file=$1 part=$1.$$.partial status\n"
    "    label=$2 log=$1.log\n"
    "    shift 2\n"
    "    trap 'rm -f \"$part\"; exit 143' HUP INT TERM\n"
    "    echo \"" EVENT_START "$label\" >&2\n"
    "    if (($# == 0)); then\n"
    "        chain\n"
    "    else\n"
    "        set -o pipefail\n"
    "        \"$@\" bash -c \"$(declare -p label log; declare -f verdict chain); chain\" | cat\n"
    "    fi </dev/null >\"$part\"\n"
    "    status=$?\n"
    "    if ((status == 0)); then\n"
    "        echo \"" EVENT_DONE "$label\" >&2\n"
    "        exec mv -f \"$part\" \"$file\"\n"
    "    fi\n"
    "    rm -f \"$part\"\n"
    "    ((status == 70)) || echo \"" EVENT_FAILED
    "$label: ${1:-the job} ended with status $status\" >&2\n"
    "    exit 1\n"
    "}\n"
    "# publish FILE OUTPUT: replaces OUTPUT in one step.\n"
    "publish() {\n"
    "    local output=$2\n"
    "    [[ ! -L $output ]] || output=$(realpath -m \"$output\")\n"
    "    part=${output%/*}/.qpipe-$$\n"
    "    trap 'rm -f \"$part\"' EXIT\n"
    "    mkdir -p \"${output%/*}/\" && cp \"$1\" \"$part\" &&\n"
    "        { [[ ! -e $output ]] || chmod --reference=\"$output\" \"$part\"; } &&\n"
    "        mv -fT \"$part\" \"$output\" && echo \"" EVENT_WROTE "${2//[[:cntrl:]]/?}\" >&2\n"
    "}\n";

typedef struct {
    const plan *plan;
    shell_style style;
    bool stands_alone;
    text *out;
} writer;

static void add_shell_text(text *out, const char *script)
{
    for (const char *at = script; *at != '\0'; at++)
        text_add_span(out, *at == '$' ? span_of("$$") : (span){at, 1});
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
    if (w->plan->shape->is_filter)
        return;
    const char *const work = w->stands_alone ? w->plan->where->work : ".";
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
    text_add(out, w->stands_alone ? "made := $(shell mkdir -p $(WORK)/jobs)\n" : "");
    text_add(out, "\nexport define QPIPE_FUNCTIONS\nPATH=$$PATH:");
    shell_quote(out, w->plan->where->tools, true);
    text_add(out, "\n");
    add_shell_text(out, verdict_function);
    add_shell_text(out, job_function);
    add_shell_text(out, plan_has_shards(w->plan) ? shell_deal : "");
    text_add(out, "endef\nload = eval \"$$QPIPE_FUNCTIONS\"\n");
}

/* Make follows links, so a link can stand for a file whose name it cannot spell. */
static void add_watched(const writer *w, site_file *file, text *links)
{
    if (shell_is_plain(file->path)) {
        text_format(w->out, " %s", file->path);
        return;
    }
    const uint64_t name = hash_text(0, file->path);
    text_format(w->out, " $(WORK)/jobs/input.%016" PRIx64, name);
    if (file->linked)
        return;
    file->linked = true;
    text_format(links, "$(WORK)/jobs/input.%016" PRIx64 ":\n\t@ln -sf ", name);
    shell_quote(links, file->path, true);
    text_add(links, " $@\n");
}

static void add_prerequisites(const writer *w, const job *j, text *links)
{
    for (size_t k = 0; k < j->needs.count; k++) {
        text_add(w->out, " ");
        shell_job_file(w->out, &w->style, j->needs.items[k].job);
    }
    for (size_t k = 0; w->stands_alone && k < j->inputs.count; k++)
        add_watched(w, j->inputs.items[k], links);
    for (size_t k = 0; w->stands_alone && k < j->chain.count; k++)
        if (j->chain.items[k].tool != NULL)
            add_watched(w, j->chain.items[k].tool->program, links);
}

static bool add_srun(const writer *w, const job *j, error *err)
{
    word_list srun = {0};
    if (w->plan->slurm && !j->is_chore && !shell_srun(w->plan->where, j, &srun, err))
        return false;
    for (size_t k = 0; k < srun.count; k++) {
        text_add(w->out, " ");
        shell_word(w->out, &w->style, srun.items[k]);
    }
    return true;
}

static void add_chain(const writer *w, const job *j)
{
    text *const out = w->out;
    text_add(out, "chain() { ");
    if (j->share.job != NULL) {
        text_add(out, "share=");
        shell_word(out, &w->style, j->share);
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
    text links = {0};
    text_add(out, "\n");
    shell_job_file(out, &w->style, j);
    text_add(out, ":");
    add_prerequisites(w, j, &links);
    const size_t start = out->length;
    text_add(out, "\n\t@$(load); ");
    add_chain(w, j);
    text_add(out, "; job $@ ");
    shell_quote(out, j->label, true);
    const bool ok = add_srun(w, j, err) && text_check(&links, err) &&
                    (out->length - start <= LONGEST_RECIPE ||
                     FAIL_AT(err, w->plan->shape->root->file, 0,
                             "%s: the commands are longer than %d bytes; use each, or a file",
                             j->label, LONGEST_RECIPE));
    text_add(out, "\n");
    text_add_span(out, text_span(&links));
    text_free(&links);
    return ok && text_check(out, err);
}

static void add_delivery(const writer *w, delivery d)
{
    text *const out = w->out;
    const uint64_t stamp = hash_text(d.result->key, d.path);
    text_add(out, "\nstale := $(shell cmp -s ");
    shell_job_file(out, &w->style, d.result);
    text_add(out, " ");
    shell_quote(out, d.path, true);
    text_format(out, " || echo FORCE)\nall: $(WORK)/jobs/output.%016" PRIx64 "\n", stamp);
    text_format(out, "$(WORK)/jobs/output.%016" PRIx64 ": ", stamp);
    shell_job_file(out, &w->style, d.result);
    text_add(out, " $(stale)\n\t@$(load); publish $< ");
    shell_quote(out, d.path, true);
    text_add(out, " && : >$@\n");
}

/* Make starts jobs in this order, so an output appears as soon as its stage is done. */
static void add_goal(const writer *w)
{
    const plan *const p = w->plan;
    text_add(w->out, "\nall:");
    for (size_t k = 0; k < p->shape->count; k++) {
        if (p->shape->order[k]->result != NULL) {
            text_add(w->out, " ");
            shell_job_file(w->out, &w->style, p->shape->order[k]->result);
        }
    }
    for (size_t k = 0; w->stands_alone && k < p->shown.count; k++) {
        text_add(w->out, k > 0 ? " " : "\n\t@gzip -dcf ");
        shell_word(w->out, &w->style, p->shown.items[k]);
    }
    text_add(w->out, "\n");
}

static bool add_filter(const writer *w, error *err)
{
    text_add(w->out, "all:\n\t@chain() { set -o pipefail; ");
    shell_chain(w->out, &w->style, w->plan->jobs.items[0]);
    text_add(w->out, "; };");
    if (!add_srun(w, w->plan->jobs.items[0], err))
        return false;
    text_add(w->out, w->plan->slurm ? " bash -c \"$$(declare -f chain); chain\"\n" : " chain\n");
    return text_check(w->out, err);
}

bool makefile_write(const plan *p, bool stands_alone, text *out, error *err)
{
    const shell_style style = {
        .where = p->where,
        .for_make = true,
        .logs = !p->shape->is_filter,
        .work_absolute = stands_alone && shell_is_plain(p->where->work),
    };
    const writer w = {p, style, stands_alone, out};
    add_opening(&w);
    if (p->shape->is_filter)
        return add_filter(&w, err);
    for (size_t k = 0; k < p->outputs.count; k++)
        add_delivery(&w, p->outputs.items[k]);
    add_goal(&w);
    for (size_t k = 0; k < p->jobs.count; k++)
        if (!p->jobs.items[k]->is_twin && !add_job(&w, p->jobs.items[k], err))
            return false;
    return text_check(out, err);
}
