/* The work folder: jobs/ has each job's file and logs, and stages/ a link to each stage's result.
 */
#ifndef PIPELINE_WORKDIR_H
#define PIPELINE_WORKDIR_H

#include "front/pipeline/plan.h"

/* Appends the path of a job's file, from the work folder. */
void workdir_job_name(text *out, const job *j);

/* The same for the empty file that says when an output was written. */
void workdir_stamp_name(text *out, output_file file);

typedef struct {
    int folder, lock;  /* descriptors, or -1 */
    bool is_locked;    /* false on a file system without locks */
    char makefile[64]; /* its path from the folder, once it is saved */
} workdir;

/* Makes the folder, waits until no other run holds it, and clears what a killed run left. Where
 * there are no locks, it neither waits nor clears. Close it even after a failure. */
bool workdir_open(const run_paths *paths, notice_handler notice, workdir *out, error *err);
void workdir_close(workdir *w);

bool workdir_save_makefile(const run_paths *paths, workdir *w, span content, error *err);

bool workdir_is_done(int folder, const job *j);

/* Links the stages that are done, and remembers the files that programs have made on the side. */
void workdir_conclude(const job_plan *p, int folder);

/* Deletes the files of jobs that are not in the plan. */
bool workdir_prune(const job_plan *p, int folder, error *err);

#endif
