#include "search/goal/solve.h"

#include "search/goal/search_run.h"

#include <math.h>

static bool add_result(const search_run *s, error *err)
{
    const search_request *const request = s->request;
    record r = s->impossible != NULL ? result_impossible(request->tool, s->impossible)
                                     : result_start(request->tool, s->status, &s->budget.watch);
    if (!isnan(s->value))
        record_put_number(&r, "value", s->value);
    record_put_int(&r, "count", (int64_t)s->count);
    record_put_int(&r, "wanted", (int64_t)s->wanted);
    record_put_int(&r, "moves", s->budget.moves);
    if (s->restarts > 0 && s->wanted == 1 && !s->exhaustive && !isnan(s->value)) {
        record_put_int(&r, "restarts", s->restarts);
        record_put_int(&r, "hits", min64(s->hits, s->restarts));
    }
    if (s->exhaustive)
        record_put_flag(&r, "exhaustive", true);
    return result_add(s->problem, r, s->timings ? &s->budget.watch : NULL, err);
}

bool search_problem(problem *p, const search_request *request, const solver_run *run, error *err)
{
    search_run s = {
        .problem = p,
        .request = request,
        .budget =
            {
                .random = rng_seeded(run->seed),
                .threads = run->threads,
                .tenure = request->tenure,
                .watch = run->watch,
                .moves_left = request->moves == MOVES_AUTO ? MOVES_UNLIMITED : request->moves,
            },
        .timings = run->timings,
        .known.n = p->n,
        .value = NAN,
    };
    bool ok = encoding_read(p, &s.encoding, err) && solutions_read(p, SOLUTIONS_ALL, &s.given, err);
    for (size_t k = 0; ok && k < s.given.points.count; k++)
        ok = points_add(&s.known, points_at(&s.given.points, k), err);
    ok = ok && (request->range_count > 0 ? find_goals(&s, err) : find_best(&s, err)) &&
         add_result(&s, err);
    encoding_free(&s.encoding);
    solutions_free(&s.given);
    points_free(&s.known);
    return ok;
}
