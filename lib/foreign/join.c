#include "foreign/foreign.h"

#include <stdlib.h>

static bool has_objective(const problem *p, const char *name)
{
    for (size_t k = 0; k < p->objective_count; k++)
        if (strcmp(p->objectives[k].name, name) == 0)
            return true;
    return false;
}

bool foreign_join(problem *whole, problem *part, error *err)
{
    if (whole->name == NULL) {
        *whole = (problem){.n = part->n, .domain = part->domain, .origin = part->origin};
        whole->name = strdup(part->name);
        if (whole->name == NULL)
            return FAIL(err, "out of memory");
    }
    if (part->n != whole->n)
        return FAIL_IN(part, NULL, err,
                       "it has %d variables and %s has %d; joined models share their variables",
                       part->n, whole->origin, whole->n);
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
