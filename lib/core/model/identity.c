#include "core/model/identity.h"

#include "core/base/hash.h"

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

uint64_t form_hash(uint64_t hash, const form *f)
{
    ASSERT_COSTLY(form_is_normalised(f));
    /* A sum, so that the terms of a large form need not wait for one another. */
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        hash += hash_double((uint64_t)t.i << 32 | (uint64_t)t.j, t.value);
    }
    return hash_double(hash, f->offset);
}

uint64_t problem_fingerprint(const problem *p)
{
    uint64_t hash = hash_double((uint64_t)p->n, p->objectives[0].sense);
    hash = hash_bytes(hash, span_of(p->name));
    hash = form_hash(hash, &p->objectives[0].function);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        hash = hash_double(hash_double(form_hash(hash, &c->row), c->lower), c->upper);
    }
    return hash;
}
