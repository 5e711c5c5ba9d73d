#include "convert/import/sample_names.h"

#include "convert/import/labels.h"
#include "core/base/memory.h"
#include "core/io/python.h"

typedef struct {
    name_table plain, safe[LABELS_WORD + 1], constants;
} spellings;

static bool list_spellings(const problem *p, const bit_encoding *e, spellings *s, error *err)
{
    bool ok = labels_of_user_variables(p, e, &s->plain, err);
    for (label_style style = LABELS_LP; ok && style <= LABELS_WORD; style++)
        ok = labels_make_safe(&s->plain, style, &s->safe[style], err);
    text name = {0};
    for (size_t k = 0; ok && k < p->records.count; k++) {
        int32_t number = 0;
        if (!record_is(&p->records.items[k], "constant"))
            continue;
        name.length = 0;
        record_decode(record_find(&p->records.items[k], "name"), &name);
        ok = text_check(&name, err) && names_add(&s->constants, text_span(&name), &number, err);
    }
    text_free(&name);
    return ok;
}

static int32_t find_variable(const spellings *s, span label)
{
    int32_t found = names_find(&s->plain, label);
    for (label_style style = LABELS_LP; found == NO_NAME && style <= LABELS_WORD; style++)
        found = names_find(&s->safe[style], label);
    return found;
}

/* Solvers and writers add variables for a quadratic objective, a constant and a range. */
static bool is_auxiliary(const spellings *s, span label)
{
    return label.length == 0 || names_find(&s->constants, label) != NO_NAME ||
           span_mentions(label, "objvar") || span_mentions(label, "qmatrixvar") ||
           span_mentions_any_case(label, "constant") || span_starts_any_case(label, "Rg");
}

/* The JSON of a printed tuple, unless the problem has the very name. */
static span respell_tuple(const spellings *s, span label, text *room)
{
    python_reader py = {.rest = label, .file = ""};
    label_kind kind = LABEL_TUPLE;
    error ignored;
    room->length = 0;
    const bool tuple = label.text[0] == '(' && find_variable(s, label) == NO_NAME &&
                       python_label(&py, room, &kind, &ignored) && python_peek(&py) == '\0';
    return tuple ? text_span(room) : label;
}

bool samples_respell(const problem *p, const bit_encoding *e, const sample_set *set,
                     notice_handler notice, name_table *labels, error *err)
{
    spellings s = {0};
    text room = {0};
    int32_t known = 0, unknown = 0;
    span example = {"", 0};
    bool ok = set->labels.count == 0 || list_spellings(p, e, &s, err);
    for (int32_t k = 0; ok && k < set->labels.count; k++) {
        span label = respell_tuple(&s, names_at(&set->labels, k), &room);
        const int32_t variable = set->omits_zeros ? find_variable(&s, label) : NO_NAME;
        if (variable != NO_NAME)
            label = names_at(&s.plain, variable);
        else if (set->omits_zeros && !is_auxiliary(&s, label) && unknown++ == 0)
            example = names_at(&set->labels, k);
        known += variable != NO_NAME;
        ok = labels_add(labels, label, err);
    }
    if (ok && unknown > 0 && known == 0)
        ok = FAIL_AT(err, set->origin, 1,
                     "problem \"%s\" has none of these variables, such as \"%.*s\"; give the model "
                     "that was solved",
                     p->name, SPAN_SHOWN(example));
    else if (ok && unknown > 0)
        notice("%s: ignored %d variables that problem \"%s\" does not have, such as \"%.*s\"",
               set->origin, unknown, p->name, SPAN_SHOWN(example));
    names_free(&s.plain);
    names_free(&s.constants);
    for (size_t k = 0; k < COUNT_OF(s.safe); k++)
        names_free(&s.safe[k]);
    text_free(&room);
    return ok;
}
