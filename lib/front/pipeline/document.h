/* A YAML document as a tree whose nodes know where they stand. Every scalar is text. */
#ifndef PIPELINE_DOCUMENT_H
#define PIPELINE_DOCUMENT_H

#include "front/pipeline/arena.h"

typedef enum { DOC_NULL, DOC_TEXT, DOC_LIST, DOC_MAP } doc_kind;

typedef struct doc_node {
    doc_kind kind;
    const char *text;              /* "" unless it is a scalar */
    const struct doc_node **items; /* a map holds key, value, key, ...; its keys are distinct */
    size_t count;
    size_t weight; /* nodes in it, were all aliases written out */
    const char *file;
    size_t line, column;
} doc_node;

/* Reads UTF-8 text. `file` is for messages and must outlive the tree. NULL on failure. */
const doc_node *document_parse(arena *memory, const char *file, span yaml, error *err);

/* The same for a file in any encoding that the tools read. "-" is standard input. */
const doc_node *document_read(arena *memory, const char *file, error *err);

/* The value of a key. NULL if the key is absent or `map` is NULL or no map. */
const doc_node *doc_get(const doc_node *map, const char *key);

/* A list's items, or a lone value as the only item. NULL and null have none. */
size_t doc_length(const doc_node *n);
const doc_node *doc_item(const doc_node *n, size_t k);

/* Puts "FILE:LINE:COLUMN: " before the message. */
void doc_locate(const doc_node *n, error *err);

/* Both are false. The first places a message that is set already. */
#define LOCATE_AT(err, n) (doc_locate(n, err), false)
#define FAIL_NODE(err, n, ...) (error_set(err, __VA_ARGS__), LOCATE_AT(err, n))

#endif
