/* A constant or an integer must not have the name of another variable. */
#include "study/check/audit.h"

#include "core/base/names.h"

static bool add_name(const problem *p, const record *r, name_table *names, error *err)
{
    const span name = record_find(r, "name");
    const bool integer = record_is(r, "integer");
    if (name.text != NULL && names_find(names, name) != NO_NAME)
        return FAIL_IN(p, r, err, "\"%.*s\" is called %s, but it is %s variable", SPAN_SHOWN(name),
                       integer ? "an integer" : "a constant", integer ? "another" : "a");
    int32_t position = 0;
    return !integer || names_add(names, name, &position, err);
}

bool check_names(audit *a, error *err)
{
    static const char *const kinds[] = {"integer", "constant"};
    const problem *const p = a->problem;
    if (a->encoding.integer_count == 0 && records_last(&p->records, "constant") == NULL)
        return true;
    name_table names = {0};
    bool ok = true;
    for (size_t k = 0; ok && k < p->variables.count; k++) {
        const span name = record_find(&p->variables.items[k], "name");
        int32_t position = 0;
        ok = name.text == NULL || names_add(&names, name, &position, err);
    }
    for (size_t kind = 0; kind < 2; kind++)
        for (size_t k = 0; ok && k < p->records.count; k++)
            if (record_is(&p->records.items[k], kinds[kind]))
                ok = add_name(p, &p->records.items[k], &names, err);
    names_free(&names);
    return ok;
}
