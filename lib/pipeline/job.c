#include "pipeline/job.h"

#include "base/number.h"

#include <ctype.h>

enum { MAX_CPUS = 4096 };

static const char *const unpack[] = {"gzip", "-dcf", NULL};

bool job_add_chore(arena *memory, job *to, const char *const *fixed, word_list files, error *err)
{
    command c = {.name = fixed[0]};
    bool ok = true;
    for (; ok && *fixed != NULL; fixed++)
        ok = ARENA_PUSH(memory, c.words, ((word){.text = *fixed}), err);
    for (size_t k = 0; ok && k < files.count; k++) {
        const word file = files.items[k];
        ok = ARENA_PUSH(memory, c.words, file, err) &&
             (file.job == NULL || file.job == to || ARENA_PUSH(memory, to->needs, file, err));
    }
    return ok && ARENA_PUSH(memory, to->chain, c, err);
}

static bool is_cpu_count(const char *value)
{
    int64_t count = 0;
    return number_parse_int(value, strlen(value), &count) && count >= 1 && count <= MAX_CPUS;
}

static bool is_size(const char *value)
{
    const char *const unit = value + strspn(value, "0123456789");
    return unit > value && (unit[0] == '\0' || (strchr("KMGTkmgt", unit[0]) != NULL &&
                                                (unit[1] == '\0' || strcmp(unit + 1, "B") == 0)));
}

static bool is_duration(const char *value)
{
    const size_t length = strlen(value);
    return strspn(value, "0123456789:-") == length && isdigit((uint8_t)value[0]) &&
           isdigit((uint8_t)value[length - 1]);
}

static bool read_resources(const scope *values, const stage *s, resources *out, error *err)
{
    const struct {
        const char *key, **target;
        bool (*valid)(const char *value);
        const char *form;
    } kinds[] = {
        {"cpus", &out->cpus, is_cpu_count, "a whole number from 1 to 4096"},
        {"memory", &out->memory, is_size, "a size such as 500M or 4G"},
        {"time", &out->time, is_duration, "minutes, HOURS:MM:SS or DAYS-HOURS"},
        {"partition", &out->partition, NULL, NULL},
    };
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        const node *n = node_get(node_get(s->body, "resources"), kinds[k].key);
        n = n != NULL ? n : node_get(node_get(values->shape->root, "resources"), kinds[k].key);
        word value;
        if (!scope_word(values, n, &value, err))
            return false;
        if (value.text[0] != '\0' && kinds[k].valid != NULL && !kinds[k].valid(value.text))
            return FAIL_NODE(err, n, "%s takes %s, not \"%.60s\"", kinds[k].key, kinds[k].form,
                             value.text);
        *kinds[k].target = value.text;
    }
    return true;
}

/* A step must read what comes to it, and must have something to read. */
static bool check_flow(const command *c, bool is_fed, bool may_read, const node *at, error *err)
{
    if (c->tool == NULL)
        return true;
    const bool reads = c->names_stdin || (!c->tool->generates && !c->has_operands);
    if (is_fed && c->tool->generates)
        return FAIL_NODE(err, at, "%s reads no input, so it must start a stage of its own",
                         c->name);
    if (is_fed && !reads)
        return FAIL_NODE(err, at,
                         "%s would read its files and lose what comes to it; add \"-\" to them",
                         c->name);
    return is_fed || may_read || !reads || c->names_file ||
           FAIL_NODE(err, at, "%s has no input; name a file, or give the stage \"from:\"", c->name);
}

/* Tools read gzip themselves. Any other program gets text. */
static bool feed_first(const command_context *c, job_feed feed, const node *at, command *first,
                       job *out, error *err)
{
    arena *const memory = c->where->memory;
    if (first->tool != NULL && feed.results.count == 1) {
        out->source = feed.results.items[0];
        return ARENA_PUSH(memory, out->needs, out->source, err);
    }
    if (feed.results.count > 0)
        return job_add_chore(memory, out, unpack, feed.results, err);
    const bool direct = first->tool != NULL && !first->has_operands;
    command files = {0};
    for (size_t k = 0; k < feed.files.count; k++)
        if (!command_add_file(c, feed.files.items[k], at, direct ? first : &files, err))
            return BLAME(err, at);
    const bool unpacks = files.words.count > 0 || (feed.standard_input && first->tool == NULL);
    return !unpacks || job_add_chore(memory, out, unpack, files.words, err);
}

