/* Where a pipeline runs: its folders, and the files and programs that it names. */
#ifndef PIPELINE_RUN_PATHS_H
#define PIPELINE_RUN_PATHS_H

#include "core/base/hash.h"
#include "front/pipeline/scope.h"

#include <time.h>

enum { PATH_BUCKETS = 1 << 14 };

typedef struct {
    struct known_file **items;
    size_t count;
} file_list;

typedef struct known_file {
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
    int64_t changed;         /* in nanoseconds */
    struct timespec status;  /* when its content or its attributes last changed */
    uint64_t content;        /* a checksum, or 0 until paths_digest() has read the file */
    const void *listed_in;   /* the latest list of inputs that has it */
    struct known_file *real; /* see paths_resolve() */
    struct known_file *next; /* in its bucket */

    /* The rest is kept for resolved paths. */
    const doc_node *read_at;    /* set if a step needs it */
    const doc_node *written_at; /* set if it is an output */
    stage_list output_of;       /* the stages whose output it is, or holds */
    stage_list named_by;        /* the stages that name it to a program, before it is an output */
    const stage *target_of;     /* the first stage that names it after a > */
} known_file;

typedef struct {
    arena *memory;
    bool syntax_only; /* nothing is looked at: every file exists, and every tool takes any option */
    const char *current, *home; /* the current folder, and that of the pipeline file */
    const char *tools;          /* the folder of this program */
    const char *work;           /* the work folder */
    known_file **buckets;
    file_list watched;
} run_paths;

/* Finds the current folder and that of the tools. */
bool paths_open(run_paths *s, error *err);

/* Sets the folder that the paths in a pipeline file count from. */
bool paths_set_home(run_paths *s, const char *pipeline, error *err);

/* Whether there is no such file, and no record of one. It makes none. */
bool paths_is_unknown(const run_paths *s, command_word path);

/* What is known of a file, which need not exist. The same path gives the same record.
 * NULL on failure, as for the next three. */
known_file *paths_look(run_paths *s, command_word path, error *err);

/* The record of the same file under a path without links and "..". */
known_file *paths_resolve(run_paths *s, known_file *file, error *err);

/* As paths_look(), for a file that must be readable. */
known_file *paths_input(run_paths *s, command_word path, const doc_node *at, error *err);

/* A program, on the PATH unless its name has a slash. */
known_file *paths_program(run_paths *s, command_word name, error *err);

/* Sets `*found` to the program that a step would start by that name, or to NULL. */
bool paths_find_program(run_paths *s, const char *name, known_file **found, error *err);

/* Whether a shell would run this very file for that name. */
bool paths_is_on_path(run_paths *s, const char *name, const char *path);

/* The folder that holds a file. NULL on failure. */
known_file *paths_parent(run_paths *s, const known_file *file, error *err);

/* Appends its inode, size and status time, which no edit or replacement leaves the same. */
void paths_add_state(text *out, const known_file *file);

/* A hash of the size and status time of a file as it is now, or of those in a folder and below,
 * with their names and without hidden ones. For a huge folder it is never the same twice. */
uint64_t hash_status(const char *path);

/* Fills in the checksum of a regular file, or the hash_status() of a tree. */
bool paths_digest(const run_paths *s, known_file *file, error *err);

/* Appends the files that match a pattern, in natural order; there may be none. */
bool paths_match(run_paths *s, command_word pattern, word_list *out, error *err);

/* The same, but a file's own name matches it, and there must be a match. */
bool paths_glob(run_paths *s, command_word pattern, word_list *out, error *err);

/* An absolute path as seen from the current folder, if it lies below it. */
const char *paths_shorten(const run_paths *s, const char *path);

#endif
