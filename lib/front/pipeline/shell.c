#include "front/pipeline/shell.h"

#include "front/pipeline/process.h"
#include "front/pipeline/slurm.h"
#include "front/pipeline/workdir.h"

#include <ctype.h>

/* Shards are runs of neighbouring problems. Only so does the order survive steps that write more or
 * fewer problems than they read. Like a job's file, a shard's gets its name once it is on disk. */
static const char deal_function[] =
    "deal() (\n"
    "    shards=$1 prefix=$2\n"
    "    shift 2\n"
    "    total=$(gzip -dcf \"$@\" | grep -acE '^[[:space:]]*end[[:space:]]*$') ||\n"
    "        { echo 'the input holds no complete problem' >&2; exit 1; }\n"
    "    for k in $(seq \"$((total + 1))\" \"$shards\"); do : >\"$prefix.$k\" || exit; done\n"
    "    gzip -dcf \"$@\" | prefix=$prefix part=$prefix.shard.$(uname -n).$$.partial \\\n"
    "        awk -v shards=\"$shards\" -v total=\"$total\" '\n"
    "        BEGIN {\n"
    "            if (shards > total) shards = total\n"
    "            save = \"gzip -1 >\\\"$part\\\" && sync \\\"$part\\\" && mv -f \\\"$part\\\" "
    "\\\"$prefix\\\".\"\n"
    "        }\n"
    "        function finish() { if (to && close(to)) exit 1 }\n"
    "        !inside {\n"
    "            k = seen < total ? int(seen * shards / total) + 1 : shards\n"
    "            if (k != last) { finish(); to = save k }\n"
    "            last = k\n"
    "            inside = 1\n"
    "        }\n"
    "        { print | to }\n"
    "        /^[ \\t]*end[ \\t\\r]*$/ { seen++; inside = 0 }\n"
    "        END { finish() }'\n"
    ")\n";

static bool consists_of(const char *string, const char *marks)
{
    for (const char *at = string; *at != '\0'; at++)
        if (!isalnum((uint8_t)*at) && strchr(marks, *at) == NULL)
            return false;
    return string[0] != '\0';
}

bool shell_is_plain(const char *string)
{
    return consists_of(string, "_-./+");
}

/* Make reads these even between quotes, and counts brackets inside its functions. */
static bool is_special_to_make(const char *string)
{
    int64_t depth = 0;
    for (const char *at = string; *at != '\0' && depth >= 0; at++) {
        if (iscntrl((uint8_t)*at) || strchr("$#\\'", *at) != NULL)
            return true;
        depth += (*at == '(') - (*at == ')');
    }
    return depth != 0;
}

void shell_quote(text *out, const char *string, bool for_make)
{
    if (consists_of(string, "_-./+,:%@")) {
        text_add(out, string);
        return;
    }
    const bool coded = for_make && is_special_to_make(string);
    text_add(out, coded ? "$$'" : "'");
    for (const char *at = string; *at != '\0'; at++) {
        if (coded && (iscntrl((uint8_t)*at) || strchr("$#\\'()", *at) != NULL))
            text_format(out, "\\%03o", (uint8_t)*at);
        else
            text_add_span(out, *at == '\'' ? span_of("'\\''") : (span){at, 1});
    }
    text_add(out, "'");
}

void shell_job_file(text *out, const shell_style *style, const job *j)
{
    if (style->for_make) {
        text_add(out, "$(WORK)/");
        workdir_job_name(out, j);
        return;
    }
    /* Nothing guards a pasted command, so what it leaves must not pass for a finished job. */
    shell_quote(out, paths_shorten(style->paths, style->paths->work), false);
    text_format(out, "/shell/%zu-%s", j->number, j->stage);
}

void shell_word(text *out, const shell_style *style, command_word w)
{
    if (w.job != NULL) {
        shell_job_file(out, style, w.job);
        text_add(out, w.text);
    } else {
        const bool shorten = w.is_path && !style->for_make;
        shell_quote(out, shorten ? paths_shorten(style->paths, w.text) : w.text, style->for_make);
    }
}

static void add_command(text *out, const shell_style *style, const command *c)
{
    const bool moves =
        c->folder != NULL && (style->for_make || strcmp(c->folder, style->paths->current) != 0);
    int descriptor = FIRST_DESCRIPTOR;
    if (moves) {
        text_add(out, "(cd ");
        shell_quote(out, c->folder, style->for_make);
        text_add(out, " && exec ");
    }
    for (size_t k = 0; k < c->words.count; k++) {
        command_word w = c->words.items[k];
        if (k == 0 && !style->for_make && shell_is_plain(c->name) &&
            paths_is_on_path(style->paths, c->name, w.text))
            w.text = c->name;
        text_add(out, k > 0 ? " " : "");
        if (w.by_descriptor && descriptor <= LAST_DESCRIPTOR) {
            text_format(out, "/dev/fd/%d %d<", descriptor, descriptor);
            descriptor++;
        }
        if (w.job != NULL && moves && !style->work_absolute)
            text_add(out, style->for_make ? "\"$$OLDPWD\"/" : "\"$OLDPWD\"/");
        shell_word(out, style, w);
    }
    text_add(out, moves ? ")" : "");
}

