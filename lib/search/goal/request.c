#include "search/goal/request.h"

#include "core/base/number.h"

#include <math.h>

typedef enum { SHAPE_TARGET, SHAPE_INTERVAL, SHAPE_JOINT } goal_shape;

static const char *const shape_options[] = {"target", "interval", "goal"};

static bool parse_end(span word, bool may_be_open, goal_end *end, error *err)
{
    word = span_trim(word);
    const span typed = word;
    end->percent = word.length > 0 && word.text[word.length - 1] == '%';
    word = span_trim((span){word.text, word.length - end->percent});
    const number_status status = may_be_open && !end->percent
                                     ? number_parse_limit(word.text, word.length, &end->value)
                                     : number_parse(word.text, word.length, &end->value);
    if (status != NUMBER_OK)
        return FAIL(err, "\"%.*s\" %s", SPAN_SHOWN(typed), number_fault(status));
    return isinf(end->value) || fabs(end->value) < MAX_MAGNITUDE ||
           FAIL(err, "\"%.*s\" is larger than any model's values", SPAN_SHOWN(typed));
}

static bool parse_range(span word, goal_shape shape, goal_range *range, error *err)
{
    range->objective = span_of("1");
    if (shape == SHAPE_JOINT) {
        const char *const equals = memrchr(word.text, '=', word.length);
        if (equals == NULL)
            return FAIL(err, "expected OBJECTIVE=V or OBJECTIVE=LO:HI, found \"%.*s\"",
                        SPAN_SHOWN(word));
        range->objective = span_trim((span){word.text, (size_t)(equals - word.text)});
        word = (span){equals + 1, (size_t)(word.text + word.length - equals - 1)};
    }
    span second = word;
    const span first = span_take_until(&second, ':');
    const bool interval = second.text != NULL;
    if (shape != SHAPE_JOINT && interval != (shape == SHAPE_INTERVAL))
        return FAIL(err, "expected %s, found \"%.*s\"", interval ? "one value" : "LO:HI",
                    SPAN_SHOWN(word));
    if (!parse_end(first, interval, &range->low, err) ||
        !parse_end(interval ? second : first, interval, &range->high, err))
        return false;
    const bool reversed =
        range->low.percent == range->high.percent && range->low.value > range->high.value;
    return (!reversed && range->low.value < INFINITY && range->high.value > -INFINITY) ||
           FAIL(err, "the interval \"%.*s\" is empty; write the lower end first", SPAN_SHOWN(word));
}

static bool parse_ranges(search_request *request, span list, goal_shape shape, error *err)
{
    const int32_t most = shape == SHAPE_JOINT ? MAX_CRITERIA : MAX_GOALS;
    for (bool any = list.length > 0; any; any = list.text != NULL) {
        error cause;
        if (request->range_count == most)
            return FAIL(err, "--%s: there may be at most %d", shape_options[shape], most);
        goal_range *const range = &request->ranges[request->range_count++];
        if (!parse_range(span_take_until(&list, ','), shape, range, &cause))
            return FAIL(err, "--%s: %s", shape_options[shape], cause.message);
        if ((range->low.percent || range->high.percent) && request->best_known_count == 0 &&
            !request->best_found)
            return FAIL(err, "a percentage needs --best-known");
    }
    return true;
}

static bool parse_numbers(const char *option, span list, double *values, int32_t *count, error *err)
{
    for (*count = 0; list.text != NULL; ++*count) {
        const span word = span_trim(span_take_until(&list, ','));
        if (*count == MAX_CRITERIA)
            return FAIL(err, "--%s takes at most %d numbers", option, MAX_CRITERIA);
        const number_status status = number_parse(word.text, word.length, &values[*count]);
        if (status != NUMBER_OK || fabs(values[*count]) >= MAX_MAGNITUDE)
            return FAIL(err, "--%s: \"%.*s\" %s", option, SPAN_SHOWN(word),
                        status != NUMBER_OK ? number_fault(status) : "is too large");
    }
    return true;
}

static bool parse_weights(search_request *request, span rows, error *err)
{
    for (bool any = rows.length > 0; any; any = rows.text != NULL) {
        if (request->weight_rows == MAX_GOALS)
            return FAIL(err, "--weights may be given at most %d times", MAX_GOALS);
        double *const row = request->weights[request->weight_rows++];
        int32_t count = 0;
        if (!parse_numbers("weights", span_take_until(&rows, ';'), row, &count, err))
            return false;
        if (count != request->range_count)
            return FAIL(err, "--weights has %d numbers for %d goals", count, request->range_count);
        for (int32_t k = 0; k < count; k++)
            if (row[k] < 0)
                return FAIL(err, "--weights cannot be negative");
    }
    return true;
}

static bool check_combination(const search_request *request, const goal_words *words, error *err)
{
    const int32_t rules =
        (words->weights.length > 0) + request->lexicographic + (request->frontier > 0);
    if (request->joint && (words->targets.length > 0 || words->intervals.length > 0))
        return FAIL(err, "--goal cannot be combined with --target or --interval");
    if (rules > 0 && !request->joint)
        return FAIL(err,
                    "--weights, --lexicographic and --frontier need a --goal for each objective");
    if (rules > 1)
        return FAIL(err, "give only one of --weights, --lexicographic and --frontier");
    if (request->frontier > 0 && request->range_count != 2)
        return FAIL(err, "--frontier needs two goals; for more, repeat --weights");
    if (request->range_count > 0 && !isnan(request->stop_at))
        return FAIL(err, "--stop-at is for a search without a goal, which has no other end");
    return request->range_count > 0 || isnan(request->tolerance) ||
           FAIL(err, "--tolerance needs a goal");
}

bool request_parse_goals(search_request *request, const goal_words *words, error *err)
{
    request->joint = words->joint.length > 0;
    request->best_found = span_is(words->best_known, "found");
    return (words->best_known.length == 0 || request->best_found ||
            parse_numbers("best-known", words->best_known, request->best_known,
                          &request->best_known_count, err)) &&
           parse_ranges(request, words->joint, SHAPE_JOINT, err) &&
           parse_ranges(request, words->targets, SHAPE_TARGET, err) &&
           parse_ranges(request, words->intervals, SHAPE_INTERVAL, err) &&
           check_combination(request, words, err) && parse_weights(request, words->weights, err);
}
