#include "search/anneal/method_choice.h"

#include "core/base/threshold.h"

enum {
    /* The method that lags keeps one fresh trial in so many. */
    LAGGING_ONE_IN = 6,
    /* Bifurcation favours wide basins, so annealing keeps some of the reheating for narrow ones. */
    ANNEALED_ONE_IN = 3,
    /* Longer runs end higher, and cost the variety that more trials bring. */
    VARIABLES_PER_STEP = 16,
    LEAST_STEPS = 60,
    MOST_STEPS = 500,
};

/* A tighter spring flips much and learns little, and at a slacker one nothing moves. A reheated
 * point keeps more of itself under a spring that starts at a random place below that. */
#define TIGHT 0.55
#define TIGHT_IF_SYMMETRIC 0.75
#define SLACK 0.13
#define REHEATED_RANGE 0.2

method_choice method_choice_start(const landscape *land)
{
    return (method_choice){.contested = land->n >= threshold(BIFURCATED_SEARCH) && land->norm > 0};
}

static bool bifurcation_leads(const method_choice *c)
{
    return c->contested && c->total[BY_BIFURCATION] * c->trials[BY_ANNEALING] >=
                               c->total[BY_ANNEALING] * c->trials[BY_BIFURCATION];
}

trial_method method_for_fresh(method_choice *c)
{
    const bool lagging = c->contested && c->planned++ % LAGGING_ONE_IN == 2;
    return bifurcation_leads(c) != lagging ? BY_BIFURCATION : BY_ANNEALING;
}

trial_method method_for_reheating(const method_choice *c, rng *r)
{
    return bifurcation_leads(c) && rng_below(r, ANNEALED_ONE_IN) != 0 ? BY_BIFURCATION
                                                                      : BY_ANNEALING;
}

void method_book(method_choice *c, trial_method method, int64_t score)
{
    c->contested &= method != BY_ANNEALING_INSTEAD;
    if (method == BY_ANNEALING || method == BY_BIFURCATION) {
        c->total[method] += (double)score;
        c->trials[method]++;
    }
}

spring_schedule springs_for(const landscape *land, bool fresh, rng *r)
{
    /* Without fields to decide most variables early, the order sets in sooner and more slowly. */
    const double tight = land->symmetric ? TIGHT_IF_SYMMETRIC : TIGHT;
    const int32_t steps = (land->symmetric ? 2 : 1) *
                          (int32_t)clamp64(land->n / VARIABLES_PER_STEP, LEAST_STEPS, MOST_STEPS);
    return fresh ? (spring_schedule){tight, SLACK, steps}
                 : (spring_schedule){tight - REHEATED_RANGE * rng_unit(r), SLACK, steps * 3 / 4};
}
