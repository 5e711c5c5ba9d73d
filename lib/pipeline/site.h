/* Where a pipeline runs: its folders, and the files and programs that it names. */
#ifndef PIPELINE_SITE_H
#define PIPELINE_SITE_H

#include "pipeline/scope.h"

enum { SITE_BUCKETS = 1 << 14 };

typedef struct site_file {
    const char *path; /* absolute */
    bool exists, regular;
    int64_t changed;        /* in nanoseconds */
    uint64_t content;       /* a checksum, or 0 until site_digest() has read the file */
    const node *read_at;    /* set if a step needs it */
    const node *written_at; /* set if it is an output */
    bool watched;           /* a program was given its name while it did not exist */
    bool linked;            /* the Makefile has a link to it */
    struct site_file *next; /* in its bucket */
} site_file;

typedef struct {
    site_file **items;
    size_t count;
} file_list;

typedef struct {
    arena *memory;
    bool imagined; /* nothing is looked at: every file exists, and every tool takes any option */
    const char *current, *home; /* the current folder, and that of the pipeline file */
    const char *tools;          /* the folder of this program */
    const char *work;           /* the work folder */
    site_file **buckets;
    file_list watched;
} site;

/* Finds the current folder and that of the tools. */
bool site_open(site *s, error *err);

/* Sets the folder that the paths in a pipeline file count from. */
bool site_set_home(site *s, const char *pipeline, error *err);

/* What is known of a file, which need not exist. The same path gives the same record.
 * NULL on failure, as for the next two. */
site_file *site_look(site *s, word path, error *err);

/* The same for a file that must be readable. */
site_file *site_input(site *s, word path, const node *at, error *err);

/* A program, on the PATH unless its name has a slash. */
site_file *site_program(site *s, word name, error *err);

/* Whether a shell would run this very file for that name. */
bool site_is_on_path(site *s, const char *name, const char *path);

/* A file that appears during a run, under a name that a program was given, is that program's own
 * output and no input. The work folder keeps the names of such files. */
void site_remember_made(const site *s);
bool site_was_made(const site *s, const site_file *file);

/* Fills in the checksum of a regular file. */
bool site_digest(const site *s, site_file *file, error *err);

/* Appends the files that match, in natural order. A file's own name matches it. */
bool site_glob(site *s, word pattern, word_list *out, error *err);

/* An absolute path as seen from the current folder, if it lies below it. */
const char *site_shorten(const site *s, const char *path);

/* Continues a 64-bit hash, which starts from 0. */
uint64_t hash_text(uint64_t hash, const char *string);
uint64_t hash_number(uint64_t hash, uint64_t number);

#endif
