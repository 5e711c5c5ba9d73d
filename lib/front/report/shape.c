#include "front/report/shape.h"

#include <stdlib.h>

void shape_free(solution_shape *s)
{
    for (size_t k = 0; k < s->group_count; k++) {
        text_free(&s->groups[k].label);
        text_free(&s->items[k]);
    }
    free(s->groups);
    free(s->items);
    free(s->item_of);
    free(s->permutations);
    free((void *)s->row_names);
    structure_free(&s->structure);
    constrained_free(&s->stated);
    recovered_free(&s->recovered);
}
