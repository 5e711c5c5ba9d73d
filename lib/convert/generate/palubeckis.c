/* The instances of G. Palubeckis, Annals of Operations Research 131 (2004), which are published as
 * a generator and its seeds. */
#include "convert/generate/generate.h"

#include "core/base/memory.h"

#include <math.h>

typedef struct {
    const char *name;
    int32_t n, density, seed;
} instance;

static const instance instances[] = {
    {"p3000.1", 3000, 50, 31000},  {"p3000.2", 3000, 80, 32000},  {"p3000.3", 3000, 80, 33000},
    {"p3000.4", 3000, 100, 34000}, {"p3000.5", 3000, 100, 35000}, {"p4000.1", 4000, 50, 41000},
    {"p4000.2", 4000, 80, 42000},  {"p4000.3", 4000, 80, 43000},  {"p4000.4", 4000, 100, 44000},
    {"p4000.5", 4000, 100, 45000}, {"p5000.1", 5000, 50, 51000},  {"p5000.2", 5000, 80, 52000},
    {"p5000.3", 5000, 80, 53000},  {"p5000.4", 5000, 100, 54000}, {"p5000.5", 5000, 100, 55000},
    {"p6000.1", 6000, 50, 61000},  {"p6000.2", 6000, 80, 62000},  {"p6000.3", 6000, 100, 64000},
    {"p7000.1", 7000, 50, 71000},  {"p7000.2", 7000, 80, 72000},  {"p7000.3", 7000, 100, 74000},
};

static const instance *find_instance(const char *name, error *err)
{
    for (size_t k = 0; k < COUNT_OF(instances); k++)
        if (strcmp(name, instances[k].name) == 0)
            return &instances[k];
    error_set(err,
              "there is no Palubeckis instance \"%s\"; they are p3000.1 to .5, p4000.1 to .5, "
              "p5000.1 to .5, p6000.1 to .3 and p7000.1 to .3",
              name);
    return NULL;
}

bool palubeckis_check_name(const char *name, error *err)
{
    return find_instance(name, err) != NULL;
}

static double draw(int64_t *state)
{
    *state = 16807 * *state % INT32_MAX;
    return (double)*state * 0x1p-31;
}

static bool add_drawn(form *f, int32_t i, int32_t j, int64_t *state, error *err)
{
    const double q = floor(201 * draw(state)) - 100;
    return q == 0 || form_add(f, i, j, i == j ? q : 2 * q, err);
}

bool generate_palubeckis(const char *name, problem *p, error *err)
{
    const instance *const chosen = find_instance(name, err);
    if (chosen == NULL)
        return false;
    *p = (problem){.name = memory_copy_text(name, err), .n = chosen->n};
    objective *const o = p->name != NULL ? problem_add_objective(p, "value", SENSE_MAX, err) : NULL;
    if (o == NULL)
        return false;
    int64_t state = chosen->seed;
    for (int32_t i = 0; i < p->n; i++) {
        for (int32_t j = i; j < p->n; j++) {
            /* The original compares in single precision. Double would change five instances. */
            const bool present = j == i || (float)(100 * draw(&state)) <= (float)chosen->density;
            if (present && !add_drawn(&o->function, i, j, &state, err))
                return false;
        }
    }
    return true;
}
