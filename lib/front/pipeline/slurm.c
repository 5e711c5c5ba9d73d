#include "front/pipeline/slurm.h"

#include "core/base/memory.h"

#include <stdlib.h>

/* srun reads a variable for nearly every option, and most have no option that turns them off.
 * Inside an allocation, Slurm has set dozens itself, so there a job of its own keeps only those
 * that can be none but the user's. A step that holds CPUs would block further steps; the numbers
 * from 4294967290 are those of salloc's shell and the like, which hold none. */
const char slurm_submit[] =
    "    cpus=$1 megabytes=$2 partition=${3:-${SLURM_PARTITION:-${SLURM_JOB_PARTITION-}}}\n"
    "    shift 3\n"
    "    leaves=${SLURM_JOB_ID-}${SLURM_JOB_NODELIST-}\n"
    "    if [ -n \"${SLURM_JOB_ID-}\" ] && [ \"${SLURM_STEP_ID:-4294967290}\" -ge 4294967290 ]; "
    "then\n"
    "        most=${SLURM_JOB_CPUS_PER_NODE:-$cpus}\n"
    "        most=${most%%[!0-9]*}\n"
    "        held=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * most))}\n"
    "        case ,$partition, in *,\"${SLURM_JOB_PARTITION-}\",*)\n"
    "            [ \"$cpus\" -gt \"$most\" ] || [ $((held > 0 && megabytes > held)) = 1 ] || "
    "leaves=\n"
    "        esac\n"
    "    fi\n"
    "    if [ -n \"$leaves\" ] && [ -n \"${SLURM_JOB_ACCOUNT-}\" ]; then\n"
    "        export SLURM_ACCOUNT=\"${SLURM_ACCOUNT:-$SLURM_JOB_ACCOUNT}\"\n"
    "    fi\n"
    "    for name in $(awk 'BEGIN { for (name in ENVIRON)\n"
    "            if (name ~ /^(SLURMD?|SRUN)_[A-Za-z0-9_]*$/) print name }'); do\n"
    "        case $name in\n"
    "        SRUN_INPUT | SRUN_OUTPUT | SRUN_ERROR | SLURM_STD*MODE | SLURM_OPEN_MODE | "
    "SLURM_LABELIO |\\\n"
    "            SLURM_UNBUFFEREDIO | *_PROLOG | *_EPILOG | SLURM_EXIT_* | *_EXPORT_ENV |\\\n"
    "            SLURM_WORKING_DIR | SLURM_REMOTE_CWD | SLURM_NTASKS* | SLURM_NPROCS | "
    "SLURM_SRUN_MULTI)\n"
    "            unset \"$name\" ;;\n"
    "        SLURM_CONF | SLURM_CONF_SERVER | SLURM_JWT | SLURM_CLUSTERS | SLURM_ACCOUNT | "
    "SLURM_QOS |\\\n"
    "            SLURM_PARTITION | SLURM_RESERVATION | SLURM_CONSTRAINT | SLURM_TIMELIMIT |\\\n"
    "            SLURM_WCKEY | SLURM_GRES | SLURM_SIGNAL | SRUN_CONTAINER) ;;\n"
    "        *) [ -z \"$leaves\" ] || unset \"$name\" ;;\n"
    "        esac\n"
    "    done\n"
    "    exec \"$@\"\n";

static bool add_text(run_paths *paths, const char *string, word_list *out, error *err)
{
    return string != NULL && ARENA_PUSH(paths->memory, *out, ((command_word){.text = string}), err);
}

bool slurm_words(run_paths *paths, const job *j, word_list *out, error *err)
{
    const known_file *const srun = paths_program(paths, (command_word){.text = "srun"}, err);
    if (srun == NULL)
        return false;
    const char *const cpus = j->requested.cpus[0] != '\0' ? j->requested.cpus : "1";
    text megabytes = {0};
    text_format(&megabytes, "%.0f", resources_megabytes(j->requested.memory));
    const char *const first[] = {cpus, arena_take(paths->memory, &megabytes, err),
                                 j->requested.partition, srun->path};
    const char *const options[][2] = {
        {"--nodes", "1"},
        {"--ntasks", "1"},
        {"--job-name", j->stage},
        {"--cpus-per-task", cpus},
        {"--mem", j->requested.memory},
        {"--time", j->requested.time},
        {"--partition", j->requested.partition},
        {"--export", "ALL"},
    };
    bool ok = true;
    for (size_t k = 0; ok && k < COUNT_OF(first); k++)
        ok = add_text(paths, first[k], out, err);
    for (size_t k = 0; ok && k < COUNT_OF(options); k++)
        for (size_t m = 0; ok && m < 2 && options[k][1][0] != '\0'; m++)
            ok = add_text(paths, options[k][m], out, err);
    return ok;
}

void slurm_explain_allocation(notice_handler notice)
{
    const char *const id = getenv("SLURM_JOB_ID");
    if (id != NULL && id[0] != '\0')
        notice("inside Slurm job %.20s: a job that fits its partition, CPUs and memory runs as a "
               "step of it, and any other is queued; unset SLURM_JOB_ID to queue all",
               id);
}