void shell_chain(text *out, const shell_style *style, const job *j)
{
    for (size_t k = 0; k < j->chain.count; k++) {
        text_add(out, k > 0 ? " | " : "");
        add_command(out, style, &j->chain.items[k]);
        if (k == 0 && j->source.job != NULL) {
            text_add(out, " <");
            shell_word(out, style, j->source);
        }
        if (style->logs)
            text_format(out, " 2>\"$${log}%zu\"", k);
    }
}

void shell_functions(text *out, const job_plan *p)
{
    text_add(out, plan_has_shards(p) ? deal_function : "");
    if (p->slurm)
        text_format(out, "submit() (\n%s)\n", slurm_submit);
}

bool shell_srun(text *out, const shell_style *style, const job *j, error *err)
{
    word_list words = {0};
    if (!slurm_words(style->paths, j, &words, err))
        return false;
    text_add(out, "submit");
    for (size_t k = 0; k < words.count; k++) {
        text_add(out, " ");
        shell_word(out, style, words.items[k]);
    }
    return true;
}

static bool add_pipe(const job_plan *p, const shell_style *style, const job *j, text *out,
                     error *err)
{
    if (j->shard_input.job != NULL) {
        text_add(out, "{ [ ! -s ");
        shell_word(out, style, j->shard_input);
        text_add(out, " ] || ");
    }
    const bool remote = p->slurm && !j->is_helper;
    if (remote && !shell_srun(out, style, j, err))
        return false;
    text chain = {0};
    shell_chain(remote ? &chain : out, style, j);
    if (remote) {
        text_add(out, " bash -o pipefail -c ");
        shell_quote(out, text_span(&chain).text, false);
        text_add(out, p->spec->is_filter ? "" : " </dev/null");
    }
    out->failed |= chain.failed;
    text_free(&chain);
    text_add(out, j->shard_input.job != NULL ? "; }" : "");
    return true;
}

/* Writes the outputs from `*next` on whose jobs come before the job of that number. */
static void add_outputs(const job_plan *p, const shell_style *style, size_t before, size_t *next,
                        text *out)
{
    for (; *next < p->outputs.count && p->outputs.items[*next].result->number < before; ++*next) {
        text_add(out, "install -D -m 644 ");
        shell_job_file(out, style, p->outputs.items[*next].result);
        text_add(out, " ");
        shell_word(out, style, (command_word){p->outputs.items[*next].path, .is_path = true});
        text_add(out, "\n");
    }
}

/* What follows the pipe of a job in a graph. */
static void add_ending(const shell_style *style, const job *j, text *out)
{
    text_add(out, " >");
    shell_job_file(out, style, j);
    for (size_t k = 0; k < j->chain.count; k++) {
        if (j->chain.items[k].checkpoint.job != NULL) {
            /* On a line of its own, so that `sh -e` still stops at a pipe that has failed. */
            text_add(out, "\n[ $? != 0 ] || rm -f ");
            shell_word(out, style, j->chain.items[k].checkpoint);
        }
    }
    text_add(out, "\n");
}

static void add_shown(const job_plan *p, const shell_style *style, text *out)
{
    for (size_t k = 0; k < p->shown.count; k++) {
        text_add(out, k > 0 ? " " : "gzip -dcf ");
        shell_word(out, style, p->shown.items[k]);
    }
}

bool shell_script(const job_plan *p, const char *output, text *out, error *err)
{
    const char *const work = paths_shorten(p->paths, p->paths->work);
    const shell_style style = {.paths = p->paths, .work_absolute = work[0] == '/'};
    const bool is_filter = p->spec->is_filter;
    shell_functions(out, p);
    if (!is_filter) {
        text_add(out, "mkdir -p ");
        shell_quote(out, work, false);
        text_add(out, "/shell\n");
    }
    size_t written = 0;
    for (size_t k = 0; k < p->jobs.count; k++) {
        const job *const j = p->jobs.items[k];
        if (j->reads.outputs_of.count > 0)
            add_outputs(p, &style, j->number, &written, out);
        if (!add_pipe(p, &style, j, out, err))
            return false;
        if (!is_filter)
            add_ending(&style, j, out);
    }
    add_outputs(p, &style, SIZE_MAX, &written, out);
    add_shown(p, &style, out);
    if (is_filter || p->shown.count > 0) {
        if (output != NULL && strcmp(output, "-") != 0) {
            text_add(out, " >");
            shell_quote(out, output, false);
        }
        text_add(out, "\n");
    }
    return text_check(out, err);
}
