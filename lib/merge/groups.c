/* Tells which problems are copies of one another. */
#include "merge/merge.h"

#include "base/memory.h"
#include "base/random.h"

static bool same_form(const form *a, const form *b)
{
    bool same = a->offset == b->offset && a->count == b->count;
    for (size_t k = 0; same && k < a->count; k++)
        same = a->terms[k].i == b->terms[k].i && a->terms[k].j == b->terms[k].j &&
               a->terms[k].value == b->terms[k].value;
    return same;
}

static bool same_model(const problem *a, const problem *b)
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

static uint64_t fingerprint_of(const problem *p)
{
    const form *const f = &p->objectives[0].function;
    uint64_t hash = (uint64_t)p->n;
    for (size_t k = 0; k < f->count; k++) {
        uint64_t bits = 0;
        memcpy(&bits, &f->terms[k].value, sizeof bits);
        hash = mix64(hash + bits) + (uint64_t)f->terms[k].j;
    }
    return hash;
}

bool merger_add(merger *m, problem *p, error *err)
{
    const uint64_t fingerprint = fingerprint_of(p);
    for (size_t k = 0; k < m->count; k++) {
        merge_group *const group = &m->groups[k];
        if (group->fingerprint != fingerprint || !same_model(&group->first, p))
            continue;
        if (!RESERVE(group->others, group->other_capacity, group->other_count + 1, err))
            return false;
        group->others[group->other_count++] = p->records;
        p->records = (record_list){0};
        return true;
    }
    if (!RESERVE(m->groups, m->capacity, m->count + 1, err))
        return false;
    m->groups[m->count++] = (merge_group){.fingerprint = fingerprint, .first = *p};
    *p = (problem){0};
    return true;
}

void merger_free(merger *m)
{
    for (size_t k = 0; k < m->count; k++) {
        for (size_t copy = 0; copy < m->groups[k].other_count; copy++)
            records_free(&m->groups[k].others[copy]);
        free(m->groups[k].others);
        problem_free(&m->groups[k].first);
    }
    free(m->groups);
    *m = (merger){0};
}
