/* The groups, permutations, conflicts and products of a model, and whether the answer keeps them.
 */
#include "front/report/sections.h"

#include "search/structure/recover.h"
#include "search/structure/structure.h"

enum { ROWS_OF_PRODUCT = 3, LEAST_RECOVERED = 8 };

static const char *const nouns[ROW_KINDS] = {
    [ROW_ONE_HOT] = "one-hot group",
    [ROW_CONFLICT] = "conflict",
    [ROW_CARDINALITY] = "cardinality constraint",
    [ROW_PRODUCT] = "product bit",
    [ROW_WEIGHTED] = "weighted constraint",
};

/* As it is spoken. */
static bool starts_with_vowel(int32_t number)
{
    while (number >= 1000)
        number /= 1000;
    return number == 8 || number == 11 || number == 18 || number / 10 == 8 || number / 100 == 8;
}

static void say_permutations(text *out, const structure *s)
{
    size_t rows = 0;
    bool alike = true;
    for (int32_t k = 0; k < s->permutation_count; k++) {
        rows += 2 * (size_t)s->permutations[k].size;
        alike &= s->permutations[k].size == s->permutations[0].size;
    }
    if (rows < s->counts[ROW_ONE_HOT])
        text_format(out, ", %zu of them", rows);
    const int32_t size = s->permutations[0].size;
    if (s->permutation_count == 1)
        text_format(out, " in %s %d x %d permutation", starts_with_vowel(size) ? "an" : "a", size,
                    size);
    else if (alike)
        text_format(out, " in %d permutations of %d x %d", s->permutation_count, size, size);
    else
        text_format(out, " in %d permutations", s->permutation_count);
}

static void say_rows(text *out, const structure *s)
{
    const char *separator = "";
    for (row_kind kind = 0; kind < ROW_KINDS; kind++) {
        if (s->counts[kind] == 0)
            continue;
        text_add(out, separator);
        say_count(out, s->counts[kind] / (kind == ROW_PRODUCT ? ROWS_OF_PRODUCT : 1), nouns[kind]);
        if (kind == ROW_ONE_HOT && s->permutation_count > 0)
            say_permutations(out, s);
        separator = ", ";
    }
}

/* Returns whether x breaks a row. A wrong product bit breaks one of its three, or two. */
static bool say_verdict(text *out, const structure *s, const uint64_t *x)
{
    const constrained_model *const m = s->model;
    size_t broken[ROW_KINDS] = {0};
    for (size_t k = 0; k < m->rows.count; k++) {
        const whole_row *const row = &m->rows.items[k];
        broken[s->kinds[k]] += row->exact ? row_violation(row, row_activity(row, x)) > 0
                                          : !constraint_holds(&m->constraints[k], x);
    }
    bool any = false;
    for (row_kind kind = 0; kind < ROW_KINDS; kind++) {
        if (broken[kind] == 0)
            continue;
        text_add(out, any ? ", " : "; the best solution breaks ");
        say_count(out, broken[kind], kind == ROW_PRODUCT ? "product constraint" : nouns[kind]);
        any = true;
    }
    if (!any)
        text_add(out, m->rows.count == 1 ? ", satisfied" : ", all satisfied");
    return any;
}

/* `x` is in the model's variables, or NULL. `slacks` is negative for the user's own rows. */
static bool add_structure(const constrained_model *m, int32_t slacks, const uint64_t *x,
                          block_list *blocks, error *err)
{
    structure s;
    const bool ok = structure_describe(m, &s, err);
    if (ok) {
        text *const out = blocks_add_fact(blocks, "Structure");
        say_rows(out, &s);
        const bool broken = x != NULL && say_verdict(out, &s, x);
        text_add(out, "\n");
        if (slacks >= 0) {
            text_add(out, "recovered from the penalties in the model");
            if (slacks > 0) {
                text_add(out, ", with ");
                say_count(out, (size_t)slacks, "slack bit");
            }
            text_add(out, broken ? "; a penalty may be too weak, or the search too short\n" : "\n");
        }
    }
    structure_free(&s);
    return ok;
}

static bool add_stated(const problem_view *v, const uint64_t *x, block_list *s, error *err)
{
    constrained_model m;
    bool ok = constrained_build(v->problem, 0, NO_FIXINGS, &m, err);
    if (ok && m.impossible == NULL && m.rows.count > 0)
        ok = add_structure(&m, -1, x, s, err);
    constrained_free(&m);
    return ok;
}

static bool add_recovered(const problem_view *v, const uint64_t *x, block_list *s, error *err)
{
    const problem *const p = v->problem;
    recovered_model r;
    bool ok = recover(&p->objectives[0].function, p->n, p->objectives[0].sense, &r, err);
    point_list whole = {.n = p->n}, kept = {.n = r.model.base.n};
    if (ok && recovered_any(&r)) {
        ok = points_add(&whole, x, err) && recovered_from_qubo(&r, &whole, &kept, err);
        ok = ok &&
             add_structure(&r.model, p->n - kept.n, x != NULL ? points_at(&kept, 0) : NULL, s, err);
    }
    points_free(&whole);
    points_free(&kept);
    recovered_free(&r);
    return ok;
}

bool section_structure(const problem_view *v, block_list *s, error *err)
{
    const uint64_t *const x = v->solutions.points.count > 0 ? view_point(v, 0) : NULL;
    if (v->problem->constraint_count > 0)
        return add_stated(v, x, s, err);
    /* A few terms of a tiny model take the shape of a penalty by chance. */
    return v->problem->n < LEAST_RECOVERED || add_recovered(v, x, s, err);
}

void section_restarts(const problem_view *v, block_list *s)
{
    if (v->optimal != NULL || v->feasible == 0)
        return;
    size_t hits = 0, restarts = 0;
    for (const record *r = NULL; (r = view_next(v, "result", r)) != NULL;) {
        const bool at_best = number_in(r, "value") == v->value;
        if (at_best && (record_has(r, "exhaustive", "yes") || record_has(r, "status", "goal-met")))
            return;
        hits += at_best ? count_in(r, "hits") : 0;
        restarts += at_best ? count_in(r, "restarts") : 0;
    }
    if (restarts > 0 && hits <= 1)
        text_add(blocks_add_fact(s, "Advice"),
                 "the best value was found only once, so a longer search may find a better one; "
                 "give qtabu-goal a --time-limit, or a longer one\n");
}
