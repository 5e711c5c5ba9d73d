/* Tells which problems are copies of one another. */
#include "study/merge/merge.h"

#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/model/identity.h"

/* Two boxes do not make a third, and the findings of two studies cannot be added up. */
static bool defines_study(const record *r)
{
    return record_is(r, "study") || record_is(r, "box") || record_is(r, "robust") ||
           record_is(r, "outcome") || record_is(r, "regret");
}

/* 0 for a problem that is neither a study nor a scenario. */
static uint64_t study_fingerprint(const problem *p)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < p->records.count; k++)
        if (defines_study(&p->records.items[k]))
            hash = mix64(hash + record_hash(&p->records.items[k]));
    return hash;
}

bool merger_add(merger *m, problem *p, error *err)
{
    const uint64_t fingerprint = form_hash(0, &p->objectives[0].function),
                   study = study_fingerprint(p);
    for (size_t k = 0; k < m->count; k++) {
        merge_group *const group = &m->groups[k];
        const bool other_study = group->study != 0 && study != 0 && group->study != study;
        if (group->fingerprint != fingerprint || other_study ||
            !problems_share_model(&group->first, p))
            continue;
        if (!RESERVE(group->others, group->other_capacity, group->other_count + 1, err))
            return false;
        group->study = study != 0 ? study : group->study;
        group->others[group->other_count++] = p->records;
        p->records = (record_list){0};
        return true;
    }
    if (!RESERVE(m->groups, m->capacity, m->count + 1, err))
        return false;
    m->groups[m->count++] = (merge_group){.fingerprint = fingerprint, .study = study, .first = *p};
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
