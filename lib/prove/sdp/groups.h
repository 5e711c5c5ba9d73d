/* A model whose variables all lie in disjoint one-hot groups, seen as a choice of one label in each
 * group: a profit for each label, and a table for each two groups that share a quadratic term. Its
 * other rows are left out. */
#ifndef SDP_GROUPS_H
#define SDP_GROUPS_H

#include "core/model/constrained.h"
#include "prove/spin/graph.h"

typedef struct {
    int32_t groups[2];
    size_t table;       /* where it starts; it has a line for each label of the first group */
    size_t messages[2]; /* where each group's start; there is one for each of its labels */
} group_link;

typedef struct {
    const constrained_model *model; /* NULL if the model is not of this kind */
    int32_t count, widest;
    int32_t *rows;      /* the equation of each group */
    int32_t *start;     /* group g has the labels start[g] to start[g + 1] */
    int32_t *variables; /* of each label */
    int64_t constant;   /* the graph's value with every variable at 0 */
    int64_t *profits;
    int64_t *rewards; /* each label's greatest term with another of its group, or 0 */
    group_link *links;
    size_t link_count, message_count, entry_count;
    int64_t *tables;
    float *lines[2]; /* the tables again, with a line for each label of that side's group */
} group_model;

/* Variable i is vertex i + 1, and the model must outlive it. It can be cancelled. Free it even
 * after a failure. */
bool groups_build(group_model *g, const spin_graph *graph, const constrained_model *m, error *err);
void groups_free(group_model *g);

static inline int32_t group_size(const group_model *g, int32_t group)
{
    return g->start[group + 1] - g->start[group];
}

/* The terms between a label of one side's group, counted from 0, and all of the other. */
static inline const float *link_line(const group_model *g, const group_link *link, int32_t side,
                                     int32_t label)
{
    return g->lines[side] + link->table +
           (size_t)label * (size_t)group_size(g, link->groups[1 - side]);
}

#endif
