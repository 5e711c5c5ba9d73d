#include "prove/sdp/groups.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* An entry takes 16 bytes. */
enum { MOST_ENTRIES = 1 << 23 };

/* Where a variable stands. The group is counted from 1, and is 0 while it has none. */
typedef struct {
    int32_t group, label;
} place;

static bool is_new_group(const whole_row *row, const place *places)
{
    bool group = row->count > 1 && row->low == row->high && row->high > 0;
    for (int32_t k = 0; group && k < row->count; k++)
        group = row->entries[k].a == row->high && places[row->entries[k].index].group == 0;
    return group;
}

static void take_groups(group_model *g, const constrained_model *m, place *places)
{
    for (size_t r = 0; r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        if (!is_new_group(row, places))
            continue;
        const int32_t first = g->start[g->count];
        g->rows[g->count++] = (int32_t)r;
        g->start[g->count] = first + row->count;
        g->widest = (int32_t)max64(g->widest, row->count);
        for (int32_t k = 0; k < row->count; k++) {
            g->variables[first + k] = row->entries[k].index;
            places[row->entries[k].index] = (place){g->count, k};
        }
    }
}

static void add_link(group_model *g, int32_t first, int32_t second)
{
    const size_t a = (size_t)group_size(g, first), b = (size_t)group_size(g, second);
    g->links[g->link_count++] =
        (group_link){{first, second}, g->entry_count, {g->message_count, g->message_count + a}};
    g->message_count += a + b;
    g->entry_count += a * b;
}

/* A group's links to later ones lie together. `latest` has 1 more than the first group of each
 * group's last link. */
static bool find_links(group_model *g, const spin_graph *graph, const place *places, error *err)
{
    int32_t *latest = NULL;
    size_t capacity = 0;
    bool ok = NEW(latest, g->count, err);
    for (int32_t label = 0; ok && label < graph->m - 1 && g->entry_count <= MOST_ENTRIES; label++) {
        const int32_t i = g->variables[label], first = places[i].group - 1;
        ok = cancel_point(graph_degree(graph, i + 1), err) &&
             RESERVE(g->links, capacity, g->link_count + graph_degree(graph, i + 1) + 1, err);
        EACH_EDGE (k, graph, i + 1) {
            const int32_t second =
                graph->column[k] > 0 ? places[graph->column[k] - 1].group - 1 : 0;
            if (ok && second > first && latest[second] <= first) {
                latest[second] = first + 1;
                add_link(g, first, second);
            }
        }
    }
    free(latest);
    return ok;
}

static void put_entry(group_model *g, const group_link *link, int32_t a, int32_t b, int64_t entry)
{
    const size_t height = (size_t)group_size(g, link->groups[0]),
                 width = (size_t)group_size(g, link->groups[1]);
    g->tables[link->table + (size_t)a * width + (size_t)b] = entry;
    g->lines[0][link->table + (size_t)a * width + (size_t)b] = (float)entry;
    g->lines[1][link->table + (size_t)b * height + (size_t)a] = (float)entry;
}

/* `link_to` has the position of the link from the label's group to each later one. */
static void load_label(group_model *g, const spin_graph *graph, const place *places, int32_t label,
                       const size_t *link_to)
{
    const int32_t i = g->variables[label] + 1;
    const place own = places[i - 1];
    EACH_EDGE (k, graph, i) {
        const int32_t j = graph->column[k];
        const int64_t w = graph->weight[k];
        g->profits[label] += j == 0 ? 2 * w : -2 * w;
        g->constant += j == 0 ? -w : j > i ? w : 0;
        const place other = j > 0 ? places[j - 1] : (place){0};
        if (other.group == own.group)
            g->rewards[label] = max64(g->rewards[label], 4 * w);
        else if (other.group > own.group)
            put_entry(g, &g->links[link_to[other.group - 1]], own.label, other.label, 4 * w);
    }
}

static bool load_terms(group_model *g, const spin_graph *graph, const place *places, error *err)
{
    size_t *link_to = NULL, next = 0;
    bool ok = NEW(link_to, g->count, err) && NEW(g->profits, graph->m, err) &&
              NEW(g->rewards, graph->m, err) && NEW(g->tables, g->entry_count, err) &&
              NEW(g->lines[0], g->entry_count, err) && NEW(g->lines[1], g->entry_count, err);
    for (int32_t group = 0; ok && group < g->count; group++) {
        for (; next < g->link_count && g->links[next].groups[0] == group; next++)
            link_to[g->links[next].groups[1]] = next;
        for (int32_t label = g->start[group]; ok && label < g->start[group + 1]; label++) {
            load_label(g, graph, places, label, link_to);
            ok = cancel_point(graph_degree(graph, g->variables[label] + 1), err);
        }
    }
    free(link_to);
    return ok;
}

bool groups_build(group_model *g, const spin_graph *graph, const constrained_model *m, error *err)
{
    const int32_t n = m->base.n;
    place *places = NULL;
    *g = (group_model){.constant = graph->constant};
    bool ok = NEW(places, n, err) && NEW(g->rows, n, err) && NEW(g->start, n + 1, err) &&
              NEW(g->variables, n, err);
    if (ok)
        take_groups(g, m, places);
    ok = ok && (g->start[g->count] < n || find_links(g, graph, places, err));
    if (ok && g->link_count > 0 && g->entry_count <= MOST_ENTRIES) {
        g->model = m;
        ok = load_terms(g, graph, places, err);
    }
    free(places);
    return ok;
}

void groups_free(group_model *g)
{
    free(g->rows);
    free(g->start);
    free(g->variables);
    free(g->profits);
    free(g->rewards);
    free(g->links);
    free(g->tables);
    free(g->lines[0]);
    free(g->lines[1]);
    *g = (group_model){0};
}
