/* A solution's permutations and one-hot groups. */
#include "front/report/parts.h"
#include "front/report/sections.h"

/* Names the groups from `first`, with or without their labels, until the room is used up. */
static void say_groups(text *out, const problem_view *v, const uint64_t *x, size_t first,
                       size_t count, bool labels, size_t room)
{
    for (size_t k = 0; k < count && k < room; k++) {
        text_add(out, k > 0 ? ", " : "");
        if (labels) {
            say_part(out, v, first + k);
            text_add(out, ": ");
        }
        say_part_value(out, v, first + k, x);
    }
    if (count > room)
        text_format(out, " and %zu more", count - room);
    text_add(out, "\n");
}

static void add_permutation(const problem_view *v, const uint64_t *x, const shape_permutation *p,
                            size_t room, block_list *s)
{
    text *const out = blocks_add_fact(s, p->ordered ? "Order" : "Assignment");
    say_groups(out, v, x, p->first, p->size, !p->ordered, room);
    if (!p->ordered)
        return;
    text_add(out, "from ");
    say_part(out, v, p->first);
    text_add(out, " to ");
    say_part(out, v, p->first + p->size - 1);
    text_add(out, "\n");
}

void section_groups(const problem_view *v, const uint64_t *x, block_list *s)
{
    /* An order is of little use in part, and its entries are short. */
    const size_t room = 4 * v->limits.names;
    const solution_shape *const shape = &v->shape;
    size_t shown = 0;
    for (size_t used = 0; shown < shape->permutation_count && shown < v->limits.rows && used < room;
         used += shape->permutations[shown++].size)
        add_permutation(v, x, &shape->permutations[shown], room - used, s);
    if (shown < shape->permutation_count) {
        text *const out = blocks_add_fact(s, "");
        text_add(out, "and ");
        say_count(out, shape->permutation_count - shown, "more permutation");
        text_add(out, "\n");
    }
    if (shape->group_count > shape->place_count)
        say_groups(blocks_add_fact(s, "One-hot"), v, x, shape->place_count,
                   shape->group_count - shape->place_count, true, v->limits.names);
}
