/* What the reader of each format works with. */
#ifndef FOREIGN_IMPORT_H
#define FOREIGN_IMPORT_H

#include "foreign/foreign.h"
#include "io/lines.h"

typedef struct {
    line_reader in;
    const foreign_request *request;
    const char *format;
    int64_t instances; /* in the file; a reader sets it if that is not 1 */
    int64_t seen;
} import;

/* A reader's model. It is named, given the user's sense and delivered by import_deliver(). */
typedef struct {
    int32_t n;
    domain domain;
    sense sense;
    form function;
    int64_t largest_line; /* of the entry to blame for an overflow */
} imported_model;

/* Takes the model's function over, even on failure. */
bool import_deliver(import *job, imported_model *model, error *err);

bool read_orlib(import *job, error *err);
bool read_biqmac(import *job, error *err);
bool read_mqlib(import *job, error *err);
bool read_maxcut(import *job, error *err);
bool read_qbsolv(import *job, error *err);

/* Sets job->format from the start of the input, or says why that cannot be done. */
bool detect_format(import *job, error *err);

#endif
