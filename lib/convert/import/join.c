#include "convert/import/foreign.h"

#include "core/base/memory.h"
#include "core/base/names.h"
#include "core/model/encoding.h"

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

typedef struct {
    problem *whole, *part;
    bit_encoding ours, theirs; /* of the whole and of the part */
    name_table names; /* of the whole's variables, still encoded; empty unless both have all */
    int32_t *place;   /* in the whole, for each bit of the part */
} alignment;

static bool is_named(const problem *p)
{
    return p->variables.count == (size_t)p->n;
}

/* Where both models name all their variables, the names say which are the same. */
static bool place_variables(alignment *a, error *err)
{
    const int32_t count = a->part->n - a->theirs.product_count;
    const bool named = is_named(a->whole) && is_named(a->part);
    for (int32_t k = 0, number = 0; named && k < a->whole->n; k++)
        if (!names_add(&a->names, record_find(&a->whole->variables.items[k], "name"), &number, err))
            return false;
    for (int32_t k = 0; k < count; k++) {
        const span name = named ? record_find(&a->part->variables.items[k], "name") : span_of("");
        a->place[k] = named ? names_find(&a->names, name) : k;
        if (a->place[k] == NO_NAME || a->place[k] >= count)
            return FAIL_IN(
                a->part, NULL, err,
                "its variable \"%.*s\" is not in %s; joined models share their variables",
                SPAN_SHOWN(name), a->whole->origin);
    }
    return true;
}

static bool check_integers(const alignment *a, error *err)
{
    for (int32_t k = 0; k < a->theirs.integer_count; k++) {
        const encoded_integer *const v = &a->theirs.integers[k];
        bool same = false;
        for (int32_t at = 0; !same && at < a->ours.integer_count; at++) {
            const encoded_integer *const w = &a->ours.integers[(k + at) % a->ours.integer_count];
            same = strcmp(w->name, v->name) == 0 && w->base == v->base && w->width == v->width;
        }
        if (!same)
            return FAIL_IN(a->part, NULL, err,
                           "its integer \"%s\" is not in %s with the same bounds; joined models "
                           "share their variables",
                           v->name, a->whole->origin);
    }
    return true;
}

static bool add_product(alignment *a, const encoded_product *z, int32_t theirs, error *err)
{
    problem *const whole = a->whole;
    text name = {0};
    int32_t number = 0;
    bool ok = true;
    if (a->names.count > 0) {
        text_add_span(&name, record_find(&a->part->variables.items[theirs], "name"));
        while (!name.failed && names_find(&a->names, text_span(&name)) != NO_NAME)
            text_add(&name, "_");
        record r = record_start("variable");
        record_put_int(&r, "index", z->bit);
        record_put_encoded(&r, span_of("name"), text_span(&name));
        ok = records_add(&whole->variables, r, err) && text_check(&name, err) &&
             names_add(&a->names, text_span(&name), &number, err);
    }
    text_free(&name);
    whole->n++;
    return ok && records_add(&whole->records, product_record(z), err);
}

/* Products come after all variables. Those that the whole lacks are appended to it. */
static bool place_products(alignment *a, error *err)
{
    const int32_t first = a->whole->n - a->ours.product_count;
    name_table pairs = {0};
    int32_t number = 0;
    bool ok = true;
    for (int32_t k = 0; ok && k < a->ours.product_count; k++) {
        const int32_t pair[] = {a->ours.products[k].left, a->ours.products[k].right};
        ok = names_add(&pairs, (span){(const char *)pair, sizeof pair}, &number, err);
    }
    for (int32_t k = 0; ok && k < a->theirs.product_count; k++) {
        const encoded_product *const z = &a->theirs.products[k];
        const int32_t i = a->place[z->left], j = a->place[z->right];
        const int32_t pair[] = {i < j ? i : j, i < j ? j : i};
        ok = names_add(&pairs, (span){(const char *)pair, sizeof pair}, &number, err);
        a->place[z->bit] = first + number;
        if (ok && first + number == a->whole->n)
            ok = add_product(
                a, &(encoded_product){.bit = a->whole->n, .left = pair[0], .right = pair[1]},
                z->bit, err);
    }
    names_free(&pairs);
    return ok;
}

static bool place_all(alignment *a, error *err)
{
    const int32_t ours = encoding_count_variables(&a->ours),
                  theirs = encoding_count_variables(&a->theirs);
    if (ours != theirs)
        return FAIL_IN(a->part, NULL, err,
                       "it has %d variables and %s has %d; joined models share their variables",
                       theirs, a->whole->origin, ours);
    if (!check_integers(a, err))
        return false;
    if (a->ours.integer_count != a->theirs.integer_count)
        return FAIL_IN(a->part, NULL, err,
                       "it has fewer integers than %s; joined models share their variables",
                       a->whole->origin);
    return NEW(a->place, a->part->n, err) && place_variables(a, err) && place_products(a, err);
}

static bool align_variables(problem *whole, problem *part, error *err)
{
    alignment a = {.whole = whole, .part = part};
    bool ok = encoding_read(whole, &a.ours, err) && encoding_read(part, &a.theirs, err);
    ok = ok && place_all(&a, err) && renumber(&part->objectives[0].function, a.place, err);
    for (size_t k = 0; ok && k < part->constraint_count; k++)
        ok = renumber(&part->constraints[k].row, a.place, err);
    free(a.place);
    names_free(&a.names);
    encoding_free(&a.ours);
    encoding_free(&a.theirs);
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
            *to = (constraint){to->name, from->lower, from->upper, .row = from->row,
                               .extra = from->extra};
            from->extra = (record){0};
            from->row = (form){0};
        }
    }
    text_free(&name);
    names_free(&names);
    return ok;
}

static bool start_whole(problem *whole, problem *part, error *err)
{
    *whole = (problem){.n = part->n,
                       .domain = part->domain,
                       .origin = part->origin,
                       .variables = part->variables,
                       .records = part->records};
    part->variables = part->records = (record_list){0};
    records_remove(&whole->records, "constant");
    whole->name = memory_copy_text(part->name, err);
    return whole->name != NULL;
}

bool foreign_join(problem *whole, problem *part, error *err)
{
    if (!(whole->name == NULL ? start_whole : align_variables)(whole, part, err) ||
        !move_constraints(whole, part, err))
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
    to->extra = from->extra;
    from->extra = (record){0};
    to->function = from->function;
    from->function = (form){0};
    return true;
}
