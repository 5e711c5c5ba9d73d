/* qdesign: write the scenarios of a model whose coefficients are known only within ranges. */
#include "core/base/number.h"
#include "front/cli/cli.h"
#include "study/design/coefficients.h"
#include "study/design/design.h"

enum { MAX_DRAWS = 1000000000 };

static struct {
    const char *spread, *lower, *upper, *shard;
    int64_t random, seed, widest;
    bool worst_case, force;
} settings = {.seed = 1};

static const cli_option options[] = {
    CLI_TEXT("spread", &settings.spread, "S",
             "each coefficient may be off by S, which is relative (5%) or absolute (2.5)"),
    CLI_TEXT("lower", &settings.lower, "FILE", "a model with one end of each range",
             .input_file = true),
    CLI_TEXT("upper", &settings.upper, "FILE", "a model with the other ends", .input_file = true),
    CLI_INT("widest", &settings.widest, 1, INT32_MAX, "K",
            "vary only the K widest ranges, and hold the others at their centres"),
    CLI_INT("random", &settings.random, 1, MAX_DRAWS, "K",
            "draw K scenarios at random from within the ranges"),
    CLI_INT("seed", &settings.seed, 0, INT64_MAX, "N", "seed of those draws"),
    CLI_FLAG(
        "worst-case", &settings.worst_case,
        "for each solution in the input, write the scenario in which it is furthest from optimal"),
    CLI_TEXT("shard", &settings.shard, "I/N",
             "divide the scenarios into N blocks, and write only block I, counted from 1"),
    CLI_FLAG("force", &settings.force, "write the design however large it is"),
    CLI_END,
};

static design_request request = {.shard = 1, .shards = 1, .notice = console_notice};
static spread width;
static problem generators[2];
static bool wrote;

static bool parse_spread(error *err)
{
    span number = span_trim(span_of(settings.spread));
    width.relative = number.length > 0 && number.text[number.length - 1] == '%';
    number = span_trim((span){number.text, number.length - width.relative});
    return (number_parse(number.text, number.length, &width.amount) == NUMBER_OK &&
            width.amount >= 0 && width.amount < MAX_MAGNITUDE) ||
           FAIL(err, "--spread takes a percentage such as 5%% or an amount such as 2.5, not \"%s\"",
                settings.spread);
}

static bool parse_shard(error *err)
{
    span count = span_of(settings.shard);
    const span index = span_take_until(&count, '/');
    return (count.text != NULL && number_parse_int(index.text, index.length, &request.shard) &&
            number_parse_int(count.text, count.length, &request.shards) && request.shard >= 1 &&
            request.shard <= request.shards) ||
           FAIL(err, "--shard takes I/N with I from 1 to N, as in 2/8, not \"%s\"", settings.shard);
}

static bool wants_input(void)
{
    return (settings.lower == NULL && settings.upper == NULL) || settings.worst_case;
}

static bool prepare(cli_operands operands, error *err)
{
    if ((settings.lower == NULL) != (settings.upper == NULL))
        return FAIL(err, "--lower and --upper go together");
    if (settings.lower != NULL && settings.spread != NULL)
        return FAIL(err, "give --spread, or --lower and --upper, not both");
    if (settings.lower == NULL && settings.spread == NULL && !settings.worst_case &&
        settings.random == 0)
        return FAIL(err, "say what is uncertain, with --spread 5%% or with --lower and --upper");
    if (settings.worst_case && settings.random > 0)
        return FAIL(err, "give --worst-case or --random, not both");
    if (!wants_input() && operands.count > 0)
        return FAIL(err, "--lower and --upper are the whole input, unless with --worst-case");
    request.kind = settings.worst_case   ? DESIGN_WORST
                   : settings.random > 0 ? DESIGN_RANDOM
                                         : DESIGN_ORTHOGONAL;
    request.draws = settings.random;
    request.seed = (uint64_t)settings.seed;
    request.widest = (size_t)settings.widest;
    request.force = settings.force;
    return (settings.spread == NULL || parse_spread(err)) &&
           (settings.shard == NULL || parse_shard(err));
}

static bool emit(const problem *p, error *err)
{
    wrote = true;
    return cli_write(p, err);
}

static bool find_box(problem *p, box *b, error *err)
{
    if (!box_open(b, p, err))
        return false;
    if (settings.lower != NULL)
        return design_generators(p, &generators[0], &generators[1], b, err);
    if (settings.spread != NULL && p->domain == DOMAIN_SPIN)
        console_notice("%s: the spread applies to the terms of the binary form; to vary the "
                       "couplings of the spins, use --lower and --upper",
                       p->name);
    if (settings.spread != NULL)
        return box_from_spread(box_form(b, &p->objectives[0].function), width, b, err);
    return box_read(p, b, err) &&
           (b->count > 0 ||
            FAIL_IN(p, NULL, err,
                    "%s is not a study, so it has no ranges; give --spread, or --lower and --upper",
                    p->name));
}

static bool design(problem *p, error *err)
{
    box ranges = {0};
    request.watch = cli_monitor();
    request.emit = emit;
    const bool ok = find_box(p, &ranges, err) && cli_add_step(p, err) &&
                    design_write(p, &ranges, &request, err);
    box_free(&ranges);
    return ok;
}

static bool start(error *err)
{
    return settings.lower == NULL || (input_single(settings.lower, &generators[0], err) &&
                                      input_single(settings.upper, &generators[1], err));
}

static bool finish(error *err)
{
    return (wants_input() || design(&generators[0], err)) &&
           (wrote ||
            FAIL(err, "shard %s is empty: there are fewer scenarios than shards", settings.shard));
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qdesign",
        .role = TOOL_GATHERER,
        .summary = "Write scenarios of a model whose coefficients are known only within ranges. "
                   "Solve them with any solver, and give them to qfit-surface.",
        .details = "The default is an orthogonal design, in which each coefficient is at one end "
                   "of its range. It has two to four scenarios for each range. --worst-case and "
                   "--random can also take the ranges from a study that qfit-surface has written.",
        .example = "qgen random -n 20 | qdesign --spread 5% | qbnb | qfit-surface | qreport",
        .options = options,
        .prepare = prepare,
        .wants_input = wants_input,
        .start = start,
        .apply = design,
        .finish = finish,
    };
    const int status = cli_run(&tool, argc, argv);
    problem_free(&generators[0]);
    problem_free(&generators[1]);
    return status;
}
