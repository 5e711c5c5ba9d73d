/* Blocks of "i j value" entries, which most of the benchmark formats consist of. */
#ifndef IMPORT_TRIPLES_H
#define IMPORT_TRIPLES_H

#include "convert/import/import.h"
#include "convert/import/scanner.h"

typedef struct {
    int64_t entries;
    int64_t header_line;
    int32_t base;       /* the index of the first variable */
    double pair_factor; /* how many times an entry off the diagonal counts */
    bool repeats_add;
} triple_block;

/* Reads "n m", and prepares a block of 1-based entries whose pairs count twice. */
bool triples_read_header(scanner *s, imported_model *model, triple_block *block, error *err);

/* The same on the present line. */
bool triples_read_counts(scanner *s, imported_model *model, triple_block *block, error *err);

/* Moves to entry k, and fails if the file ends before it. */
bool triples_advance(scanner *s, const triple_block *block, int64_t k, error *err);

/* Reads the block into the model's function. The programs that use most of these formats
 * disagree on what a repeated entry means, so it is an error unless the block says otherwise. */
bool triples_read(scanner *s, const triple_block *block, imported_model *model, error *err);

/* Fails if more than comments follows the block. */
bool triples_expect_end(scanner *s, const triple_block *block, error *err);

/* Applies the scale and offset from the comments, and delivers the model. */
bool triples_deliver(import *job, const scanner *s, imported_model *model, error *err);

#endif
