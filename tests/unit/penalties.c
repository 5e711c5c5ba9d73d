/* Penalties against enumeration: what each point pays, the automatic weight, and Lemma 1. */
#include "constrained.h"
#include "core/model/constrained.h"

enum { MOST_BITS = 14 };

static double expanded_at(const working_model *w, uint64_t y)
{
    return (double)w->sign * plain_value(&w->function, &y);
}

/* Over all slack bits, which come after the user's variables. */
static double best_over_slack(const working_model *w, uint64_t x)
{
    double best = -INFINITY;
    for (uint64_t s = 0; s < UINT64_C(1) << (w->n - w->kept); s++)
        best = fmax(best, expanded_at(w, x | s << w->kept));
    return best;
}

/* The factored form, from the row as the user wrote it. */
static double constrained_at(const problem *p, const working_model *w, uint64_t y)
{
    double value = (double)w->sign * plain_value(&p->objectives[0].function, &y);
    for (size_t r = 0; r < p->constraint_count; r++) {
        const penalty *const pen = &w->penalties[r];
        double miss = plain_value(&p->constraints[r].row, &y) - (double)pen->anchor;
        if (pen->shape == SHAPE_PAIRS)
            return NAN;
        for (int32_t i = w->kept; i < w->n; i++)
            miss +=
                working_slack(w, i).row == r && y >> i & 1 ? (double)working_slack(w, i).step : 0;
        value -= pen->weight * miss * miss;
    }
    return value;
}

static void check_payments(const problem *p, const working_model *w, bool whole_rows, double weight)
{
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        const point_list user = {.n = p->n, .count = 1, .words = &x};
        point_list lifted = {.n = w->n};
        CHECK(working_from_user(w, &user, &lifted, &failure));
        const uint64_t y = w->n > 0 ? *points_at(&lifted, 0) : 0;
        const double paid =
            (double)w->sign * plain_value(&p->objectives[0].function, &x) - expanded_at(w, y);
        CHECK(expanded_at(w, y) == best_over_slack(w, x));
        CHECK(problem_feasible(p, &x) ? paid >= 0 && paid <= w->residual : paid >= weight);
        const uint64_t other = x | (mix64(x) << w->kept & ((UINT64_C(1) << w->n) - 1));
        const double constrained = whole_rows ? constrained_at(p, w, other) : NAN;
        CHECK(isnan(constrained) || constrained == expanded_at(w, other));
        points_free(&lifted);
    }
}

/* At rho = 1, or where Lemma 1 applies, every optimum of the expansion is one of the problem. */
static bool check_optima(const problem *p, const working_model *w, int64_t rho)
{
    const double best = feasible_best(p);
    bool applies = false;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        bool divides =
            problem_feasible(p, &x) && plain_value(&p->objectives[0].function, &x) == best;
        for (size_t r = 0; divides && r < w->rows.count; r++)
            divides = w->penalties[r].shape != SHAPE_SLACK ||
                      (row_activity(&w->rows.items[r], &x) - w->penalties[r].anchor) %
                              w->penalties[r].rho ==
                          0;
        applies |= divides;
    }
    CHECK(rho > 1 || (applies == !isnan(best) && w->residual == 0));
    for (uint64_t y = 0; applies && y < UINT64_C(1) << w->n; y++) {
        const uint64_t x = y & ((UINT64_C(1) << p->n) - 1);
        CHECK(expanded_at(w, y) < (double)w->sign * best ||
              (expanded_at(w, y) == (double)w->sign * best && problem_feasible(p, &x)));
    }
    return applies;
}

/* The whole rows must allow what the constraints allow, however these are scaled. */
static void check_rows(rng *r)
{
    problem p = random_problem(rng_below(r, 9), SMALL, (value_kind)rng_below(r, VALUE_KINDS), r);
    constrained_model m;
    penalise(&p, 1, NAN);
    CHECK(constrained_build(&p, 0, ALL_FIXINGS, &m, &failure));
    for (uint64_t x = 0; x < UINT64_C(1) << p.n; x++)
        CHECK(problem_feasible(&p, &x) == (m.impossible == NULL && constrained_allows(&m, &x)));
    constrained_free(&m);
    problem_free(&p);
}

