/* The findings of an orthogonal or random study. Its outcomes tell which candidate each row
 * returned, and all other figures are worked out again from that. */
#include "study/check/study_audit.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/evaluate.h"
#include "study/design/coefficients.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* A figure comes from several long sums, which a study with other ties adds up in another order. */
enum { SUMS_PER_FIGURE = 64 };
#define SHARE_NOISE 1e-9
/* Relative to a regret. One that is small beside its values is added up term by term. */
#define LOSS_NOISE 1e-7

typedef struct {
    study_audit *check;
    design_rows design;
    point_list candidates; /* by rank */
    double noise;          /* of a value */
} refit;

static const record *next_of(const record_list *list, const char *kind, size_t *position)
{
    for (; *position < list->count; ++*position)
        if (record_is(&list->items[*position], kind))
            return &list->items[(*position)++];
    return NULL;
}

static bool read_candidates(refit *t, error *err)
{
    const study_audit *const c = t->check;
    const problem *const p = c->audit->problem;
    bool ok = true;
    size_t at = 0;
    for (const record *r = NULL; ok && (r = next_of(&p->records, "robust", &at)) != NULL;) {
        uint64_t *x = NULL;
        ok = study_feasible_point(c, r, "x", &x, err) && points_add(&t->candidates, x, err) &&
             study_compare(c, r, "rank", (double)t->candidates.count, 0, err);
        free(x);
    }
    return ok;
}

/* The draws of a random design are known if a seed in the stream gives the study's name. */
static bool find_seed(refit *t)
{
    const study_audit *const c = t->check;
    for (const record *step = c->head;
         (step = audit_step_above(c->audit, step, "qdesign")) != NULL;) {
        int64_t seed = 0;
        char key[NUMBER_CAPACITY];
        record_int(step, "seed", &seed);
        t->design.seed = (uint64_t)seed;
        snprintf(key, sizeof key, "%016" PRIx64, design_key(&t->design, &c->scenario));
        if (record_has(c->head, "study", key))
            return true;
    }
    return false;
}

static bool note_levels(study *s, outcome *o, error *err)
{
    o->levels = s->level_count;
    s->level_count += s->box.count;
    if (!RESERVE(s->levels, s->level_capacity, s->level_count, err))
        return false;
    for (size_t j = 0; j < s->box.count; j++) {
        const range *const r = &s->box.ranges[j];
        s->levels[o->levels + j] = range_level(r, *range_slot(r, study_coefficients(s)));
    }
    return true;
}

static bool add_outcome(refit *t, const record *r, error *err)
{
    study_audit *const c = t->check;
    study *const s = &c->study;
    objective *const o = &s->model.objectives[0];
    int64_t row = 0, rank = 0;
    record_int(r, "row", &row);
    record_int(r, "choice", &rank);
    if (row > s->rows || row - 1 <= (s->count > 0 ? s->outcomes[s->count - 1].row : -1))
        return FAIL_IN(&c->scenario, r, err,
                       "the outcomes must have rising rows from 1 to %" PRId64, s->rows);
    if (rank < 1 || (uint64_t)rank > t->candidates.count)
        return FAIL_IN(&c->scenario, r, err,
                       "the outcome's choice is the rank of no robust record");
    const uint64_t *const x = points_at(&t->candidates, (size_t)rank - 1);
    if (!design_set_row(&t->design, row - 1, o, err))
        return false;
    outcome next = {.row = row - 1,
                    .value = form_value(&o->function, x),
                    .proven = record_has(r, "proven", "yes")};
    if (s->box.user != NULL)
        t->noise =
            fmax(t->noise, SUMS_PER_FIGURE * DBL_EPSILON * box_magnitude(&s->box, s->box.user));
    t->noise = fmax(t->noise, SUMS_PER_FIGURE * form_sum_error(&o->function, x));
    if (!study_note_point(s, x, &next.choice, err))
        return false;
    if (s->kind == DESIGN_RANDOM && !note_levels(s, &next, err))
        return false;
    if (next.proven && !check_scenario_limit(c, r, next.value, x, err))
        return false;
    if (!RESERVE(s->outcomes, s->capacity, s->count + 1, err))
        return false;
    s->outcomes[s->count++] = next;
    return true;
}

typedef enum { FIGURE_NAME, FIGURE_EXACT, FIGURE_SHARE, FIGURE_VALUE, FIGURE_LOSS } figure_type;

enum { MOST_FIGURES = 8 };

/* The fields of type FIGURE_NAME tell the records of a kind apart. */
typedef struct {
    const char *kind;
    struct {
        const char *key;
        figure_type type;
    } figures[MOST_FIGURES + 1];
} finding_kind;

static const finding_kind kinds[] = {
    {"outcome", {{"row", FIGURE_NAME}, {"value", FIGURE_VALUE}, {"fitted", FIGURE_VALUE}}},
    {"robust",
     {{"x", FIGURE_NAME},
      {"scenarios", FIGURE_EXACT},
      {"share", FIGURE_SHARE},
      {"mean", FIGURE_VALUE},
      {"centre", FIGURE_VALUE},
      {"worst", FIGURE_VALUE},
      {"regret", FIGURE_LOSS},
      {"mean-regret", FIGURE_LOSS}}},
    {"frequency", {{"index", FIGURE_NAME}, {"scenarios", FIGURE_EXACT}, {"share", FIGURE_SHARE}}},
    {"surface", {{"constant", FIGURE_VALUE}, {"stderr", FIGURE_VALUE}, {"r2", FIGURE_SHARE}}},
    {"effect",
     {{"i", FIGURE_NAME},
      {"j", FIGURE_NAME},
      {"low", FIGURE_EXACT},
      {"high", FIGURE_EXACT},
      {"coefficient", FIGURE_VALUE}}},
    {"study", {{"unproven", FIGURE_EXACT}, {"improved", FIGURE_EXACT}}},
};

