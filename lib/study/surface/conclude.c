/* Takes stock of a study's outcomes, says what is amiss, and adds the findings. */
#include "study/surface/findings.h"

#include "core/base/order.h"

#include <inttypes.h>
#include <stdlib.h>

typedef struct {
    int64_t missing, repeated, unproven, unsolved, infeasible, improved;
} tally;

static int by_row(const void *left, const void *right)
{
    const outcome *const a = left, *const b = right;
    return ORDER(a->row, b->row);
}

/* A total order, so that the copy of a row that counts does not depend on the input's order. */
static bool supersedes(const study *s, const outcome *a, const outcome *b)
{
    if (a->choice == NO_POINT || b->choice == NO_POINT)
        return b->choice == NO_POINT && (a->choice != NO_POINT || a->infeasible);
    if (a->value != b->value)
        return problem_prefers(&s->model, a->value, b->value);
    if (a->proven != b->proven)
        return a->proven;
    return memcmp(points_at(&s->points, a->choice), points_at(&s->points, b->choice),
                  bits_words(s->points.n) * sizeof(uint64_t)) < 0;
}

/* Leaves one outcome for each row that has a solution, in the order of the rows. */
static tally settle(study *s)
{
    tally t = {0};
    qsort(s->outcomes, s->count, sizeof *s->outcomes, by_row);
    size_t kept = 0, distinct = 0;
    for (size_t k = 0; k < s->count; distinct++) {
        outcome best = s->outcomes[k++];
        for (; k < s->count && s->outcomes[k].row == best.row; k++, t.repeated++)
            if (supersedes(s, &s->outcomes[k], &best))
                best = s->outcomes[k];
        t.infeasible += best.infeasible;
        t.unsolved += best.choice == NO_POINT && !best.infeasible;
        if (best.choice != NO_POINT)
            s->outcomes[kept++] = best;
    }
    s->count = kept;
    t.missing = s->rows - (int64_t)distinct;
    return t;
}

static void announce(const study *s, const tally *t, notice_handler notice)
{
    const struct {
        int64_t count;
        const char *state;
    } remarks[] = {
        {t->missing, "missing"},
        {t->repeated, "repeated; the best copy of each counts once"},
        {t->infeasible, "infeasible: no solution meets the constraints"},
        {t->unsolved, "without a feasible solution, and left out; run a solver after qdesign"},
        {t->unproven, "not proven optimal, so shares and regrets are estimates; qbnb proves them"},
        {t->improved, "solved better by the solution of another, whose value counts"},
    };
    for (size_t k = 0; k < sizeof remarks / sizeof *remarks; k++)
        if (remarks[k].count > 0)
            notice("%s: %" PRId64 " of %" PRId64 " scenarios %s %s", s->model.name,
                   remarks[k].count, s->rows, remarks[k].count == 1 ? "is" : "are",
                   remarks[k].state);
}

static record study_record(const study *s, const tally *t)
{
    record r = record_start("study");
    record_put_encoded(&r, span_of("study"), span_of(s->key));
    record_put_text(&r, "design", design_names[s->kind]);
    record_put_int(&r, "factors", (int64_t)s->box.count);
    record_put_int(&r, "rows", s->rows);
    record_put_int(&r, "solved", (int64_t)s->count);
    record_put_int(&r, "missing", t->missing);
    record_put_int(&r, "repeated", t->repeated);
    record_put_int(&r, "unproven", t->unproven);
    record_put_int(&r, "unsolved", t->unsolved);
    record_put_int(&r, "infeasible", t->infeasible);
    record_put_int(&r, "improved", t->improved);
    return r;
}

static bool add_head(study *s, tally *t, notice_handler notice, error *err)
{
    for (size_t k = 0; k < s->count; k++)
        t->unproven +=
            s->kind == DESIGN_WORST ? !s->outcomes[k].regret.exact : !s->outcomes[k].proven;
    announce(s, t, notice);
    return records_add(&s->model.records, study_record(s, t), err) &&
           box_write(&s->box, &s->model.records, err);
}

static bool analyse(study *s, tally *t, notice_handler notice, error *err)
{
    level_matrix m;
    candidate_ranking k = {0};
    surface fit = {0};
    bool ok = levels_open(&m, s, err) && candidates_rank(&m, &k, err) &&
              surface_fit(&m, k.optima, &fit, err);
    if (ok) {
        for (size_t r = 0; r < s->count; r++) {
            t->improved += k.improved[r];
            s->outcomes[r].proven &= !k.improved[r];
        }
        ok = add_head(s, t, notice, err) && findings_choices(s, &k, err) &&
             findings_surface(s, &k, &fit, err);
    }
    if (ok && !fit.found)
        notice("%s: no surface: %zu solved scenarios do not determine %zu effects and their error",
               s->model.name, s->count, s->box.count);
    surface_free(&fit);
    candidates_free(&k);
    levels_free(&m);
    return ok;
}

bool study_conclude(study *s, notice_handler notice, error *err)
{
    if (s->key == NULL)
        return true;
    tally t = settle(s);
    if (s->count == 0 && t.infeasible == 0 && s->model.constraint_count == 0)
        return FAIL_IN(&s->model, NULL, err,
                       "no scenario of %s has a solution; put a solver such as qbnb after qdesign",
                       s->model.name);
    if (s->count > 0 && s->kind != DESIGN_WORST)
        return analyse(s, &t, notice, err);
    return add_head(s, &t, notice, err) && findings_regrets(s, err);
}
