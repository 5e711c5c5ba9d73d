#include "core/model/identity.h"

static bool same_form(const form *a, const form *b)
{
    bool same = a->offset == b->offset && a->count == b->count;
    for (size_t k = 0; same && k < a->count; k++)
        same = a->terms[k].i == b->terms[k].i && a->terms[k].j == b->terms[k].j &&
               a->terms[k].value == b->terms[k].value;
    return same;
}

bool problems_share_model(const problem *a, const problem *b)
{
    bool same = a->n == b->n && a->objective_count == b->objective_count &&
                a->constraint_count == b->constraint_count;
    for (size_t k = 0; same && k < a->objective_count; k++)
        same = a->objectives[k].sense == b->objectives[k].sense &&
               same_form(&a->objectives[k].function, &b->objectives[k].function);
    for (size_t k = 0; same && k < a->constraint_count; k++)
        same = a->constraints[k].lower == b->constraints[k].lower &&
               a->constraints[k].upper == b->constraints[k].upper &&
               same_form(&a->constraints[k].row, &b->constraints[k].row);
    return same;
}
