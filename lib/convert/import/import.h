/* What the reader of each format works with. */
#ifndef IMPORT_IMPORT_H
#define IMPORT_IMPORT_H

#include "convert/import/foreign.h"
#include "convert/import/imported.h"

#define FORMAT_STREAM "qst"

/* How many lines of prose may stand above the numbers. */
enum { MAX_TITLE_LINES = 8 };

typedef struct {
    line_reader in;
    const foreign_request *request;
    const char *format;
    span start;        /* the first bytes, before they are decoded as text */
    int64_t instances; /* in the file; a reader sets it if that is not 1 */
    int64_t seen;
} import;

/* Names the model, gives it the user's sense and hands it on. The caller still frees it. */
bool import_deliver(import *job, imported_model *model, error *err);

/* Whether the file's name ends so, before any extension of a compressor. */
bool import_has_extension(const import *job, const char *extension);

bool read_orlib(import *job, error *err);
bool read_biqmac(import *job, error *err);
bool read_mqlib(import *job, error *err);
bool read_maxcut(import *job, error *err);
bool read_qbsolv(import *job, error *err);
bool read_coo(import *job, error *err);
bool read_bqm(import *job, error *err);
bool read_bqpjson(import *job, error *err);
bool read_qubist(import *job, error *err);
bool read_qs(import *job, error *err);
bool read_mtx(import *job, error *err);
bool read_dense(import *job, error *err);
bool read_csv(import *job, error *err);
bool read_monomials(import *job, error *err);
bool read_mps(import *job, error *err);
bool read_qplib(import *job, error *err);
bool read_lp(import *job, error *err);
bool read_opb(import *job, error *err);
bool read_qkp(import *job, error *err);
bool read_qaplib(import *job, error *err);
bool read_tsplib(import *job, error *err);
bool read_dimacs(import *job, error *err);
bool read_edges(import *job, error *err);
bool read_printed(import *job, error *err);

/* These read the input as bytes. */
bool read_npy(import *job, error *err);
bool read_bqm_binary(import *job, error *err);
bool read_cqm(import *job, error *err);

/* Sets job->format from the start of the input, or says why that cannot be done. */
bool detect_format(import *job, error *err);

/* The same for a file without keywords, whose content starts at `line`. */
bool detect_by_shape(import *job, int64_t line, error *err);

/* Whether the table has terms of degree 3 or more, as its header or its first rows show. */
bool detect_monomials(import *job, bool *found, error *err);

/* Whether the word is like QBN. */
bool is_qplib_type(span word);

/* Whether it has edges that no reader of matrices or entries would take. */
bool detect_edges(import *job, bool *found, error *err);

/* `head` is the start of the input. To look further ahead makes it invalid. */
bool detect_qaplib(import *job, span head, bool *found, error *err);

bool is_tsplib(span first_line, span head);

/* What may follow the "p" of a graph. */
#define DIMACS_GRAPH_WORDS "edge edges col clq"

#endif
