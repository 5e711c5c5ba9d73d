/* Counts a computation's work, and its longest chain of dependent jobs. Their ratio is the most
 * that any number of threads could gain, which a machine with few cores cannot show by timing.
 *
 * While a thread counts, all jobs that it starts run on that thread. Each is taken to begin as soon
 * as what it depends on has ended, as it would on a thread of its own. */
#ifndef BASE_CRITICAL_PATH_H
#define BASE_CRITICAL_PATH_H

#include <stdbool.h>
#include <stdint.h>

/* Two measures of work. Units are what the algorithm books, such as moves, and are the same in
 * every run. The process's CPU seconds also cover the work that nobody books. */
typedef struct {
    int64_t units;
    double seconds;
} work_amount;

typedef struct {
    work_amount work, chain;
} work_count;

void path_start_counting(void);
work_count path_stop_counting(void);
bool path_is_counting(void);

/* Books work, in a job or outside any. It costs next to nothing if the thread does not count. */
void path_book(int64_t units);

/* For those who schedule jobs: the length of the chain that ends at this moment, and two ways to go
 * on, from the end of another chain, or from the later of that and this moment. */
work_amount path_now(void);
void path_resume(work_amount end);
void path_join(work_amount end);

#endif
