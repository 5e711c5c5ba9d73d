/* Loops that a team shares, with helpers that are awake, asleep or cancelled. */
#include "support.h"

#include "core/base/cancel.h"
#include "core/base/team.h"
#include "core/base/threshold.h"

#include <unistd.h>

enum { MOST = 50 };

static void count_visit(void *context, int32_t item)
{
    ((int *)context)[item]++;
}

/* No item ends before both have begun, which takes two threads. */
static void meet(void *context, int32_t item)
{
    atomic_int *const arrived = context;
    (void)item;
    for (++*arrived; *arrived < 2;)
        usleep(100);
}

static void check_cancellation(team *t)
{
    monitor late = monitor_idle();
    late.deadline = late.started - 10;
    cancel_scope scope;
    bool whole = true;
    cancel_open(&scope, &late);
    /* The caller may get no item of a loop, and then does not look at the clock. */
    while (whole) {
        int visits[MOST] = {0};
        whole = team_for(t, MOST, 1000000, count_visit, visits, &failure);
    }
    CHECK(cancel_close(&scope, whole) && scope.cancelled);
}

int main(void)
{
    rng r = rng_seeded(1);
    CHECK(team_open(4, 0) == NULL);
    for (int32_t threads = 1; threads <= 4; threads++) {
        team *const t = team_open(threads, (size_t)threshold(TEAM_WORK));
        CHECK(t != NULL);
        check_cancellation(t);
        for (trial_number = 0; trial_number < 200; trial_number++) {
            int visits[MOST] = {0};
            const int32_t count = rng_below(&r, MOST + 1);
            CHECK(team_for(t, count, 1, count_visit, visits, &failure));
            for (int32_t item = 0; item < MOST; item++)
                CHECK(visits[item] == (item < count));
        }
        usleep(20000);
        atomic_int arrived = 0;
        CHECK(threads == 1 || team_for(t, 2, 1, meet, &arrived, &failure));
        team_close(t);
    }
    return 0;
}
