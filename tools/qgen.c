/* qgen: write a seeded instance. */
#include "convert/generate/generate.h"
#include "core/base/arithmetic.h"
#include "front/cli/cli.h"

#include <inttypes.h>
#include <math.h>

static struct {
    const char *kind, *name;
    int64_t variables, pairs, seed;
    double density, low, high;
    bool real;
} settings = {.variables = -1, .pairs = -1, .seed = -1, .density = NAN, .low = NAN, .high = NAN};

static const char *const kind_names[] = {"random", "maxcut", "knapsack", "palubeckis", NULL};

/* In the order of the names. */
static const struct {
    bool (*generate)(const random_settings *recipe, problem *p, error *err);
    double low, high;
} kinds[] = {{generate_qubo, -100, 100}, {generate_maxcut, 1, 1}, {generate_knapsack, 1, 100}};

static const cli_option options[] = {
    CLI_CHOICE("kind", &settings.kind, kind_names, "KIND",
               "the kind of model, which is usually given as the first operand",
               .meanings =
                   "random a QUBO with all linear terms and random quadratic ones\n"
                   "maxcut the maximum cut of a random graph\n"
                   "knapsack a quadratic knapsack, with half the total weight as its capacity\n"
                   "palubeckis a published dense instance"),
    CLI_TEXT("name", &settings.name, "NAME",
             "the Palubeckis instance, which is usually given as the second operand"),
    CLI_INT("variables", &settings.variables, 0, MAX_VARIABLES, "N",
            "the number of variables (default 100)", .letter = 'n'),
    CLI_NUMBER("density", &settings.density, 0, 1, "D",
               "the fraction of all pairs of variables that have a term (default 0.1)"),
    CLI_INT("pairs", &settings.pairs, 0, INT64_MAX, "M",
            "the number of quadratic terms, in place of --density"),
    CLI_NUMBER("low", &settings.low, -1e15, 1e15, "V",
               "the least coefficient (default -100 for random, otherwise 1)"),
    CLI_NUMBER("high", &settings.high, -1e15, 1e15, "V",
               "the greatest coefficient (default 1 for maxcut, otherwise 100)"),
    CLI_FLAG("real", &settings.real, "draw real coefficients, not integers"),
    CLI_INT("seed", &settings.seed, 0, INT64_MAX, "N", "seed of the draws (default 1)"),
    CLI_END,
};

static size_t kind;
static random_settings recipe;

static bool prepare_published(error *err)
{
    if (settings.variables >= 0 || settings.pairs >= 0 || settings.seed >= 0 || settings.real ||
        !isnan(settings.density) || !isnan(settings.low) || !isnan(settings.high))
        return FAIL(err, "a Palubeckis instance is fixed by its name and takes no other options");
    return palubeckis_check_name(settings.name != NULL ? settings.name : "", err);
}

static bool prepare_random(error *err)
{
    if (settings.pairs >= 0 && !isnan(settings.density))
        return FAIL(err, "give --density or --pairs, not both");
    settings.variables = settings.variables >= 0 ? settings.variables : 100;
    settings.seed = settings.seed >= 0 ? settings.seed : 1;
    settings.density = settings.pairs < 0 && isnan(settings.density) ? 0.1 : settings.density;
    settings.low = isnan(settings.low) ? kinds[kind].low : settings.low;
    settings.high = isnan(settings.high) ? kinds[kind].high : settings.high;
    const int64_t all = settings.variables * (settings.variables - 1) / 2;
    recipe = (random_settings){
        .n = (int32_t)settings.variables,
        .pairs = settings.pairs >= 0 ? settings.pairs : round64(settings.density * (double)all),
        .low = settings.low,
        .high = settings.high,
        .real = settings.real,
        .seed = (uint64_t)settings.seed,
    };
    if (recipe.pairs > all)
        return FAIL(err, "%d variables have only %" PRId64 " pairs", recipe.n, all);
    if (recipe.low > recipe.high || (recipe.low == 0 && recipe.high == 0))
        return FAIL(err, "--low to --high must hold a number other than 0");
    return recipe.real || (is_whole(recipe.low) && is_whole(recipe.high)) ||
           FAIL(err, "--low and --high must be whole numbers, unless with --real");
}

static bool prepare(cli_operands operands, error *err)
{
    int32_t used = 0;
    if (settings.kind == NULL && operands.count > 0)
        settings.kind = operands.words[used++];
    while (settings.kind != NULL && kind_names[kind] != NULL &&
           strcmp(kind_names[kind], settings.kind) != 0)
        kind++;
    if (settings.kind == NULL || kind_names[kind] == NULL)
        return FAIL(err, "name a kind: random, maxcut, knapsack or palubeckis");
    const bool published = strcmp(settings.kind, "palubeckis") == 0;
    if (published && settings.name == NULL && used < operands.count)
        settings.name = operands.words[used++];
    if (used < operands.count || (!published && settings.name != NULL))
        return FAIL(err, "only palubeckis takes a name, and only one; set a size with --variables");
    return published ? prepare_published(err) : prepare_random(err);
}

static bool generate(cli_operands operands, error *err)
{
    (void)operands;
    problem p = {0};
    const bool ok = (settings.name != NULL ? generate_palubeckis(settings.name, &p, err)
                                           : kinds[kind].generate(&recipe, &p, err)) &&
                    cli_emit(&p, err);
    problem_free(&p);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qgen",
        .role = TOOL_GENERATOR,
        .summary = "Write a random model from a seed. It is the same on every machine, and is to "
                   "be maximised.",
        .operands = "random | maxcut | knapsack | palubeckis NAME",
        .details = "The published instances of Palubeckis are named p3000.1 to p7000.3.",
        .example = "qgen random --variables 500 --density 0.2 --seed 7 | qtabu-goal | qreport",
        .options = options,
        .prepare = prepare,
        .produce = generate,
    };
    return cli_run(&tool, argc, argv);
}
