/* Max-min dispersion is NP-hard. This starts from the farthest pair, adds the point farthest from
 * those chosen, which gives at least half the best least distance, and then exchanges points. */
#include "search/diversity/diversity.h"

#include "core/base/memory.h"

/* A point's distance to the chosen ones, other than itself. */
typedef struct {
    int32_t nearest, second;
    size_t neighbour; /* the chosen point at distance `nearest` */
} neighbours;

typedef struct {
    const point_list *points;
    bool *chosen;
    neighbours *near;
} selection;

static int32_t distance(const selection *s, size_t a, size_t b)
{
    return points_distance(s->points, points_at(s->points, a), points_at(s->points, b));
}

static void note_distance(selection *s, size_t point, size_t member)
{
    neighbours *const near = &s->near[point];
    const int32_t d = point == member ? INT32_MAX : distance(s, point, member);
    if (d < near->nearest)
        *near = (neighbours){d, near->nearest, member};
    else if (d < near->second)
        near->second = d;
}

static void choose(selection *s, size_t member)
{
    s->chosen[member] = true;
    for (size_t k = 0; k < s->points->count; k++)
        note_distance(s, k, member);
}

static void unchoose(selection *s, size_t member)
{
    s->chosen[member] = false;
    for (size_t k = 0; k < s->points->count; k++) {
        if (distance(s, k, member) > s->near[k].second)
            continue;
        s->near[k] = (neighbours){INT32_MAX, INT32_MAX, 0};
        for (size_t other = 0; other < s->points->count; other++)
            if (s->chosen[other])
                note_distance(s, k, other);
    }
}

/* The point not chosen that is farthest from the chosen ones, leaving `ignored` aside. */
static size_t farthest(const selection *s, size_t ignored, int32_t *gap)
{
    size_t best = 0;
    *gap = -1;
    for (size_t k = 0; k < s->points->count; k++) {
        const int32_t d = s->near[k].neighbour == ignored ? s->near[k].second : s->near[k].nearest;
        if (!s->chosen[k] && d > *gap) {
            *gap = d;
            best = k;
        }
    }
    return best;
}

/* Each exchange removes a closest pair and adds none as close, so they come to an end. */
static bool exchange(selection *s)
{
    int32_t least = INT32_MAX;
    for (size_t k = 0; k < s->points->count; k++)
        if (s->chosen[k] && s->near[k].nearest < least)
            least = s->near[k].nearest;
    for (size_t k = 0; k < s->points->count; k++) {
        if (!s->chosen[k] || s->near[k].nearest > least)
            continue;
        int32_t gap = 0;
        const size_t candidate = farthest(s, k, &gap);
        if (gap > least) {
            unchoose(s, k);
            choose(s, candidate);
            return true;
        }
    }
    return false;
}

static size_t end_of_farthest_pair(const selection *s)
{
    size_t end = 0;
    int32_t widest = -1;
    for (size_t a = 0; a < s->points->count; a++) {
        for (size_t b = a + 1; b < s->points->count; b++) {
            const int32_t d = distance(s, a, b);
            end = d > widest ? a : end;
            widest = d > widest ? d : widest;
        }
    }
    return end;
}

bool diversity_select(const point_list *points, size_t count, bool *chosen, error *err)
{
    assert(count > 0 && count < points->count);
    selection s = {.points = points, .chosen = chosen};
    if (!NEW(s.near, points->count, err))
        return false;
    for (size_t k = 0; k < points->count; k++) {
        chosen[k] = false;
        s.near[k] = (neighbours){INT32_MAX, INT32_MAX, 0};
    }
    choose(&s, end_of_farthest_pair(&s));
    for (size_t k = 1; k < count; k++) {
        int32_t gap = 0;
        choose(&s, farthest(&s, SIZE_MAX, &gap));
    }
    while (count > 2 && exchange(&s))
        ;
    free(s.near);
    return true;
}
