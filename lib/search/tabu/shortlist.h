/* The best points offered so far, which may have to lie some distance apart. */
#ifndef TABU_SHORTLIST_H
#define TABU_SHORTLIST_H

#include "search/tabu/pool.h"
#include "search/tabu/tabu.h"

typedef struct {
    tabu_observer observer; /* first, so that its address is the shortlist's */
    size_t count;
    int32_t distance;
    pool kept; /* sorted out only when it has doubled */
    bool failed;
    error err;
} shortlist;

shortlist shortlist_start(int32_t n, size_t count, int32_t distance);

/* An empty list for a job, which takes only what could enter this one. */
shortlist shortlist_branch(const shortlist *list);

/* Offers the branch's points, and frees them. */
void shortlist_absorb(shortlist *list, shortlist *branch);

void shortlist_offer(shortlist *list, const uint64_t *x, int64_t score);

/* Leaves at most `count` points, best first. */
void shortlist_sort(shortlist *list);

#endif
