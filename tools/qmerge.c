/* qmerge: make the copies of each problem one, with all their solutions and the best bound. */
#include "core/model/suspect.h"
#include "front/cli/cli.h"
#include "study/merge/merge.h"

static merger gathered;

static bool gather(problem *p, error *err)
{
    suspects_withdraw(p, console_notice);
    return merger_add(&gathered, p, err);
}

static bool merge(error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < gathered.count; k++) {
        merge_group *const group = &gathered.groups[k];
        ok = merge_records(group, err);
        ok = ok && cli_add_step(&group->first, err);
        ok = ok && merge_conclude(&group->first, group->other_count + 1, console_notice, err);
        ok = ok && cli_write(&group->first, err);
    }
    merger_free(&gathered);
    return ok;
}

int main(int argc, char **argv)
{
    static const cli_tool tool = {
        .name = "qmerge",
        .role = TOOL_GATHERER,
        .summary = "Join the copies of each problem into one, with all their solutions and the "
                   "best bound.",
        .details = "It also joins the shares of qbnb --split. The result is optimal only if all "
                   "shares are there and finished.",
        .example = "qgen random -n 80 --density 0.5 | qbnb --split 4 | qbnb | qmerge | qreport",
        .apply = gather,
        .finish = merge,
    };
    return cli_run(&tool, argc, argv);
}
