#include "search/constrained/effort.h"

/* Short walks suit some models and long ones others. Restarts take the lengths in turn, and walks
 * that are restarts of their own grow steadily. */
int64_t effort_length(const effort_tally *t, bool alone)
{
    enum { LENGTHS = 4, DOUBLINGS_PER_LENGTH = 2, WALKS_PER_DOUBLING = 2, MOST_DOUBLINGS = 12 };
    return INT64_C(1) << (alone ? min64(t->walks / WALKS_PER_DOUBLING, MOST_DOUBLINGS)
                                : DOUBLINGS_PER_LENGTH * (t->restarts % LENGTHS));
}

/* Room to cross the model a few times and to collect the points, while one walk that keeps making
 * progress cannot take the whole budget. A schedule is the better the longer it is, so it gets up
 * to a fixed part of all the effort so far. */
int64_t effort_for_walk(const effort_tally *t, const walk_results *walk, walk_pace pace,
                        int64_t length, rng *r)
{
    enum { CROSSINGS = 8, MOVES_PER_POINT = 64, SCHEDULE_ONE_IN = 8, SHORTER_SCHEDULES = 4 };
    const int64_t crossing = walk->state.patience + walk->room.n;
    const int64_t for_points = MOVES_PER_POINT * (int64_t)walk->finds.wanted;
    if (pace == PACE_BUDGET)
        return crossing + (t->moves / SCHEDULE_ONE_IN >> rng_below(r, SHORTER_SCHEDULES)) +
               for_points;
    return CROSSINGS * crossing * (pace == PACE_LENGTH ? CROSSINGS * length : 1) + for_points;
}

/* Most models need no learner, so the walks try first. It then gets as many moves as they. */
int64_t effort_for_learner(const effort_tally *t)
{
    return t->walks > 0 ? max64(t->moves - 2 * t->learner_moves, 0) : 0;
}

/* Short restarts often agree on a poor score, so the search also goes on a few times as long as it
 * took to reach its best, and for a part of its budget. */
bool effort_is_enough(const effort_tally *t)
{
    enum { AGREEING_RESTARTS = 3, CONFIRMATION = 3, LEAST_EFFORT_ONE_IN = 16 };
    return t->hits >= AGREEING_RESTARTS && t->moves >= CONFIRMATION * t->moves_to_best &&
           t->moves >= t->allowed / LEAST_EFFORT_ONE_IN;
}
