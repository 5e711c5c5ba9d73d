#include "front/pipeline/job.h"

static const char *const unpack[] = {"gzip", "-dcf", NULL};

bool job_add_helper_command(arena *memory, job *to, const char *const *fixed, word_list files,
                            error *err)
{
    command c = {.name = fixed[0]};
    bool ok = true;
    for (; ok && *fixed != NULL; fixed++)
        ok = ARENA_PUSH(memory, c.words, ((command_word){.text = *fixed}), err);
    for (size_t k = 0; ok && k < files.count; k++) {
        const command_word file = files.items[k];
        ok = ARENA_PUSH(memory, c.words, file, err) &&
             (file.job == NULL || file.job == to ||
              ARENA_PUSH(memory, to->reads.results, file, err));
    }
    return ok && ARENA_PUSH(memory, to->chain, c, err);
}

/* A step must read what comes to it, and must have something to read. */
static bool check_flow(const command *c, bool is_fed, bool may_read, const doc_node *at, error *err)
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
static bool feed_first(const command_context *c, chain_input feed, const doc_node *at,
                       command *first, job *out, error *err)
{
    arena *const memory = c->paths->memory;
    if (first->tool != NULL && feed.results.count == 1) {
        out->source = feed.results.items[0];
        return ARENA_PUSH(memory, out->reads.results, out->source, err);
    }
    if (feed.results.count > 0)
        return job_add_helper_command(memory, out, unpack, feed.results, err);
    const bool direct = first->tool != NULL && !first->has_operands;
    command files = {0};
    for (size_t k = 0; k < feed.files.count; k++)
        if (!command_add_file(c, feed.files.items[k], at, direct ? first : &files, err))
            return LOCATE_AT(err, at);
    const bool unpacks = files.words.count > 0 || (feed.standard_input && first->tool == NULL);
    return !unpacks || job_add_helper_command(memory, out, unpack, files.words, err);
}

/* Nothing gains from gzip inside a pipe, and a solver should keep to the CPUs that it asked for. */
static bool add_run_options(const job_builder *builder, const job *j, bool plain, command *c,
                            error *err)
{
    arena *const memory = builder->paths->memory;
    if (c->tool == NULL)
        return true;
    if (plain && !c->plain && !c->tool->writes_text) {
        c->plain = true;
        if (!ARENA_PUSH(memory, c->words, ((command_word){.text = "--plain"}), err))
            return false;
    }
    const char *const cpus =
        j->requested.cpus[0] == '\0' && builder->slurm ? "1" : j->requested.cpus;
    if (cpus[0] == '\0' || c->sets_threads || tool_option(c->tool, span_of("threads")) == NULL)
        return true;
    return ARENA_PUSH(memory, c->words, ((command_word){"--threads", .unkeyed = true}), err) &&
           ARENA_PUSH(memory, c->words, ((command_word){cpus, .unkeyed = true}), err);
}

bool job_build(job_builder *builder, const scope *values, const stage *s, chain_input feed,
               job *out, error *err)
{
    const command_context c = {builder->paths, values, &builder->tools, s, out, &out->reads};
    const doc_node *const steps = doc_get(s->body, "steps");
    if (!resources_read(values, s, &out->requested, err))
        return false;
    for (size_t k = 0; k < steps->count; k++) {
        const doc_node *const step = steps->items[k];
        const bool is_fed = k > 0 || feed.results.count > 0 || feed.files.count > 0;
        command next = {.number = k + 1};
        if (!command_build(&c, step, &next, err))
            return false;
        if (!builder->paths->syntax_only &&
            !check_flow(&next, is_fed, feed.standard_input, step, err))
            return false;
        if (k == 0 && !feed_first(&c, feed, step, &next, out, err))
            return false;
        if (!add_run_options(builder, out, k + 1 < steps->count || builder->plain, &next, err))
            return false;
        if (!ARENA_PUSH(builder->paths->memory, out->chain, next, err))
            return false;
        out->output = next.tool == NULL                      ? OUTPUT_UNKNOWN
                      : next.plain || next.tool->writes_text ? OUTPUT_TEXT
                                                             : OUTPUT_GZIP;
    }
    return true;
}

bool job_runs_programs(const job *j)
{
    for (size_t k = 0; k < j->chain.count; k++)
        if (j->chain.items[k].tool == NULL && j->chain.items[k].number > 0)
            return true;
    return false;
}

static uint64_t hash_word(uint64_t hash, const job *owner, command_word w)
{
    return hash_text(w.job != NULL && w.job != owner ? hash_number(hash, w.job->key) : hash,
                     w.text);
}

static uint64_t hash_command(uint64_t key, const job *owner, const command *c)
{
    if (c->tool != NULL)
        key = hash_number(hash_number(key, c->tool->description), c->tool->program->content);
    key = hash_text(key, c->folder != NULL ? c->folder : "");
    size_t count = 0;
    for (size_t k = c->tool != NULL; k < c->words.count; k++) {
        if (!c->words.items[k].unkeyed) {
            key = hash_word(key, owner, c->words.items[k]);
            count++;
        }
    }
    return hash_number(key, count);
}

static uint64_t hash_inputs(uint64_t key, const job *j)
{
    const job_inputs *const reads = &j->reads;
    for (size_t k = 0; k < reads->results.count; k++)
        key = hash_word(key, j, reads->results.items[k]);
    for (size_t k = 0; k < reads->outputs_of.count; k++)
        key = hash_number(key, reads->outputs_of.items[k]->outputs_key);
    for (size_t k = 0; k < reads->files.count; k++) {
        const known_file *const file = reads->files.items[k];
        key = hash_number(hash_text(key, file->path), file->content);
        key = hash_number(key, file->folder ? 0 : (uint64_t)file->changed);
    }
    /* Few programs call them, so they are not worth reading. */
    for (size_t k = 0; k < reads->callable.count; k++) {
        const known_file *const tool = reads->callable.items[k];
        key = hash_number(hash_number(key, tool->size), (uint64_t)tool->status.tv_sec);
        key = hash_number(key, (uint64_t)tool->status.tv_nsec);
    }
    return key;
}

bool job_finish_key(const run_paths *paths, job *j, error *err)
{
    for (size_t k = 0; k < j->chain.count; k++) {
        const command *const c = &j->chain.items[k];
        if (c->tool != NULL && !paths_digest(paths, c->tool->program, err))
            return false;
        j->key = hash_command(j->key, j, c);
    }
    for (size_t k = 0; k < j->reads.files.count; k++) {
        known_file *const file = j->reads.files.items[k];
        const doc_node *const at = file->real != NULL ? file->real->read_at : NULL;
        if (!paths_digest(paths, file, err))
            return at != NULL && LOCATE_AT(err, at);
    }
    j->key = hash_inputs(j->key, j);
    return true;
}
