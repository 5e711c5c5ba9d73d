#include "study/design/design.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"
#include "core/model/solution.h"
#include "study/design/coefficients.h"
#include "study/design/rows.h"

#include <inttypes.h>
#include <math.h>

/* An orthogonal design beyond both of these is gigabytes of text and hours of solving. */
enum { USEFUL_ROWS = 1024, USEFUL_TERMS = 250000000 };

/* Roughly, for a term and its range. */
enum { BYTES_PER_TERM = 36 };

typedef struct {
    problem *problem;
    design_rows design;
    const design_request *request;
    uint64_t key;
} design_job;

static bool read_solutions(design_job *d, error *err)
{
    const problem *const p = d->problem;
    solution_list list;
    bool ok = solutions_read(p, SOLUTIONS_ALL, &list, err), added = false;
    size_t infeasible = 0;
    for (size_t k = 0; ok && k < list.points.count; k++) {
        if (problem_feasible(p, points_at(&list.points, k)))
            ok = points_add_apart(&d->design.solutions, points_at(&list.points, k), 1, &added, err);
        else
            infeasible++;
    }
    solutions_free(&list);
    if (ok && d->design.solutions.count == 0)
        return FAIL_IN(p, NULL, err,
                       "%s has no feasible solution to find the worst case of; run a solver first",
                       p->name);
    if (ok && infeasible > 0)
        d->request->notice("%s: infeasible solutions get no worst case: %zu left out", p->name,
                           infeasible);
    return ok;
}

static bool count_rows(design_job *d, error *err)
{
    const problem *const p = d->problem;
    const design_kind kind = d->request->kind;
    if (kind == DESIGN_WORST &&
        (!box_check_worst_case(d->design.box, p, err) || !read_solutions(d, err)))
        return false;
    d->design.count = kind == DESIGN_WORST    ? (int64_t)d->design.solutions.count
                      : kind == DESIGN_RANDOM ? d->request->draws
                                              : (int64_t)orthogonal_rows(d->design.box->count);
    const double terms = (double)d->design.count * (double)p->objectives[0].function.count;
    if (kind != DESIGN_ORTHOGONAL || d->request->force || d->design.count <= USEFUL_ROWS ||
        terms <= USEFUL_TERMS)
        return true;
    return FAIL_IN(p, NULL, err,
                   "the design is too large: the %zu ranges of %s need %" PRId64
                   " scenarios, about %.0f GB of text; vary fewer with --widest K, draw some with "
                   "--random K, or insist with --force",
                   d->design.box->count, p->name, d->design.count,
                   ceil(terms * BYTES_PER_TERM / 1e9));
}

/* No scenario may be one that the next tool refuses. */
static bool check_extremes(const design_job *d, error *err)
{
    form *const f = &d->problem->objectives[0].function;
    design_set_largest(d->design.box, f);
    if (!box_expand(d->design.box, f, err))
        return false;
    if ((problem_inexactness(d->problem) > 0 ? form_check_real_range : form_check_range)(f, err))
        return true;
    error_locate(err, d->problem->origin, d->problem->line);
    return false;
}

static record scenario_record(const design_job *d, int64_t row)
{
    record r = record_start("scenario");
    text_format(&r.line, " study=%016" PRIx64, d->key);
    record_put_int(&r, "row", row + 1);
    record_put_int(&r, "rows", d->design.count);
    record_put_text(&r, "design", design_names[d->request->kind]);
    if (d->request->kind == DESIGN_WORST)
        record_put_bits(&r, "x", points_at(&d->design.solutions, (size_t)row), d->problem->n);
    return r;
}

static int64_t shard_end(const design_job *d, int64_t shard)
{
    const int64_t shards = d->request->shards;
    return d->design.count / shards * shard + min64(d->design.count % shards, shard);
}

static bool write_rows(const design_job *d, error *err)
{
    record_list *const records = &d->problem->records;
    const design_request *const request = d->request;
    const size_t position = records->count;
    bool ok = records_add(records, record_start("scenario"), err) &&
              box_write(d->design.box, records, err);
    assert(request->shard >= 1 && request->shard <= request->shards);
    const int64_t end = shard_end(d, request->shard);
    for (int64_t row = shard_end(d, request->shard - 1); ok && row < end; row++) {
        if (!design_set_row(&d->design, row, &d->problem->objectives[0], err))
            return false;
        record_free(&records->items[position]);
        records->items[position] = scenario_record(d, row);
        ok = text_check(&records->items[position].line, err) && request->emit(d->problem, err);
        if (monitor_interrupted(&request->watch))
            break;
    }
    return ok;
}

bool design_write(problem *p, box *b, const design_request *request, error *err)
{
    form *const f = box_form(b, &p->objectives[0].function);
    design_job d = {
        .problem = p,
        .design = {.kind = request->kind, .box = b, .seed = request->seed, .solutions.n = p->n},
        .request = request};
    if (!box_bind(b, f, err))
        return false;
    box_centre(b, f);
    const bool ok =
        box_keep_widest(b, request->widest, err) && count_rows(&d, err) && check_extremes(&d, err);
    if (ok && b->count == 0)
        request->notice("%s: no coefficient varies", p->name);
    d.key = design_key(&d.design, p);
    scenario_forget(p);
    const bool written = ok && write_rows(&d, err);
    points_free(&d.design.solutions);
    return written;
}
