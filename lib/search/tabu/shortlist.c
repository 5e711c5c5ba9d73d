#include "search/tabu/shortlist.h"

enum { SPARE_ROOM = 32 };

void shortlist_sort(shortlist *list)
{
    list->failed =
        list->failed || !pool_select(&list->kept, list->count, list->distance, &list->err);
    const bool full = !list->failed && list->kept.points.count == list->count;
    /* With a distance, a newcomer can displace several points, and the list is short again. */
    if (full)
        list->observer.threshold = list->kept.scores[list->count - 1];
    else if (list->distance > 1)
        list->observer.threshold = INT64_MIN;
}

void shortlist_offer(shortlist *list, const uint64_t *x, int64_t score)
{
    if (list->failed || score <= list->observer.threshold)
        return;
    list->failed = !pool_add(&list->kept, x, score, &list->err);
    if (list->kept.points.count >= 2 * list->count + SPARE_ROOM)
        shortlist_sort(list);
}

static void see(tabu_observer *self, const walker *w)
{
    shortlist_offer((shortlist *)self, w->x, w->score);
}

shortlist shortlist_start(int32_t n, size_t count, int32_t distance)
{
    return (shortlist){
        .observer = {INT64_MIN, see}, .count = count, .distance = distance, .kept.points.n = n};
}

shortlist shortlist_branch(const shortlist *list)
{
    shortlist branch = shortlist_start(list->kept.points.n, list->count, list->distance);
    branch.kept.points.encoding = list->kept.points.encoding;
    branch.observer.threshold = list->observer.threshold;
    return branch;
}

void shortlist_absorb(shortlist *list, shortlist *branch)
{
    if (branch->failed) {
        list->failed = true;
        list->err = branch->err;
    }
    for (size_t k = 0; k < branch->kept.points.count; k++)
        shortlist_offer(list, points_at(&branch->kept.points, k), branch->kept.scores[k]);
    pool_free(&branch->kept);
}
