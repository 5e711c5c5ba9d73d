/* Where a pipeline runs: its folders, and the files and programs that it names. */
#ifndef PIPELINE_RUN_PATHS_H
#define PIPELINE_RUN_PATHS_H

#include "front/pipeline/scope.h"

#include <time.h>

enum { SITE_BUCKETS = 1 << 14 };

typedef struct {
    struct site_file **items;
    size_t count;
} file_list;

typedef struct site_file {
    const char *path; /* absolute */
    bool exists, regular, folder;
    bool sticky;        /* a folder for everybody's files, such as /tmp */
    bool as_tree;       /* a folder whose files are an input */
    bool watched;       /* see side_file_watch() */
    bool is_checkpoint; /* of some step */
    bool has_stamp;     /* in the Makefile */
    bool has_meanings;
    file_list meanings; /* of a name that no file has: a program, or the matches of a pattern */
    uint64_t inode, size;
    int64_t changed;        /* in nanoseconds */
    struct timespec status; /* when its content or its attributes last changed */
    uint64_t content;       /* a checksum, or 0 until site_digest() has read the file */
    const void *listed_in;  /* the latest list of inputs that has it */
    struct site_file *real; /* see site_resolve() */
    struct site_file *next; /* in its bucket */

    /* The rest is kept for resolved paths. */
    const node *read_at;    /* set if a step needs it */
    const node *written_at; /* set if it is an output */
    stage_list output_of;   /* the stages whose output it is, or holds */
    stage_list named_by;    /* the stages that name it to a program, before it is an output */
    const stage *target_of; /* the first stage that names it after a > */
} site_file;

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

/* Whether there is no such file, and no record of one. It makes none. */
bool site_is_unknown(const site *s, word path);

/* What is known of a file, which need not exist. The same path gives the same record.
 * NULL on failure, as for the next three. */
site_file *site_look(site *s, word path, error *err);

/* The record of the same file under a path without links and "..". */
site_file *site_resolve(site *s, site_file *file, error *err);

/* As site_look(), for a file that must be readable. */
site_file *site_input(site *s, word path, const node *at, error *err);

/* A program, on the PATH unless its name has a slash. */
site_file *site_program(site *s, word name, error *err);

/* Sets `*found` to the program that a step would start by that name, or to NULL. */
bool site_find_program(site *s, const char *name, site_file **found, error *err);

/* Whether a shell would run this very file for that name. */
bool site_is_on_path(site *s, const char *name, const char *path);

/* The folder that holds a file. NULL on failure. */
site_file *site_parent(site *s, const site_file *file, error *err);

/* Appends its inode, size and status time, which no edit or replacement leaves the same. */
void site_add_state(text *out, const site_file *file);

/* A hash of the size and status time of a file as it is now, or of those in a folder and below,
 * with their names and without hidden ones. For a huge folder it is never the same twice. */
uint64_t hash_status(const char *path);

/* Fills in the checksum of a regular file, or the hash_status() of a tree. */
bool site_digest(const site *s, site_file *file, error *err);

/* Appends the files that match a pattern, in natural order; there may be none. */
bool site_match(site *s, word pattern, word_list *out, error *err);

/* The same, but a file's own name matches it, and there must be a match. */
bool site_glob(site *s, word pattern, word_list *out, error *err);

/* An absolute path as seen from the current folder, if it lies below it. */
const char *site_shorten(const site *s, const char *path);

/* Continues a 64-bit hash, which starts from 0. */
uint64_t hash_text(uint64_t hash, const char *string);
uint64_t hash_number(uint64_t hash, uint64_t number);

#endif
