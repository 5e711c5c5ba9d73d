#include "prove/bnb/lifted_start.h"

#include "core/base/memory.h"

/* It is followed by the products, and then by the two lower triangles. */
typedef struct {
    double centre;
    double unit, shift, balance;
    size_t product_count;
    int32_t nearby;
} start_head;

typedef struct {
    float point, dual; /* the latter in `unit` */
} start_entry;

static slack_product *products_of(const warm_start *w)
{
    return (slack_product *)((start_head *)w->extra + 1);
}

static start_entry *entries_of(const warm_start *w)
{
    return (start_entry *)(products_of(w) + ((start_head *)w->extra)->product_count);
}

bool lifted_start_keep(subproblem *s, const lifted *l, error *err)
{
    const polytope *const p = &l->polytope;
    const size_t m = (size_t)l->m;
    const size_t bytes = sizeof(start_head) + p->products.count * sizeof(slack_product) +
                         m * (m + 1) / 2 * sizeof(start_entry);
    if (!subproblem_keep_warm_start(s, 0, p->cuts.count, bytes, err))
        return false;
    warm_start *const w = s->warm_start;
    *(start_head *)w->extra =
        (start_head){p->centre, lifted_unit(l), l->shift, l->balance, p->products.count, l->nearby};
    for (size_t k = 0; k < p->cuts.count; k++)
        w->cuts[k] = p->cuts.items[k];
    for (size_t k = 0; k < p->products.count; k++)
        products_of(w)[k] = p->products.items[k];
    start_entry *entry = entries_of(w);
    for (size_t j = 0; j < m; j++)
        for (size_t k = j * m + j; k < (j + 1) * m; k++)
            *entry++ = (start_entry){l->x[k], l->dual[k]};
    return true;
}

double lifted_start_centre(const warm_start *parent)
{
    return ((const start_head *)parent->extra)->centre;
}

/* A coordinate of the parent's is `times` this one. */
typedef struct {
    size_t coordinate;
    float times;
    bool fixed;
} descendant;

static descendant descendant_of(const subproblem *s, double centre, int32_t parent_coordinate)
{
    const literal l = s->image[s->visit->node->warm_start->vertices[parent_coordinate]];
    if (parent_coordinate == 0 || literal_vertex(l) != 0)
        return (descendant){(size_t)literal_vertex(l), 1, false};
    return (descendant){0, (float)((literal_sign(l) > 0) - centre), true};
}

/* The point loses the fixed coordinates. The dual matrix is a quadratic form, in which they are
 * replaced by their values. */
static void load_matrices(const subproblem *s, lifted *l)
{
    const warm_start *const parent = s->visit->node->warm_start;
    const start_entry *entry = entries_of(parent);
    for (int32_t j = 0; j < parent->m; j++) {
        const descendant b = descendant_of(s, l->polytope.centre, j);
        for (int32_t i = j; i < parent->m; i++, entry++) {
            const descendant a = descendant_of(s, l->polytope.centre, i);
            const size_t at = a.coordinate > b.coordinate
                                  ? b.coordinate * (size_t)l->m + a.coordinate
                                  : a.coordinate * (size_t)l->m + b.coordinate;
            const float copies = i != j && a.coordinate == b.coordinate ? 2 : 1;
            l->w[at] +=
                (a.fixed || b.fixed ? 0 : entry->point) - copies * a.times * b.times * entry->dual;
        }
    }
}

bool lifted_start_load(const subproblem *s, lifted *l, error *err)
{
    const warm_start *const parent = s->visit->node->warm_start;
    const start_head *const head = parent->extra;
    l->penalty = (float)(head->unit / l->scale);
    l->shift = head->shift;
    l->balance = head->balance;
    l->nearby = head->nearby / 2;
    load_matrices(s, l);
    for (size_t k = 0; k < head->product_count; k++) {
        const slack_product p = products_of(parent)[k];
        if (p.multiplier > 0 && l->restriction->binding[p.first] &&
            !products_add(&l->polytope.products, p, err))
            return false;
    }
    return subproblem_inherit_cuts(s, &l->polytope.cuts, err);
}
