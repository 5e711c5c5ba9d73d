/* Jobs as shell commands: for people to paste, and for the recipes of a Makefile. */
#ifndef PIPELINE_SHELL_H
#define PIPELINE_SHELL_H

#include "front/pipeline/plan.h"

typedef struct {
    run_paths *paths;
    bool for_make;      /* bash inside a Makefile; otherwise any POSIX shell */
    bool logs;          /* command N writes its messages to the file "$log"N */
    bool work_absolute; /* the path of the work folder is */
} shell_style;

/* Appends those of two shell functions that the plan needs: `deal SHARDS PREFIX FILE...`, which
 * writes PREFIX.1, PREFIX.2 and so on, and `submit`, which calls srun. */
void shell_functions(text *out, const job_plan *p);

/* Whether a word means itself to a shell, and as the name of a file to Make. */
bool shell_is_plain(const char *string);

/* Appends a word so that it stays one word of text, whatever it holds. */
void shell_quote(text *out, const char *string, bool for_make);

/* Appends the path of a job's file. */
void shell_job_file(text *out, const shell_style *style, const job *j);

/* Appends any word of a command. */
void shell_word(text *out, const shell_style *style, command_word w);

/* Appends the job's commands as a pipe. */
void shell_chain(text *out, const shell_style *style, const job *j);

/* Appends the call of srun, up to the command that it is to run. */
bool shell_srun(text *out, const shell_style *style, const job *j, error *err);

/* Appends the whole plan as commands. `output`, unless NULL, stands for standard output. */
bool shell_script(const job_plan *p, const char *output, text *out, error *err);

#endif
