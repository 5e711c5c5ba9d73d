#include "core/model/problem.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

objective *problem_add_objective(problem *p, const char *name, sense goal, error *err)
{
    if (!RESERVE(p->objectives, p->objective_capacity, p->objective_count + 1, err))
        return NULL;
    objective *const added = &p->objectives[p->objective_count++];
    *added = (objective){.name = memory_copy_text(name, err), .sense = goal};
    return added->name != NULL ? added : NULL;
}

constraint *problem_add_constraint(problem *p, const char *name, error *err)
{
    if (!RESERVE(p->constraints, p->constraint_capacity, p->constraint_count + 1, err))
        return NULL;
    constraint *const added = &p->constraints[p->constraint_count++];
    *added =
        (constraint){.name = memory_copy_text(name, err), .lower = -INFINITY, .upper = INFINITY};
    return added->name != NULL ? added : NULL;
}

bool records_add(record_list *list, record r, error *err)
{
    if (!text_check(&r.line, err) || !RESERVE(list->items, list->capacity, list->count + 1, err)) {
        record_free(&r);
        return false;
    }
    list->items[list->count++] = r;
    return true;
}

bool records_copy(const record_list *from, record_list *to, error *err)
{
    *to = (record_list){0};
    for (size_t k = 0; k < from->count; k++) {
        const record *const r = &from->items[k];
        if (!records_add(to, record_copy(text_span(&r->line), r->number), err))
            return false;
    }
    return true;
}

void records_compact(record_list *list)
{
    size_t kept = 0;
    for (size_t k = 0; k < list->count; k++)
        if (list->items[k].line.data != NULL)
            list->items[kept++] = list->items[k];
    list->count = kept;
}

record *records_last(const record_list *list, const char *kind)
{
    for (size_t k = list->count; k-- > 0;)
        if (record_is(&list->items[k], kind))
            return &list->items[k];
    return NULL;
}

void records_remove(record_list *list, const char *kind)
{
    for (size_t k = 0; k < list->count; k++)
        if (record_is(&list->items[k], kind))
            record_free(&list->items[k]);
    records_compact(list);
}

size_t records_count(const record_list *list, const char *kind)
{
    size_t count = 0;
    for (size_t k = 0; k < list->count; k++)
        count += record_is(&list->items[k], kind);
    return count;
}

void records_free(record_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        record_free(&list->items[k]);
    free(list->items);
}

int32_t problem_find_objective(const problem *p, span name)
{
    for (size_t k = 0; k < p->objective_count; k++)
        if (span_is(name, p->objectives[k].name))
            return (int32_t)k;
    int64_t k = 0;
    const bool numbered = number_parse_int(name.text, name.length, &k);
    return numbered && k >= 1 && k <= (int64_t)p->objective_count ? (int32_t)k - 1 : -1;
}

double problem_inexactness(const problem *p)
{
    double most = 0;
    span rest = text_span(&p->objectives[0].extra.line), key, value;
    while (record_next_field(&rest, &key, &value))
        if (span_is(key, "inexact") && number_parse(value.text, value.length, &most) != NUMBER_OK)
            most = 0;
    return most;
}

bool problem_prefers(const problem *p, double a, double b)
{
    return p->objectives[0].sense == SENSE_MAX ? a > b : a < b;
}

bool problem_fixings(const problem *p, size_t count, int8_t *states, error *err)
{
    for (size_t k = 0; k < p->records.count && count > 0; k++) {
        const record *const r = &p->records.items[k];
        int64_t index = 0;
        if (!record_is(r, "fix") || !record_int(r, "index", &index))
            continue;
        assert(index >= 0 && index < p->n);
        const int8_t state = record_has(r, "value", "1") ? 1 : -1;
        if (states[index] == -state)
            return FAIL_IN(p, r, err, "variable %" PRId64 " is fixed at both 0 and 1", index);
        states[index] = state;
        count--;
    }
    return true;
}

bool problem_count_free(const problem *p, size_t fixings, int32_t *count, error *err)
{
    int8_t *states = NULL;
    const bool ok = NEW(states, p->n, err) && problem_fixings(p, fixings, states, err);
    *count = 0;
    for (int32_t i = 0; ok && i < p->n; i++)
        *count += states[i] == 0;
    free(states);
    return ok;
}

int64_t problem_last_goal(const problem *p)
{
    int64_t last = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        int64_t id = 0;
        if (record_is(&p->records.items[k], "goal") && record_int(&p->records.items[k], "id", &id))
            last = max64(last, min64(id, INT32_MAX));
    }
    return last;
}

int64_t problem_line(const problem *p, const record *r)
{
    return r != NULL && r->number > 0 ? r->number : p->line;
}

void problem_free(problem *p)
{
    for (size_t k = 0; k < p->objective_count; k++) {
        free(p->objectives[k].name);
        form_free(&p->objectives[k].function);
        record_free(&p->objectives[k].extra);
    }
    for (size_t k = 0; k < p->constraint_count; k++) {
        free(p->constraints[k].name);
        form_free(&p->constraints[k].row);
        record_free(&p->constraints[k].extra);
    }
    free(p->objectives);
    free(p->constraints);
    free(p->name);
    record_free(&p->extra);
    records_free(&p->variables);
    records_free(&p->records);
    *p = (problem){0};
}
