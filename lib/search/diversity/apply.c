#include "search/diversity/diversity.h"

#include "core/base/memory.h"
#include "core/model/encoding.h"
#include "core/model/solution.h"

static bool keep_spread_out(problem *p, const bit_encoding *e, size_t keep, error *err)
{
    solution_list list;
    bool *chosen = NULL;
    bool ok =
        solutions_read(p, SOLUTIONS_FEASIBLE, &list, err) && NEW(chosen, list.points.count, err);
    list.points.encoding = e;
    const bool choosing = ok && keep < list.points.count;
    if (choosing && keep == 1)
        chosen[solutions_best(p, &list)] = true;
    else if (choosing)
        ok = diversity_select(&list.points, keep, chosen, err);
    for (size_t k = 0; ok && choosing && k < list.points.count; k++)
        if (!chosen[k])
            record_free(&p->records.items[list.items[k].record]);
    for (size_t k = 0; k < p->records.count; k++)
        if (record_is(&p->records.items[k], "solution") &&
            record_has(&p->records.items[k], "feasible", "no"))
            record_free(&p->records.items[k]);
    free(chosen);
    solutions_free(&list);
    return ok;
}

static bool add_record(problem *p, const bit_encoding *e, const monitor *watch, error *err)
{
    records_remove(&p->records, "diversity");
    solution_list list;
    diversity d;
    bool ok = solutions_read(p, SOLUTIONS_FEASIBLE, &list, err);
    list.points.encoding = e;
    ok = ok && diversity_measure(&list.points, watch, &d, err) &&
         records_add(&p->records, diversity_record(&d), err);
    solutions_free(&list);
    return ok;
}

bool diversity_apply(problem *p, size_t keep, const monitor *watch, error *err)
{
    bit_encoding e;
    bool ok = encoding_read(p, &e, err);
    ok = ok && (keep == 0 || keep_spread_out(p, &e, keep, err));
    ok = ok && add_record(p, &e, watch, err);
    encoding_free(&e);
    return ok;
}
