#include "core/model/trace.h"

#include "core/base/memory.h"
#include "core/model/solution.h"

#include <math.h>

/* Two marks are kept only if the work grows by one part in so many between them. */
enum { RESOLUTION = 8 };

static void append(trace *t, trace_mark mark, const uint64_t *x)
{
    const int64_t before = t->count >= 2 ? t->marks[t->count - 2].work : 0;
    if (t->count >= 2 && t->marks[t->count - 1].work <= before + before / RESOLUTION) {
        t->count--;
        if (x != NULL)
            points_truncate(&t->points, t->count);
    }
    t->failed = !RESERVE(t->marks, t->capacity, t->count + 1, &t->err) ||
                (x != NULL && !points_add(&t->points, x, &t->err));
    mark.clock = clock_seconds();
    if (!t->failed)
        t->marks[t->count++] = mark;
}

void trace_note(trace *t, int64_t work, const uint64_t *x)
{
    if (t != NULL && !t->failed &&
        (t->count == 0 || !bits_equal(points_at(&t->points, t->count - 1), x, t->points.n)))
        append(t, (trace_mark){.work = work, .value = NAN, .bound = NAN}, x);
}

void trace_note_values(trace *t, int64_t work, double value, double bound)
{
    if (t != NULL && !t->failed)
        append(t, (trace_mark){.work = work, .value = value, .bound = bound}, NULL);
}

void trace_join(trace *t, const trace *later)
{
    if (t != NULL && later->failed) {
        t->failed = true;
        t->err = later->err;
    }
    for (size_t k = 0; t != NULL && !t->failed && k < later->count; k++) {
        append(t, later->marks[k], points_at(&later->points, k));
        if (!t->failed)
            t->marks[t->count - 1].clock = later->marks[k].clock;
    }
}

static bool value_points(const problem *p, trace *t, const working_model *w, error *err)
{
    point_list user = {.n = p->n};
    objective_values a = {0};
    const bool ok =
        working_to_user(w, &t->points, &user, err) && problem_evaluate(p, &user, 1, &a, err);
    double best = NAN;
    for (size_t k = 0; ok && k < user.count; k++) {
        const double value = objective_value_at(&a, 0, k);
        if ((isnan(best) || problem_prefers(p, value, best)) &&
            problem_feasible(p, points_at(&user, k)))
            t->marks[k].value = best = value;
    }
    free(a.values);
    points_free(&user);
    return ok;
}

bool trace_add(problem *p, trace *t, const trace_label *label, error *err)
{
    bool ok = (!t->failed || FAIL(err, "%s", t->err.message)) &&
              (t->points.count == 0 || value_points(p, t, label->model, err));
    for (size_t k = 0; ok && k < t->count; k++) {
        const trace_mark *const mark = &t->marks[k];
        if (isnan(mark->value) && isnan(mark->bound))
            continue;
        record r = record_start("trace");
        record_put_text(&r, "by", label->by);
        record_put_int(&r, "work", mark->work);
        record_put_text(&r, "unit", label->unit);
        if (!isnan(mark->value))
            record_put_number(&r, "value", mark->value);
        if (!isnan(mark->bound))
            record_put_number(&r, "bound", mark->bound);
        if (label->timed != NULL)
            record_put_number(&r, "seconds", monitor_elapsed(label->timed, mark->clock));
        ok = records_add(&p->records, r, err);
    }
    return ok;
}

void trace_free(trace *t)
{
    free(t->marks);
    points_free(&t->points);
}