static bool is_same_finding(const finding_kind *kind, const record *stated, const record *fact)
{
    for (size_t k = 0; kind->figures[k].key != NULL && kind->figures[k].type == FIGURE_NAME; k++)
        if (!span_equal(record_find(stated, kind->figures[k].key),
                        record_find(fact, kind->figures[k].key)))
            return false;
    return true;
}

static double tolerance_of(const refit *t, const record *r, figure_type type, double fact)
{
    const double noise = t->check->noise + t->noise;
    double error_of_fit = INFINITY;
    record_number(r, "stderr", &error_of_fit);
    switch (type) {
    case FIGURE_SHARE:
        /* Of a fit whose error is rounding, r2 may be too. */
        return error_of_fit > 0 && error_of_fit <= noise ? 1 : SHARE_NOISE;
    case FIGURE_VALUE:
        return noise;
    case FIGURE_LOSS:
        return t->check->noise + fmin(t->noise, LOSS_NOISE * fact);
    default:
        return 0;
    }
}

static bool compare_finding(const refit *t, const finding_kind *kind, const record *stated,
                            const record *fact, error *err)
{
    for (size_t k = 0; kind->figures[k].key != NULL; k++) {
        const char *const key = kind->figures[k].key;
        const figure_type type = kind->figures[k].type;
        double truth = 0;
        if (type != FIGURE_NAME && record_number(fact, key, &truth) &&
            !study_compare(t->check, stated, key, truth, tolerance_of(t, fact, type, truth), err))
            return false;
    }
    return !record_has(stated, "proven", "yes") || record_has(fact, "proven", "yes") ||
           FAIL_IN(&t->check->scenario, stated, err,
                   "the outcome is called proven, but another candidate beats its choice");
}

/* Records may have been left out, but those that stand must be in their order. */
static bool compare_kind(const refit *t, const finding_kind *kind, error *err)
{
    const problem *const p = t->check->audit->problem;
    const record_list *const facts = &t->check->study.model.records;
    size_t at = 0, fact_at = 0;
    for (const record *r = NULL; (r = next_of(&p->records, kind->kind, &at)) != NULL;) {
        const record *fact = next_of(facts, kind->kind, &fact_at);
        while (fact != NULL && !is_same_finding(kind, r, fact))
            fact = next_of(facts, kind->kind, &fact_at);
        if (fact == NULL)
            return FAIL_IN(p, r, err, "the study's outcomes give no such %s record in this place",
                           kind->kind);
        if (!compare_finding(t, kind, r, fact, err))
            return false;
    }
    return true;
}

static PRINTF_LIKE(1, 2) void stay_silent(const char *format, ...)
{
    (void)format;
}

static bool compare_with_refit(refit *t, error *err)
{
    study *const s = &t->check->study;
    const problem *const p = t->check->audit->problem;
    size_t at = 0;
    for (const record *r = NULL; (r = next_of(&p->records, "outcome", &at)) != NULL;)
        if (!add_outcome(t, r, err))
            return false;
    if (!study_compare(t->check, t->check->head, "solved", (double)s->count, 0, err))
        return false;
    if (!study_centre(s, err) || (s->count > 0 && !study_conclude(s, stay_silent, err)))
        return false;
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if ((s->count > 0 || strcmp(kinds[k].kind, "study") != 0) &&
            !compare_kind(t, &kinds[k], err))
            return false;
    return true;
}

/* All that can be told of the candidates without their scenarios. */
static bool check_centres(const refit *t, error *err)
{
    const study_audit *const c = t->check;
    const problem *const p = c->audit->problem;
    const double tolerance = study_rounding(c);
    size_t at = 0;
    for (size_t k = 0; k < t->candidates.count; k++) {
        const double centre = form_value(&p->objectives[0].function, points_at(&t->candidates, k));
        if (!study_compare(c, next_of(&p->records, "robust", &at), "centre", centre, tolerance,
                           err))
            return false;
    }
    return audit_unverified(c->audit, c->head, UNVERIFIED_FINDINGS, err);
}

bool check_findings_of_study(study_audit *c, error *err)
{
    const problem *const p = c->audit->problem;
    refit t = {.check = c,
               .design = {.kind = c->study.kind, .box = &c->study.box, .count = c->study.rows},
               .candidates.n = p->n};
    bool ok = read_candidates(&t, err);
    design_set_largest(&c->study.box, &c->scenario.objectives[0].function);
    ok = ok && box_expand(&c->study.box, &c->scenario.objectives[0].function, err);
    const bool listed = t.candidates.count > 0 && records_last(&p->records, "outcome") != NULL;
    const bool known =
        c->solved == 0 || (listed && (t.design.kind != DESIGN_RANDOM || (ok && find_seed(&t))));
    ok = ok && (known ? compare_with_refit(&t, err) : check_centres(&t, err));
    points_free(&t.candidates);
    return ok;
}
