/* Goal records, and what solutions and results say of them. */
#include "check/audit.h"

#include "base/memory.h"
#include "base/number.h"

#include <inttypes.h>

/* `goal_of` has the goal that each solution claims to meet, or -1. */
static bool check_goal(const audit *a, const record *goal, const int64_t *goal_of, error *err)
{
    int64_t id = 0, which = 0;
    double lower = 0, upper = 0, tolerance = 0;
    record_int(goal, "id", &id);
    record_int(goal, "objective", &which);
    record_number(goal, "lower", &lower);
    record_number(goal, "upper", &upper);
    record_number(goal, "tolerance", &tolerance);
    if (which < 1 || which > (int64_t)a->problem->objective_count)
        return FAIL_IN(a->problem, goal, err, "there is no objective %" PRId64, which);
    for (size_t k = 0; k < a->solutions.points.count; k++) {
        const double value = appraisal_value(&a->truth, (size_t)which - 1, k);
        if (goal_of[k] == id && (value < lower - tolerance || value > upper + tolerance))
            return FAIL_IN(a->problem, audit_solution_record(a, k), err,
                           "the solution claims goal %" PRId64
                           ", from %s to %s, but its value is %s",
                           id, SHOW(lower), SHOW(upper), SHOW(value));
    }
    return true;
}

bool check_goals(audit *a, error *err)
{
    int64_t *goal_of = NULL;
    if (!NEW(goal_of, a->solutions.points.count, err))
        return false;
    for (size_t k = 0; k < a->solutions.points.count; k++)
        if (record_has(audit_solution_record(a, k), "met", "no") ||
            !record_int(audit_solution_record(a, k), "goal", &goal_of[k]))
            goal_of[k] = -1;
    bool ok = true;
    for (size_t k = 0; ok && k < a->problem->records.count; k++)
        if (record_is(&a->problem->records.items[k], "goal"))
            ok = check_goal(a, &a->problem->records.items[k], goal_of, err);
    free(goal_of);
    return ok;
}
