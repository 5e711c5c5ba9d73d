/* The shape of a pipeline file, checked: its keys, its steps and the order of its stages. */
#ifndef PIPELINE_SPEC_H
#define PIPELINE_SPEC_H

#include "front/pipeline/document.h"

/* How a value names the result of a stage: ${stages.NAME}. */
#define STAGE_PREFIX "stages."

enum { MAX_STEPS = 100 };

typedef struct stage {
    const doc_node *key, *body; /* a filter is one stage whose body is the root, and has no key */
    struct {
        struct stage **items;
        size_t count;
    } from;
    bool is_read; /* by another stage */
    enum { STAGE_UNSEEN, STAGE_OPEN, STAGE_PLACED } visit;
    const struct job *result; /* set by the planner; NULL if the stage is skipped */
    uint64_t outputs_key;     /* also by the planner: a hash of which result goes to which file */
} stage;

typedef struct {
    const stage **items;
    size_t count;
} stage_list;

/* Appends a stage, unless the list has it. */
bool stage_list_add(arena *memory, stage_list *list, const stage *s, error *err);

typedef struct {
    const doc_node *root;
    bool is_filter;
    stage *stages; /* as written */
    stage **order; /* each after those that it reads */
    size_t count;
} pipeline_spec;

bool spec_read(arena *memory, const doc_node *root, pipeline_spec *out, error *err);

/* NULL, with a message that has no place yet, if there is none. */
stage *spec_find_stage(const pipeline_spec *o, span name, error *err);

/* The key of a step that names its tool or says "run"; or the step itself, if it is a bare name. */
const doc_node *step_head(const doc_node *step);

/* Letters, digits, _ and -, and no digit or - first. */
bool is_name(span s);

#endif
