#include "pipeline/shell.h"

#include "pipeline/workdir.h"

#include <ctype.h>

/* Those that every shell can open. */
enum { FIRST_DESCRIPTOR = 3, LAST_DESCRIPTOR = 9 };

/* Shards are runs of neighbouring problems. Only so does the order survive steps that write more or
 * fewer problems than they read. */
const char shell_deal[] =
    "deal() (\n"
    "    shards=$1 prefix=$2\n"
    "    shift 2\n"
    "    total=$(gzip -dcf \"$@\" | grep -acE '^[[:space:]]*end[[:space:]]*$') ||\n"
    "        { echo 'the input holds no complete problem' >&2; exit 1; }\n"
    "    for k in $(seq \"$shards\"); do : >\"$prefix.$k\" || exit; done\n"
    "    gzip -dcf \"$@\" | prefix=$prefix awk -v shards=\"$shards\" -v total=\"$total\" '\n"
    "        BEGIN { if (shards > total) shards = total }\n"
    "        function finish() { if (to && close(to)) exit 1 }\n"
    "        !inside {\n"
    "            k = seen < total ? int(seen * shards / total) + 1 : shards\n"
    "            if (k != last) { finish(); to = \"gzip -1 >\\\"$prefix.\" k \"\\\"\" }\n"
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
static bool upsets_make(const char *string)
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
    const bool coded = for_make && upsets_make(string);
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
    shell_quote(out, site_shorten(style->where, style->where->work), false);
    text_format(out, "/shell/%zu-%s", j->number, j->stage);
}

void shell_word(text *out, const shell_style *style, word w)
{
    if (w.job != NULL) {
        shell_job_file(out, style, w.job);
        text_add(out, w.text);
    } else {
        const bool shorten = w.is_path && !style->for_make;
        shell_quote(out, shorten ? site_shorten(style->where, w.text) : w.text, style->for_make);
    }
}

static void add_command(text *out, const shell_style *style, const command *c)
{
    const bool moves =
        c->folder != NULL && (style->for_make || strcmp(c->folder, style->where->current) != 0);
    int descriptor = FIRST_DESCRIPTOR;
    if (moves) {
        text_add(out, "(cd ");
        shell_quote(out, c->folder, style->for_make);
        text_add(out, " && exec ");
    }
    for (size_t k = 0; k < c->words.count; k++) {
        word w = c->words.items[k];
        if (k == 0 && !style->for_make && shell_is_plain(c->name) &&
            site_is_on_path(style->where, c->name, w.text))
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

bool shell_srun(site *where, const job *j, word_list *out, error *err)
{
    const site_file *const srun = site_program(where, (word){.text = "srun"}, err);
    const char *const options[][2] = {
        {"--nodes", "1"},
        {"--ntasks", "1"},
        {"--job-name", j->stage},
        {"--cpus-per-task", j->wants.cpus[0] != '\0' ? j->wants.cpus : "1"},
        {"--mem", j->wants.memory},
        {"--time", j->wants.time},
        {"--partition", j->wants.partition},
        {"--export", "ALL"},
    };
    bool ok = srun != NULL && ARENA_PUSH(where->memory, *out, ((word){.text = srun->path}), err);
    for (size_t k = 0; ok && k < sizeof options / sizeof *options; k++)
        for (size_t m = 0; ok && m < 2 && options[k][1][0] != '\0'; m++)
            ok = ARENA_PUSH(where->memory, *out, ((word){.text = options[k][m]}), err);
    return ok;
}

static bool add_pipe(const plan *p, const shell_style *style, const job *j, text *out, error *err)
{
    if (j->share.job != NULL) {
        text_add(out, "{ [ ! -s ");
        shell_word(out, style, j->share);
        text_add(out, " ] || ");
    }
    word_list srun = {0};
    if (p->slurm && !j->is_chore && !shell_srun(p->where, j, &srun, err))
        return false;
    for (size_t k = 0; k < srun.count; k++) {
        shell_word(out, style, srun.items[k]);
        text_add(out, " ");
    }
    text chain = {0};
    shell_chain(srun.count > 0 ? &chain : out, style, j);
    if (srun.count > 0) {
        text_add(out, "bash -o pipefail -c ");
        shell_quote(out, text_span(&chain).text, false);
        text_add(out, p->shape->is_filter ? "" : " </dev/null");
    }
    out->failed |= chain.failed;
    text_free(&chain);
    text_add(out, j->share.job != NULL ? "; }" : "");
    return true;
}

static void add_results(const plan *p, const shell_style *style, text *out)
{
    for (size_t k = 0; k < p->outputs.count; k++) {
        text_add(out, "install -D -m 644 ");
        shell_job_file(out, style, p->outputs.items[k].result);
        text_add(out, " ");
        shell_word(out, style, (word){p->outputs.items[k].path, .is_path = true});
        text_add(out, "\n");
    }
    for (size_t k = 0; k < p->shown.count; k++) {
        text_add(out, k > 0 ? " " : "gzip -dcf ");
        shell_word(out, style, p->shown.items[k]);
    }
}

bool shell_script(const plan *p, const char *output, text *out, error *err)
{
    const char *const work = site_shorten(p->where, p->where->work);
    const shell_style style = {.where = p->where, .work_absolute = work[0] == '/'};
    const bool is_filter = p->shape->is_filter;
    if (!is_filter) {
        text_add(out, plan_has_shards(p) ? shell_deal : "");
        text_add(out, "mkdir -p ");
        shell_quote(out, work, false);
        text_add(out, "/shell\n");
    }
    for (size_t k = 0; k < p->jobs.count; k++) {
        if (!add_pipe(p, &style, p->jobs.items[k], out, err))
            return false;
        if (!is_filter) {
            text_add(out, " >");
            shell_job_file(out, &style, p->jobs.items[k]);
            text_add(out, "\n");
        }
    }
    add_results(p, &style, out);
    if (is_filter || p->shown.count > 0) {
        if (output != NULL && strcmp(output, "-") != 0) {
            text_add(out, " >");
            shell_quote(out, output, false);
        }
        text_add(out, "\n");
    }
    return text_check(out, err);
}