/* Nothing gains from gzip inside a pipe, and a solver should keep to the CPUs that it asked for. */
static bool tune(const job_maker *maker, const job *j, bool plain, command *c, error *err)
{
    arena *const memory = maker->where->memory;
    if (c->tool == NULL)
        return true;
    if (plain && !c->plain && !c->tool->writes_text) {
        c->plain = true;
        if (!ARENA_PUSH(memory, c->words, ((word){.text = "--plain"}), err))
            return false;
    }
    const char *const cpus = j->wants.cpus[0] == '\0' && maker->slurm ? "1" : j->wants.cpus;
    if (cpus[0] == '\0' || c->sets_threads || tool_option(c->tool, span_of("threads")) == NULL)
        return true;
    c->added_words = 2;
    return ARENA_PUSH(memory, c->words, ((word){.text = "--threads"}), err) &&
           ARENA_PUSH(memory, c->words, ((word){.text = cpus}), err);
}

bool job_build(job_maker *maker, const scope *values, const stage *s, job_feed feed, job *out,
               error *err)
{
    const command_context c = {maker->where, values, &maker->tools, &out->inputs, &out->needs};
    const node *const steps = node_get(s->body, "steps");
    if (!read_resources(values, s, &out->wants, err))
        return false;
    for (size_t k = 0; k < steps->count; k++) {
        const node *const step = steps->items[k];
        const bool is_fed = k > 0 || feed.results.count > 0 || feed.files.count > 0;
        command next = {.number = k + 1};
        if (!command_build(&c, step, &next, err) ||
            !(maker->where->imagined ||
              check_flow(&next, is_fed, feed.standard_input, step, err)) ||
            !(k > 0 || feed_first(&c, feed, step, &next, out, err)) ||
            !tune(maker, out, k + 1 < steps->count || maker->plain, &next, err) ||
            !ARENA_PUSH(maker->where->memory, out->chain, next, err))
            return false;
        out->form = next.tool == NULL                      ? FORM_UNKNOWN
                    : next.plain || next.tool->writes_text ? FORM_TEXT
                                                           : FORM_GZIP;
    }
    return true;
}

static uint64_t hash_word(uint64_t hash, const job *owner, word w)
{
    return hash_text(w.job != NULL && w.job != owner ? hash_number(hash, w.job->key) : hash,
                     w.text);
}

bool job_seal(const site *where, job *j, error *err)
{
    uint64_t key = j->key;
    for (size_t k = 0; k < j->chain.count; k++) {
        const command *const c = &j->chain.items[k];
        if (c->tool != NULL && !site_digest(where, c->tool->program, err))
            return false;
        if (c->tool != NULL)
            key = hash_number(hash_number(key, c->tool->description), c->tool->program->content);
        key = hash_text(hash_number(key, c->words.count - c->added_words),
                        c->folder != NULL ? c->folder : "");
        for (size_t m = c->tool != NULL; m + c->added_words < c->words.count; m++)
            key = hash_word(key, j, c->words.items[m]);
    }
    for (size_t k = 0; k < j->needs.count; k++)
        key = hash_word(key, j, j->needs.items[k]);
    /* With the time in the key, what a job made of a file that was edited during the run is never
     * taken for the result of the old content, should that come back. */
    for (size_t k = 0; k < j->inputs.count; k++) {
        site_file *const file = j->inputs.items[k];
        if (!site_digest(where, file, err))
            return file->read_at != NULL && BLAME(err, file->read_at);
        key = hash_number(hash_number(key, file->content), (uint64_t)file->changed);
    }
    j->key = key;
    return true;
}
