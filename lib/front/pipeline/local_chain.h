/* Starts the commands of a job on this machine, as its recipe would. */
#ifndef PIPELINE_LOCAL_CHAIN_H
#define PIPELINE_LOCAL_CHAIN_H

#include "front/pipeline/plan.h"

/* What all threads read. */
typedef struct {
    const job_plan *plan;
    int events, nothing;           /* the latter is /dev/null */
    const char *bash, *gzip, *cat; /* the last two may be NULL */
    const char *functions;         /* for bash */
    const char *partial;           /* what follows a file's name until it is whole */
} local_setting;

/* Gives this process the folder and the environment of a recipe. From then on a signal to stop
 * only shows in local_is_stopping(). The memory is the plan's. */
bool local_enter(const job_plan *p, int events, local_setting *out, error *err);

bool local_is_stopping(void);

/* Appends the path of a word's job file, or of the log of command k, from the work folder. */
void local_add_path(text *out, command_word w);
void local_add_log(text *out, const job *j, size_t k);

/* Runs the chain into `out`, and gives each command's status. False if one could not start. */
bool local_run_chain(const local_setting *s, const job *j, int out, int *statuses, error *err);

/* Runs a script that may call the functions of a recipe, with three arguments. */
bool local_run_script(const local_setting *s, const char *script, const char *const arguments[3],
                      int *status, error *err);

#endif
