#include "front/pipeline/recipe.h"

static const char verdict_function[] =
    "# verdict NAME...: judges the pipe that has just ended, and shows its steps' messages.\n"
    "verdict() {\n"
    "    local status=(\"${PIPESTATUS[@]}\") names=(\"$@\") k cut='' failed=''\n"
    "    for k in \"${!status[@]}\"; do\n"
    "        if ((status[k] == 141)); then\n"
    "            cut=${names[k]}\n"
    "        elif ((status[k] != 0)); then\n"
    "            [[ $failed && ! -s $log$k ]] && continue\n"
    "            [[ $failed ]] && grep -Eqs 'stream is empty|cut short' \"$log$k\" && continue\n"
    "            failed=$(echo \"$label: ${names[k]} failed with status ${status[k]}\"\n"
    "                tail -n 20 \"$log$k\" | cut -c -1000 | sed 's/^/  /')\n"
    "            sed 's/^/" EVENT_FAILED "/' <<<\"$failed\"\n"
    "        fi\n"
    "    done >&2\n"
    "    [[ $failed ]] && return 70\n"
    "    if [[ $cut ]]; then\n"
    "        echo \"" EVENT_FAILED "$label: $cut was cut off; the next step stopped reading\" >&2\n"
    "        return 70\n"
    "    fi\n"
    "    for k in \"${!status[@]}\"; do\n"
    "        [[ ! -s $log$k ]] || tail -n 20 \"$log$k\" | awk '{ print \"" EVENT_NOTE
    "\" $0 }' >&2\n"
    "    done\n"
    "}\n";

/* A script can hide the exit status of a solver, but not its result record. An earlier result of
 * the same tool does not count, since that is what a resumed stream holds. */
static const char doubt_function[] =
    "# doubt FILE: sets `reason` if FILE may not be what its name stands for. `inputs` has each "
    "file\n"
    "# that the job reads and its state before the run. `scripted` is set if a step is no tool.\n"
    "doubt() {\n"
    "    local k files=() states=() start=''\n"
    "    for ((k = 0; k < ${#inputs[@]}; k += 2)); do files+=(\"${inputs[k]}\"); done\n"
    "    ((k == 0)) || states=($(" STATE_COMMAND " \"${files[@]}\" 2>/dev/null))\n"
    "    for k in \"${!files[@]}\"; do\n"
    "        [[ ${states[k]} == \"${inputs[2 * k + 1]}\" ]] && continue\n"
    "        reason=\"${files[k]//[[:cntrl:]]/?} changed during the run\"\n"
    "        return\n"
    "    done\n"
    "    [[ $scripted ]] && LC_ALL=C read -r -n 3 start <\"$1\"\n"
    "    [[ $start == qst || $start == $'\\037'* ]] && gzip -dcf \"$1\" | awk '\n"
    "        $1 == \"result\" { match($0, / by=[^ ]*/); last[substr($0, RSTART, RLENGTH)] = $0 }\n"
    "        $1 == \"end\" {\n"
    "            for (by in last) if (last[by] ~ / status=interrupted/) found = 1\n"
    "            split(\"\", last)\n"
    "        }\n"
    "        END { exit !found }' && reason='a solver was interrupted'\n"
    "}\n";

/* On Slurm the node writes the file itself, so nothing that srun or a prolog prints gets into it.
 * The shell there outlives a SIGTERM, or Slurm would kill the steps before they have saved their
 * checkpoints. Make compares times, so the file then gets this machine's.
 *
 * Waiting for the disk would double the time of a trivial job, so only long ones do, and those
 * whose checkpoints are about to go. */
static const char job_function[] =
    "# job FILE LABEL [SRUN...]: runs `chain`. FILE appears only once all of it has succeeded.\n"
    "# Then the files in `checkpoints` are deleted.\n"
    "inputs=() checkpoints=() scripted=''\n"
    "job() {\n"
    "    local file=$1 part=$1.$HOSTNAME.$$.partial status reason='' runner='the job'\n"
    "    label=$2 log=$1.log\n"
    "    shift 2\n"
    "    trap 'rm -f \"$part\"; exit 143' HUP INT TERM\n"
    "    echo \"" EVENT_START "$label\" >&2\n"
    "    if (($# == 0)); then\n"
    "        chain >\"$part\"\n"
    "    else\n"
    "        runner=srun\n"
    "        \"$@\" bash -c \"$(declare -p label log part; declare -f verdict chain)\"'\n"
    "            trap \"exit 143\" HUP INT TERM; chain >\"$part\"' >&2 && touch -c \"$part\"\n"
    "    fi </dev/null && { ((${#checkpoints[@]} == 0 && SECONDS < 3)) || sync \"$part\"; }\n"
    "    status=$?\n"
    "    if ((status != 0)); then\n"
    "        rm -f \"$part\"\n"
    "        ((status == 70)) ||\n"
    "            echo \"" EVENT_FAILED "$label: $runner ended with status $status\" >&2\n"
    "        exit 1\n"
    "    fi\n"
    "    doubt \"$part\"\n"
    "    local spent=(\"${checkpoints[@]}\")\n"
    "    if [[ $reason ]]; then\n"
    "        echo \"" EVENT_NOTE "$label: $reason, so the job will run again next time\" >&2\n"
    "        : >\"$file" RERUN_ENDING "\" || exit\n"
    "    elif [[ -e $file" RERUN_ENDING " ]]; then\n"
    "        spent+=(\"$file" RERUN_ENDING "\")\n"
    "    fi\n"
    "    echo \"" EVENT_DONE "$label\" >&2\n"
    "    ((${#spent[@]} > 0)) || exec mv -f \"$part\" \"$file\"\n"
    "    mv -f \"$part\" \"$file\" && rm -f \"${spent[@]}\"\n"
    "}\n";

static const char publish_function[] =
    "# publish FILE OUTPUT: replaces OUTPUT in one step.\n"
    "publish() {\n"
    "    local output=$2\n"
    "    [[ ! -L $output ]] || output=$(realpath -m \"$output\")\n"
    "    part=${output%/*}/.qpipe-$HOSTNAME.$$\n"
    "    trap 'rm -f \"$part\"' EXIT\n"
    "    mkdir -p \"${output%/*}/\" && cp \"$1\" \"$part\" &&\n"
    "        { [[ ! -e $output ]] || chmod --reference=\"$output\" \"$part\"; } &&\n"
    "        mv -fT \"$part\" \"$output\" && echo \"" EVENT_WROTE "${2//[[:cntrl:]]/?}\" >&2\n"
    "}\n";

void recipe_functions(text *out)
{
    text_add(out, verdict_function);
    text_add(out, doubt_function);
    text_add(out, job_function);
    text_add(out, publish_function);
}
