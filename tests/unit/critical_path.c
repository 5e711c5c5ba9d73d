/* The work and the longest chain of schedules that are small enough to work out on paper. */
#include "support.h"

#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"

static void book_item(void *context, size_t item, int32_t worker)
{
    (void)context;
    CHECK(worker == 0);
    path_book((int64_t)item + 1);
}

static void book_loop(void *context, size_t item, int32_t worker)
{
    (void)worker;
    path_book(100 * (int64_t)item);
    parallel_for(3, 4, book_item, context);
}

static const int64_t lengths[] = {5, 9, 2, 1};
static size_t planned;

static bool plan(void *context, int32_t slot)
{
    (void)context;
    (void)slot;
    return planned++ < COUNT_OF(lengths);
}

static void run(void *context, int32_t slot, int32_t worker)
{
    (void)context;
    (void)worker;
    path_book(lengths[slot]);
}

static bool merge(void *context, int32_t slot)
{
    (void)context;
    (void)slot;
    return true;
}

static void expect(int64_t work, int64_t chain)
{
    const work_count c = path_stop_counting();
    CHECK(c.work.units == work && c.chain.units == chain);
    path_start_counting();
}

int main(void)
{
    path_start_counting();
    path_book(7);
    parallel_for(10, 4, book_item, NULL);
    expect(7 + 55, 7 + 10);
    parallel_for(2, 4, book_loop, NULL);
    expect(100 + 2 * 6, 100 + 3);
    /* The third job waits for the first, and the fourth for the second. */
    ordered_jobs jobs = {.plan = plan, .run = run, .merge = merge, .in_flight = 2};
    jobs_run(&jobs, 4);
    expect(17, 9 + 1);
    return 0;
}
