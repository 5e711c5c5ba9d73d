/* Models in other programs' formats, as formats/foreign.md describes them. */
#ifndef IMPORT_FOREIGN_H
#define IMPORT_FOREIGN_H

#include "core/io/lines.h"
#include "core/model/problem.h"

/* Ends with NULL. */
extern const char *const foreign_format_names[];

/* What the entries of a bare matrix or list stand for. The names start with MEANING_QUBO's. */
typedef enum {
    MEANING_UNSAID,
    MEANING_QUBO,
    MEANING_ISING,
    MEANING_MAXCUT,
    MEANING_INDEPENDENT_SET,
    MEANING_CLIQUE,
} entry_meaning;
extern const char *const foreign_meaning_names[];

typedef struct {
    const char *format; /* NULL to tell it from the content */
    entry_meaning meaning;
    bool sense_given;
    sense sense;
    int64_t instance; /* from 1, or 0 for all */
    int64_t at_most;  /* adds the row sum x <= at_most, unless it is negative */
    bool inexact;     /* whole numbers past 2^53 are taken as reals */
    notice_handler notice;
    /* Receives each problem. It may take the problem over by zeroing it. */
    bool (*deliver)(problem *p, const char *format, error *err);
    /* Takes over an input that is a stream. If it is NULL, such an input is refused. */
    bool (*read_stream)(line_reader *in, error *err);
} foreign_request;

/* "-" is standard input. The path must outlive the problems. */
bool foreign_read(const char *path, const foreign_request *request, error *err);

/* Moves the objectives of `part` to the end of those of `whole`, named after their problem, and
 * leaves `part` to be freed. A zeroed `whole` takes the part's place. */
bool foreign_join(problem *whole, problem *part, error *err);

#endif
