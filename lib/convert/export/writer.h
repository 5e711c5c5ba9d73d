/* What the writer of each format works with. */
#ifndef EXPORT_WRITER_H
#define EXPORT_WRITER_H

#include "convert/export/user_program.h"
#include "core/base/names.h"

typedef struct {
    const problem *p;
    const char *format;
    notice_handler notice;
    text *out;
    name_table labels; /* of the variables that are written; empty if they go by position */
    /* For the user's model. */
    user_program program;
    name_table rows; /* the labels of its rows, and last the objective's */
    text aliases;    /* comments that give the originals of changed labels, each on a line */
    /* For the working model: its function in the format's sense and domain. */
    int32_t n;
    form function;
    bool spin;
    bool *tuples; /* the label is JSON already */
} export_job;

/* Each appends its word, after a blank unless that starts a line. */
void put_word(text *out, span word);
void put_int(text *out, int64_t value);
void put_number(text *out, double value);

/* Appends the line "i j value". */
void put_triple(text *out, int32_t i, int32_t j, double value);

/* The coefficient of x_i in a normalised form, for indices that only rise. `next` starts at 0. */
double linear_term(const form *f, int32_t i, size_t *next);

/* A bound, with the number that all readers take for infinity in place of that. */
double finite_limit(double limit);

/* Appends the aliases, with the format's comment mark before each. */
void put_aliases(const export_job *job, const char *mark);

/* The problem's name as one word. */
void put_title(const export_job *job);

bool write_lp(export_job *job, error *err);
bool write_mps(export_job *job, error *err);
bool write_qplib(export_job *job, error *err);
bool write_bqm(export_job *job, error *err);
bool write_bqpjson(export_job *job, error *err);
bool write_coo(export_job *job, error *err);
bool write_qbsolv(export_job *job, error *err);
bool write_sparse(export_job *job, error *err);
bool write_maxcut(export_job *job, error *err);
bool write_mtx(export_job *job, error *err);
bool write_dense(export_job *job, error *err);
bool write_csv(export_job *job, error *err);

#endif
