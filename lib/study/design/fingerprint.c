#include "study/design/fingerprint.h"

#include "core/base/random.h"

uint64_t fingerprint_number(uint64_t hash, double value)
{
    uint64_t bits = 0;
    if (value != 0)
        memcpy(&bits, &value, sizeof bits);
    return mix64(mix64(hash + 1) + bits);
}

static uint64_t hash_form(uint64_t hash, const form *f)
{
    /* A sum, so that the terms of a large form need not wait for one another. */
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        hash += fingerprint_number((uint64_t)t.i << 32 | (uint64_t)t.j, t.value);
    }
    return fingerprint_number(hash, f->offset);
}

uint64_t problem_fingerprint(const problem *p)
{
    uint64_t hash = fingerprint_number((uint64_t)p->n, p->objectives[0].sense);
    for (const char *c = p->name; *c != '\0'; c++)
        hash = mix64(hash + (uint8_t)*c);
    hash = hash_form(hash, &p->objectives[0].function);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        hash = fingerprint_number(fingerprint_number(hash_form(hash, &c->row), c->lower), c->upper);
    }
    return hash;
}
