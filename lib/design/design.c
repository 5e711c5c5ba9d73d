#include "design/design.h"

#include "base/arithmetic.h"
#include "base/number.h"
#include "design/decimal.h"
#include "design/fingerprint.h"
#include "model/solution.h"

#include <inttypes.h>
#include <math.h>

/* An orthogonal design beyond both of these is gigabytes of text and hours of solving. */
enum { USEFUL_ROWS = 1024, USEFUL_TERMS = 250000000 };

/* A draw has so many digits below the first of its range's width, which keeps the text short. */
enum { DRAW_DIGITS = 5 };

/* Roughly, for a term and its range. */
enum { BYTES_PER_TERM = 36 };

typedef struct {
    problem *problem;
    const box *box;
    const design_request *request;
    point_list subjects; /* of the worst-case scenarios */
    int64_t rows;
    uint64_t key;
} plan;

/* Names the study by all that decides its scenarios, so that every shard has the same name. */
static uint64_t study_key(const plan *d)
{
    const problem *const p = d->problem;
    uint64_t hash = problem_fingerprint(p);
    for (size_t k = 0; k < d->box->count; k++) {
        const range *const r = &d->box->ranges[k];
        hash = hash_number(hash_number(mix64(hash) + r->term, r->low), r->high);
    }
    for (size_t k = 0; k < d->subjects.count; k++)
        hash = mix64(hash) + bits_hash(points_at(&d->subjects, k), p->n);
    hash = mix64(mix64(hash + d->request->kind) + (uint64_t)d->rows);
    return d->request->kind == DESIGN_RANDOM ? mix64(hash + d->request->seed) : hash;
}

static bool read_subjects(plan *d, error *err)
{
    const problem *const p = d->problem;
    solution_list list;
    bool ok = solutions_read(p, SOLUTIONS_ALL, &list, err), added = false;
    size_t infeasible = 0;
    for (size_t k = 0; ok && k < list.points.count; k++) {
        if (problem_feasible(p, points_at(&list.points, k)))
            ok = points_add_apart(&d->subjects, points_at(&list.points, k), 1, &added, err);
        else
            infeasible++;
    }
    solutions_free(&list);
    if (ok && d->subjects.count == 0)
        return FAIL_IN(p, NULL, err,
                       "%s has no feasible solution to find the worst case of; run a solver first",
                       p->name);
    if (ok && infeasible > 0)
        d->request->notice("%s: infeasible solutions get no worst case: %zu left out", p->name,
                           infeasible);
    return ok;
}

static bool count_rows(plan *d, error *err)
{
    const problem *const p = d->problem;
    const design_kind kind = d->request->kind;
    if (kind == DESIGN_WORST && !read_subjects(d, err))
        return false;
    d->rows = kind == DESIGN_WORST    ? (int64_t)d->subjects.count
              : kind == DESIGN_RANDOM ? d->request->draws
                                      : (int64_t)orthogonal_rows(d->box->count);
    const double terms = (double)d->rows * (double)p->objectives[0].function.count;
    if (kind != DESIGN_ORTHOGONAL || d->request->force || d->rows <= USEFUL_ROWS ||
        terms <= USEFUL_TERMS)
        return true;
    return FAIL_IN(p, NULL, err,
                   "the design is too large: the %zu ranges of %s need %" PRId64
                   " scenarios, about %.0f GB of text; vary fewer with --widest K, draw some with "
                   "--random K, or insist with --force",
                   d->box->count, p->name, d->rows, ceil(terms * BYTES_PER_TERM / 1e9));
}

/* No scenario may be one that the next tool refuses. */
static bool check_extremes(const plan *d, error *err)
{
    form *const f = &d->problem->objectives[0].function;
    for (size_t k = 0; k < d->box->count; k++) {
        const range *const r = &d->box->ranges[k];
        *range_slot(r, f) = fmax(-r->low, r->high);
    }
    if (form_check_range(f, err))
        return true;
    error_locate(err, d->problem->origin, d->problem->line);
    return false;
}

static double draw(const range *r, rng *random)
{
    const double width = r->high - r->low, value = r->low + width * rng_unit(random);
    const double scale = width * number_powers[COEFFICIENT_DIGITS - DRAW_DIGITS - 1];
    return fmin(fmax(decimal_round(value, scale, COEFFICIENT_DIGITS), r->low), r->high);
}

static void set_coefficients(const plan *d, int64_t row)
{
    objective *const o = &d->problem->objectives[0];
    const size_t order = orthogonal_order(d->box->count);
    rng random = rng_seeded(mix64(d->request->seed + 1) + (uint64_t)row);
    for (size_t k = 0; k < d->box->count; k++) {
        const range *const r = &d->box->ranges[k];
        double *const slot = range_slot(r, &o->function);
        if (d->request->kind == DESIGN_RANDOM)
            *slot = draw(r, &random);
        else if (d->request->kind == DESIGN_ORTHOGONAL)
            *slot = orthogonal_is_low(order, (size_t)row, k) ? r->low : r->high;
        else if (range_is_on(r, points_at(&d->subjects, (size_t)row)) == (o->sense == SENSE_MAX))
            *slot = r->low;
        else
            *slot = r->high;
    }
}

static record scenario_record(const plan *d, int64_t row)
{
    record r = record_start("scenario");
    text_format(&r.line, " study=%016" PRIx64, d->key);
    record_put_int(&r, "row", row + 1);
    record_put_int(&r, "rows", d->rows);
    record_put_text(&r, "design", design_names[d->request->kind]);
    if (d->request->kind == DESIGN_WORST)
        record_put_bits(&r, "x", points_at(&d->subjects, (size_t)row), d->problem->n);
    return r;
}

static int64_t shard_end(const plan *d, int64_t shard)
{
    const int64_t shards = d->request->shards;
    return d->rows / shards * shard + min64(d->rows % shards, shard);
}

static bool write_rows(const plan *d, error *err)
{
    record_list *const records = &d->problem->records;
    const design_request *const request = d->request;
    const size_t position = records->count;
    bool ok =
        records_add(records, record_start("scenario"), err) && box_write(d->box, records, err);
    const int64_t end = shard_end(d, request->shard);
    for (int64_t row = shard_end(d, request->shard - 1); ok && row < end; row++) {
        set_coefficients(d, row);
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
    form *const f = &p->objectives[0].function;
    plan d = {.problem = p, .box = b, .request = request, .subjects.n = p->n};
    if (!box_bind(b, f, err))
        return false;
    box_centre(b, f);
    const bool ok =
        box_keep_widest(b, request->widest, err) && count_rows(&d, err) && check_extremes(&d, err);
    if (ok && b->count == 0)
        request->notice("%s: no coefficient varies", p->name);
    d.key = study_key(&d);
    scenario_forget(p);
    const bool written = ok && write_rows(&d, err);
    points_free(&d.subjects);
    return written;
}
