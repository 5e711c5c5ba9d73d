/* Brings one file up to date on this machine, as its rule in the Makefile would. Any number of
 * threads may do so. Each function is false after a failure, which it has reported. */
#ifndef PIPELINE_LOCAL_JOB_H
#define PIPELINE_LOCAL_JOB_H

#include "front/pipeline/local_chain.h"

/* `*written` is the time of the newest result that the job reads, and becomes that of its own. */
bool local_update_job(const local_setting *s, const job *j, int64_t *written);

bool local_update_output(const local_setting *s, output_file file);

#endif
