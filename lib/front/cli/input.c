#include "front/cli/input.h"

#include "core/base/arithmetic.h"
#include "core/stream/stream.h"

bool input_next(input *in, problem *p, bool *found, error *err)
{
    *found = false;
    while (in->open || in->next < in->count) {
        const bool fresh = !in->open;
        in->open = true;
        if ((fresh && !lines_open(&in->lines, in->paths[in->next++], err)) ||
            !stream_read(&in->lines, p, found, err))
            return false;
        if (*found)
            return true;
        if (fresh)
            return FAIL_AT(
                err, in->lines.name, max64(1, in->lines.number),
                "the stream is empty; the tool that should have written it may have failed");
        /* It holds the comments after the last "end". */
        problem_free(p);
        input_close(in);
    }
    return true;
}

void input_close(input *in)
{
    if (in->open)
        lines_close(&in->lines);
    in->open = false;
}

bool input_each(const char *const *paths, int32_t count, bool (*take)(problem *p, error *err),
                error *err)
{
    input in = {.paths = paths, .count = count};
    bool ok = true;
    for (bool found = true; ok && found;) {
        problem p = {0};
        ok = input_next(&in, &p, &found, err) && (!found || take(&p, err));
        problem_free(&p);
    }
    input_close(&in);
    return ok;
}

bool input_single(const char *path, problem *p, error *err)
{
    input in = {.paths = &path, .count = 1};
    problem second = {0};
    bool found = false;
    const bool ok = input_next(&in, p, &found, err) && input_next(&in, &second, &found, err) &&
                    (!found || FAIL_IN(&second, NULL, err,
                                       "expected one problem, found a second; choose one with "
                                       "qread --instance"));
    problem_free(&second);
    input_close(&in);
    return ok;
}
