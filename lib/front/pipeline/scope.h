/* Parameters and sweep variables, and ${NAME} in values. */
#ifndef PIPELINE_SCOPE_H
#define PIPELINE_SCOPE_H

#include "front/pipeline/spec.h"

typedef struct {
    const char *text;
    const struct job *job; /* if set, the word stands for that job's file, with `text` after it */
    bool typed;            /* as a path, it counts from the current folder, not from the file's */
    bool by_descriptor;    /* the job's file is passed as /dev/fd/N */
    bool is_path;          /* it has been made absolute */
    bool unkeyed;          /* it does not change the result, so it is no part of the job's key */
} command_word;

typedef struct {
    command_word *items;
    size_t count;
} word_list;

typedef struct {
    const char *name;
    word_list values; /* one, unless the parameter is a list */
} binding;

typedef struct {
    arena *memory;
    const pipeline_spec *spec;
    struct {
        binding *items;
        size_t count;
    } variables; /* later ones hide earlier ones */
} scope;

bool scope_define(scope *s, const char *name, command_word value, error *err);

/* Checks that each NAME=VALUE names a parameter, and that none without a default is left out. */
bool scope_check_settings(const pipeline_spec *spec, word_list settings, error *err);

/* Defines the file's parameters. Settings replace their defaults. */
bool scope_add_params(scope *s, word_list settings, error *err);

/* Expands one value. A list parameter is joined with commas. NULL gives the empty word. */
bool scope_word(const scope *s, const doc_node *n, command_word *out, error *err);

/* Appends a value or a list. An item that is just ${NAME} gives each value of a list parameter. */
bool scope_words(const scope *s, const doc_node *n, word_list *out, error *err);

/* Whether ${name} stands anywhere in the node. */
bool doc_mentions(const doc_node *n, const char *name);

/* Reads yes, no and their like. False if the text is neither. */
bool parse_switch(const char *value, bool *on);

#endif
