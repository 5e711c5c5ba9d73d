#include "core/base/critical_path.h"

#include "core/base/arithmetic.h"

#include <math.h>
#include <time.h>

static _Thread_local struct {
    bool counting;
    work_count count;
    double clock; /* up to which the seconds have been booked */
} path;

/* That of the process includes a library call that runs on a thread of its own. */
static void book_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    const double clock = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    path.count.work.seconds += clock - path.clock;
    path.count.chain.seconds += clock - path.clock;
    path.clock = clock;
}

void path_start_counting(void)
{
    book_seconds();
    path.count = (work_count){0};
    path.counting = true;
}

work_count path_stop_counting(void)
{
    book_seconds();
    path.counting = false;
    return path.count;
}

bool path_is_counting(void)
{
    return path.counting;
}

void path_book(int64_t units)
{
    if (!path.counting)
        return;
    path.count.work.units += units;
    path.count.chain.units += units;
}

work_amount path_now(void)
{
    if (path.counting)
        book_seconds();
    return path.count.chain;
}

void path_resume(work_amount end)
{
    path_now();
    path.count.chain = end;
}

void path_join(work_amount end)
{
    const work_amount now = path_now();
    path.count.chain = (work_amount){max64(now.units, end.units), fmax(now.seconds, end.seconds)};
}
