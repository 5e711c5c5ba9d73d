#include "prove/spin/parts.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* Sets label[i] to the part of each vertex, from 1, and counts their sizes. */
static bool label_parts(const spin_graph *g, partition *parts, int32_t *label, error *err)
{
    int32_t *const queue = parts->members;
    for (int32_t seed = 1; seed < g->m; seed++) {
        if (label[seed] != 0)
            continue;
        int32_t size = 0;
        queue[size++] = seed;
        label[seed] = ++parts->count;
        for (int32_t next = 0; next < size; next++) {
            if (!cancel_point(1 + graph_degree(g, queue[next]), err))
                return false;
            EACH_EDGE (k, g, queue[next]) {
                const int32_t j = g->column[k];
                if (j != 0 && label[j] == 0) {
                    label[j] = parts->count;
                    queue[size++] = j;
                }
            }
        }
        parts->first[parts->count] = parts->first[parts->count - 1] + size;
    }
    return true;
}

bool partition_find(const spin_graph *g, partition *parts, error *err)
{
    int32_t *filled = NULL;
    *parts = (partition){0};
    if (!NEW(parts->first, g->m + 1, err) || !NEW(parts->members, g->m, err) ||
        !NEW(parts->place, g->m, err) || !NEW(filled, g->m, err))
        return false;
    const bool ok = label_parts(g, parts, parts->place, err);
    for (int32_t i = 1; ok && i < g->m; i++) {
        const int32_t p = parts->place[i] - 1;
        parts->members[parts->first[p] + filled[p]] = i;
        parts->place[i] = ++filled[p];
    }
    free(filled);
    return ok;
}

bool partition_whole(const spin_graph *g, partition *parts, error *err)
{
    *parts = (partition){.count = 1};
    if (!NEW(parts->first, 2, err) || !NEW(parts->members, g->m, err) ||
        !NEW(parts->place, g->m, err))
        return false;
    parts->first[1] = g->m - 1;
    for (int32_t i = 1; i < g->m; i++)
        parts->members[i - 1] = parts->place[i] = i;
    return true;
}

void partition_free(partition *parts)
{
    free(parts->first);
    free(parts->members);
    free(parts->place);
    *parts = (partition){0};
}

bool part_extract(const spin_graph *g, const partition *parts, int32_t p, spin_graph *out,
                  error *err)
{
    const int32_t m = part_size(parts, p) + 1;
    size_t arcs = 0, fields = 0;
    for (int32_t i = 1; i < m; i++) {
        EACH_EDGE (k, g, part_vertex(parts, p, i)) {
            arcs++;
            fields += g->column[k] == 0;
        }
    }
    if (!graph_allocate(out, m, arcs + fields, err))
        return false;
    size_t next_field = 0, at = fields;
    for (int32_t i = 1; i < m; i++) {
        if (!cancel_point(graph_degree(g, part_vertex(parts, p, i)), err))
            return false;
        out->start[i] = at;
        EACH_EDGE (k, g, part_vertex(parts, p, i)) {
            out->column[at] = parts->place[g->column[k]];
            out->weight[at++] = g->weight[k];
            if (g->column[k] == 0) {
                out->column[next_field] = i;
                out->weight[next_field++] = g->weight[k];
            }
        }
    }
    assert(next_field == fields && at == arcs + fields);
    out->start[m] = at;
    return true;
}
