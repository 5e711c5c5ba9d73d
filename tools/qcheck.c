/* qcheck: recompute what a stream claims, and pass it on only if nothing is false. */
#include "front/cli/cli.h"
#include "study/check/check.h"

#include <stdlib.h>

static bool strict;

static const cli_option options[] = {
    CLI_FLAG("strict", &strict, "also fail on a claim that could not be verified"),
    CLI_END,
};

/* Over all problems, so that a long stream gets one line and not one for each. */
static struct {
    text unverified;
    size_t problems, affected;
    bool warned[FAULT_COUNT];
} seen;

static void warn_of_faults(const problem *p, const check_findings *findings)
{
    for (int32_t fault = 0; fault < FAULT_COUNT; fault++) {
        if (findings->suspect[fault] && !seen.warned[fault])
            console_notice("%s: warning: %s", p->name, fault_warning((release_fault)fault));
        seen.warned[fault] |= findings->suspect[fault];
    }
}

static bool note_unverified(const problem *p, const check_findings *findings, error *err)
{
    for (size_t k = 0; k < findings->count; k++)
        if (strstr(text_span(&seen.unverified).text, findings->unverified[k].what) == NULL)
            text_format(&seen.unverified, "%s%s", seen.unverified.length > 0 ? "; " : "",
                        findings->unverified[k].what);
    seen.problems++;
    seen.affected += findings->count > 0;
    if (!text_check(&seen.unverified, err))
        return false;
    return !strict || findings->count == 0 ||
           FAIL_IN(p, findings->unverified[0].record, err, "not verified: %s",
                   seen.unverified.data);
}

static bool check(problem *p, error *err)
{
    const monitor watch = cli_monitor();
    check_findings findings = {0};
    bool ok = check_problem(p, &watch, &findings, err);
    warn_of_faults(p, &findings);
    ok = ok && note_unverified(p, &findings, err) && check_record_findings(p, &findings, err);
    free(findings.unverified);
    return ok;
}

static bool sum_up(error *err)
{
    (void)err;
    if (seen.affected > 0 && seen.problems == 1)
        console_notice("not verified: %s", seen.unverified.data);
    else if (seen.affected > 0)
        console_notice("not verified, in %zu of %zu problems: %s", seen.affected, seen.problems,
                       seen.unverified.data);
    text_free(&seen.unverified);
    return true;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qcheck",
        .role = TOOL_FILTER,
        .summary = "Verify every value, bound and proof in a stream against its model. Pass the "
                   "stream on, or fail at the first false claim.",
        .details =
            "Some claims can be neither verified nor refuted, such as an optimum from qbnb without "
            "--proof. It lists those on standard error and in the stream, for qreport.",
        .example = "qgen random -n 40 | qbnb --proof | qcheck --strict | qreport",
        .options = options,
        .apply = check,
        .finish = sum_up,
    };
    return cli_run(&tool, argc, argv);
}
