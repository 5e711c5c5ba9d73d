/* What qpipe knows of Slurm: how to call srun. */
#ifndef PIPELINE_SLURM_H
#define PIPELINE_SLURM_H

#include "front/pipeline/job.h"

/* A script for any POSIX shell, with the arguments CPUS MEGABYTES PARTITION SRUN.... It replaces
 * the shell by srun, without the variables that would make srun do other than its options say. */
extern const char slurm_submit[];

/* Appends the arguments of that script, up to the command that srun is to run. */
bool slurm_words(run_paths *paths, const job *j, word_list *out, error *err);

/* Says where the jobs go, if this process runs inside a job of Slurm's. */
void slurm_explain_allocation(notice_handler notice);

#endif