/* A limit just beside a sum that the row can have is what rounding loses. */
static void nudge_limits(problem *p, rng *r)
{
    static const double nudges[] = {0, 1e-15, 1e-13, 1e-9, 1e-7};
    for (size_t k = 0; k < p->constraint_count; k++) {
        constraint *const c = &p->constraints[k];
        const double nudge = c->lower < c->upper ? nudges[rng_below(r, 5)] : 0;
        c->lower += nudge;
        c->upper -= nudge;
    }
}

/* Wherever enough=yes stands, the whole row lets no point through that breaks the constraint.
 * Counts the records that say yes and no. */
static void check_enough(rng *r, int said[2])
{
    const int n = rng_below(r, 8) == 0 ? 14 : 1 + rng_below(r, 8);
    problem p = random_problem(n, SMALL, rng_below(r, 2) == 0 ? DECIMAL : REAL, r);
    const record *stated[3] = {0};
    row_list rows;
    nudge_limits(&p, r);
    penalise(&p, 1, NAN);
    CHECK(penalty_records(&p, stated, &failure));
    CHECK(rows_build(p.constraints, p.constraint_count, &rows, &failure));
    for (size_t k = 0; k < rows.count; k++) {
        const bool enough = record_has(stated[k], "enough", "yes");
        said[enough]++;
        for (uint64_t x = 0; enough && x < UINT64_C(1) << n; x++)
            CHECK(row_violation(&rows.items[k], row_activity(&rows.items[k], &x)) > 0 ||
                  constraint_holds(&p.constraints[k], &x));
    }
    rows_free(&rows);
    problem_free(&p);
}

static void scale_rows(problem *p, double factor)
{
    for (size_t k = 0; k < p->constraint_count; k++) {
        constraint *const c = &p->constraints[k];
        c->lower *= factor;
        c->upper *= factor;
        for (size_t at = 0; at < c->row.count; at++)
            c->row.terms[at].value *= factor;
    }
}

int main(void)
{
    static const value_kind kinds[] = {UNIT, SMALL, DECIMAL};
    static const int64_t rhos[] = {1, 1, 2, 3, 10, 50};
    rng r = rng_seeded(4);
    int shapes[SHAPE_SLACK + 1] = {0}, lemmas = 0, said[2] = {0};
    for (trial_number = 0; trial_number < 1500; trial_number++) {
        const value_kind kind = kinds[trial_number % 3];
        const int64_t rho = rhos[rng_below(&r, 6)];
        problem p = random_problem(1 + rng_below(&r, 6), SMALL, kind, &r);
        scale_rows(&p, kind != DECIMAL && trial_number % 4 == 0 ? 6 : 1);
        const bool automatic = rng_below(&r, 3) != 0;
        working_model w;
        penalise(&p, rho, automatic ? NAN : 3);
        CHECK(working_build(&p, 0, NO_FIXINGS, &w, &failure));
        if (w.n <= MOST_BITS && rows_first_impossible(&w.rows) == w.rows.count) {
            CHECK(w.rounding == 0);
            check_payments(&p, &w, kind != DECIMAL, automatic ? 1 : 3);
            lemmas += automatic && check_optima(&p, &w, rho) && rho > 1 && w.n > p.n;
            shapes[w.penalties[0].shape]++;
        }
        working_free(&w);
        problem_free(&p);
        check_rows(&r);
        check_enough(&r, said);
    }
    for (int k = 0; k <= SHAPE_SLACK; k++)
        CHECK(shapes[k] >= 30);
    CHECK(lemmas >= 20);
    CHECK(said[0] >= 100 && said[1] >= 1000);
    return 0;
}
