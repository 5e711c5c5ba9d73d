#include "convert/import/foreign.h"

#include "core/base/memory.h"
#include "core/base/names.h"

static bool has_objective(const problem *p, const char *name)
{
    for (size_t k = 0; k < p->objective_count; k++)
        if (strcmp(p->objectives[k].name, name) == 0)
            return true;
    return false;
}

static bool renumber(form *f, const int32_t *place, error *err)
{
    for (size_t k = 0; k < f->count; k++) {
        const int32_t i = place[f->terms[k].i], j = place[f->terms[k].j];
        f->terms[k].i = i < j ? i : j;
        f->terms[k].j = i < j ? j : i;
    }
    return form_sort(f, err);
}

/* Where both models name all their variables, the names say which are the same. */
static bool align_variables(const problem *whole, problem *part, error *err)
{
    const size_t n = (size_t)whole->n;
    if (whole->variables.count != n || part->variables.count != n)
        return true;
    name_table names = {0};
    int32_t *place = NULL;
    bool ok = NEW(place, n, err);
    for (size_t k = 0; ok && k < n; k++)
        ok = names_add(&names, record_find(&whole->variables.items[k], "name"), &place[k], err);
    for (size_t k = 0; ok && k < n; k++) {
        const span name = record_find(&part->variables.items[k], "name");
        place[k] = names_find(&names, name);
        if (place[k] == NO_NAME)
            ok = FAIL_IN(part, NULL, err,
                         "its variable \"%.*s\" is not in %s; joined models share their variables",
                         SPAN_SHOWN(name), whole->origin);
    }
    ok = ok && renumber(&part->objectives[0].function, place, err);
    for (size_t k = 0; ok && k < part->constraint_count; k++)
        ok = renumber(&part->constraints[k].row, place, err);
    free(place);
    names_free(&names);
    return ok;
}

static bool same_row(const constraint *a, const constraint *b)
{
    if (a->lower != b->lower || a->upper != b->upper || a->row.count != b->row.count)
        return false;
    for (size_t k = 0; k < a->row.count; k++)
        if (a->row.terms[k].i != b->row.terms[k].i ||
            a->row.terms[k].value != b->row.terms[k].value)
            return false;
    return true;
}

/* The joined problem has the rows of all its parts, those that they share only once. */
static bool move_constraints(problem *whole, problem *part, error *err)
{
    name_table names = {0};
    text name = {0};
    int32_t number = 0;
    bool ok = true;
    for (size_t k = 0; ok && k < whole->constraint_count; k++)
        ok = names_add(&names, span_of(whole->constraints[k].name), &number, err);
    for (size_t k = 0; ok && k < part->constraint_count; k++) {
        constraint *const from = &part->constraints[k];
        const int32_t twin = names_find(&names, span_of(from->name));
        if (twin != NO_NAME && same_row(&whole->constraints[twin], from))
            continue;
        name.length = 0;
        text_add(&name, from->name);
        while (!name.failed && names_find(&names, text_span(&name)) != NO_NAME)
            text_format(&name, "-%zu", whole->objective_count + 1);
        ok = text_check(&name, err) && names_add(&names, text_span(&name), &number, err);
        constraint *const to = ok ? problem_add_constraint(whole, name.data, err) : NULL;
        ok = to != NULL;
        if (ok) {
            *to = (constraint){to->name, from->lower, from->upper, .row = from->row};
            from->row = (form){0};
        }
    }
    text_free(&name);
    names_free(&names);
    return ok;
}

bool foreign_join(problem *whole, problem *part, error *err)
{
    if (whole->name == NULL) {
        *whole = (problem){.n = part->n, .domain = part->domain, .origin = part->origin};
        whole->variables = part->variables;
        part->variables = (record_list){0};
        whole->name = strdup(part->name);
        if (whole->name == NULL)
            return FAIL(err, "out of memory");
    }
    if (part->n != whole->n)
        return FAIL_IN(part, NULL, err,
                       "it has %d variables and %s has %d; joined models share their variables",
                       part->n, whole->origin, whole->n);
    if (!align_variables(whole, part, err) || !move_constraints(whole, part, err))
        return false;
    text name = {0};
    text_add(&name, part->name);
    while (!name.failed && has_objective(whole, name.data))
        text_format(&name, "-%zu", whole->objective_count + 1);
    objective *const from = &part->objectives[0];
    objective *const to =
        text_check(&name, err) ? problem_add_objective(whole, name.data, from->sense, err) : NULL;
    text_free(&name);
    if (to == NULL)
        return false;
    to->function = from->function;
    from->function = (form){0};
    return true;
}
