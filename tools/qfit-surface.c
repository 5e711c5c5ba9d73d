/* qfit-surface: sum up solved scenarios as robust choices and a response surface. */
#include "front/cli/cli.h"
#include "study/surface/predict.h"

static const char *new_models;

static const cli_option options[] = {
    CLI_TEXT("predict", &new_models, "FILE",
             "estimate the optimum of each model in this stream, without solving it",
             .input_file = true),
    CLI_END,
};

static study_list studies;
static predictor surfaces;

static bool gather(problem *p, error *err)
{
    return studies_add(&studies, p, err);
}

static bool predict(problem *p, error *err)
{
    return predictor_add(&surfaces, p, err);
}

static bool fit(error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < studies.count; k++)
        ok = cli_add_step(&studies.items[k].model, err) &&
             study_conclude(&studies.items[k], console_notice, err);
    if (ok && new_models != NULL)
        ok = predictor_open(&surfaces, &studies, err) && input_each(&new_models, 1, predict, err);
    if (ok)
        predictor_warn(&surfaces, console_notice);
    for (size_t k = 0; ok && k < studies.count; k++)
        ok = cli_write(&studies.items[k].model, err);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qfit-surface",
        .role = TOOL_GATHERER,
        .summary = "Summarise the solved scenarios of qdesign: which solutions stay good, and "
                   "which coefficients matter.",
        .details = "Scenarios may come in any order and from any solver. Each study becomes one "
                   "problem, with every coefficient at the centre of its range and with the "
                   "findings as records. For --predict, the input may also be such a problem.",
        .example = "qgen random -n 20 | qdesign --spread 5% | qbnb | qfit-surface | qreport",
        .options = options,
        .apply = gather,
        .finish = fit,
    };
    const int status = cli_run(&tool, argc, argv);
    predictor_free(&surfaces);
    studies_free(&studies);
    return status;
}
