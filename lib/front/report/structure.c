/* The groups, permutations, conflicts and products of a model, and whether the answer keeps them.
 */
#include "front/report/sections.h"

enum { ROWS_OF_PRODUCT = 3 };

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

bool section_structure(const problem_view *v, block_list *s, error *err)
{
    const solution_shape *const shape = &v->shape;
    if (shape->model == NULL)
        return true;
    point_list best = {0};
    const bool solved = v->solutions.points.count > 0;
    const bool ok = !solved || view_best_in_shape(v, &best, err);
    text *const out = blocks_add_fact(s, "Structure");
    say_rows(out, &shape->structure);
    const bool broken = ok && solved && say_verdict(out, &shape->structure, points_at(&best, 0));
    text_add(out, "\n");
    points_free(&best);
    if (shape->model == &shape->stated)
        return ok;
    text_add(out, "recovered from the penalties in the model");
    if (v->problem->n > shape->model->base.n) {
        text_add(out, ", with ");
        say_count(out, (size_t)(v->problem->n - shape->model->base.n), "slack bit");
    }
    text_add(out, broken ? "; a penalty may be too weak, or the search too short\n" : "\n");
    return ok;
}

bool best_was_found_once(const problem_view *v)
{
    if (v->optimal != NULL || v->feasible == 0)
        return false;
    size_t hits = 0, restarts = 0;
    for (const record *r = NULL; (r = view_next(v, "result", r)) != NULL;) {
        const bool at_best = number_in(r, "value") == v->value;
        if (at_best && (record_has(r, "exhaustive", "yes") || record_has(r, "status", "goal-met")))
            return false;
        hits += at_best ? count_in(r, "hits") : 0;
        restarts += at_best ? count_in(r, "restarts") : 0;
    }
    return restarts > 0 && hits <= 1;
}

void section_restarts(const problem_view *v, block_list *s)
{
    if (best_was_found_once(v))
        text_add(blocks_add_fact(s, "Advice"),
                 "the best value was found only once, so a longer search may find a better one; "
                 "give qtabu-goal a --time-limit, or a longer one\n");
}
