#include "prove/sdp/restriction.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <float.h>

static literal image_of(const literal *image, int32_t vertex)
{
    return image != NULL ? image[vertex] : literal_of(vertex, false);
}

/* Appends slack s, which is constant + sign * the sum of the entries. */
static void add_slack(restriction *r, const literal *image, slack_id s, int64_t constant,
                      int64_t sign, const row_entry *entries, int32_t count)
{
    size_t at = r->start[s] + 1;
    int64_t fall = 0;
    for (int32_t k = 0; k < count; k++) {
        const literal l = image_of(image, entries[k].index + 1);
        const int64_t a = sign * entries[k].a;
        if (literal_vertex(l) == 0) {
            constant += literal_sign(l) > 0 ? a : 0;
        } else if (a != 0) {
            r->terms[at++] = (slack_term){literal_vertex(l), (double)a};
            fall += min64(a, 0);
        }
    }
    r->terms[r->start[s]] = (slack_term){0, (double)constant};
    r->binding[s] = constant + fall < 0;
    r->start[s + 1] = at;
}

bool restriction_build(restriction *r, const spin_graph *g, const constrained_model *model,
                       const literal *image, error *err)
{
    const int32_t n = model->base.n;
    const size_t slacks = (size_t)slack_count(model);
    *r = (restriction){.graph = g, .model = model, .m = g->m};
    if (!NEW(r->vertices, g->m, err) || !NEW(r->coordinates, n + 1, err) ||
        !NEW(r->start, slacks + 1, err) || !NEW(r->binding, slacks, err) ||
        !NEW(r->terms, slacks + 2 * ((size_t)n + model->start[n]), err))
        return false;
    add_slack(r, image, SLACK_ONE, 1, 1, NULL, 0);
    add_slack(r, image, SLACK_ONE + 1, 0, 1, NULL, 0);
    for (int32_t i = 0; i < n; i++) {
        const literal l = image_of(image, i + 1);
        const row_entry variable = {i, 1};
        if (literal_vertex(l) != 0) {
            assert(literal_sign(l) > 0 && r->vertices[literal_vertex(l)] == 0);
            r->vertices[literal_vertex(l)] = i + 1;
            r->coordinates[i + 1] = literal_vertex(l);
        }
        add_slack(r, image, literal_of(i + 1, false), 0, 1, &variable, 1);
        add_slack(r, image, literal_of(i + 1, true), 1, -1, &variable, 1);
    }
    for (size_t k = 0; k < model->rows.count; k++) {
        const whole_row *const row = &model->rows.items[k];
        if (!cancel_point((size_t)row->count, err))
            return false;
        add_slack(r, image, slack_of_row(model, k, SIDE_HIGH), row->high, -1, row->entries,
                  row->count);
        add_slack(r, image, slack_of_row(model, k, SIDE_LOW), -row->low, 1, row->entries,
                  row->count);
    }
    return true;
}

/* Two variables conflict if the slack is below 0 with both at 1, whatever the others are. */
static void mark_conflicts(restriction *r, slack_id s)
{
    const slack_term *const first = r->terms + r->start[s], *const end = r->terms + r->start[s + 1];
    double most = first->a, size = __builtin_fabs(first->a), steepest = 0;
    for (const slack_term *t = first + 1; t < end; t++) {
        most += t->a > 0 ? t->a : 0;
        size += __builtin_fabs(t->a);
        steepest = t->a < steepest ? t->a : steepest;
    }
    /* Whole numbers beyond 2^53 have been rounded. */
    most += (double)(end - first + 4) * DBL_EPSILON * size;
    for (const slack_term *t = first + 1; t < end; t++) {
        if (t->a > 0 || most + t->a + steepest >= 0)
            continue;
        for (const slack_term *u = first + 1; u < end; u++) {
            if (u != t && u->a < 0 && most + t->a + u->a < 0) {
                r->conflicts[(size_t)t->coordinate * (size_t)r->m + (size_t)u->coordinate] = true;
                r->conflicts[(size_t)u->coordinate * (size_t)r->m + (size_t)t->coordinate] = true;
                r->has_conflicts = true;
            }
        }
    }
}

bool restriction_find_conflicts(restriction *r, error *err)
{
    if (!NEW(r->conflicts, (size_t)r->m * (size_t)r->m, err))
        return false;
    for (slack_id s = slack_of_row(r->model, 0, SIDE_HIGH); s < slack_count(r->model); s++) {
        if (!r->binding[s])
            continue;
        mark_conflicts(r, s);
        if (!cancel_point((size_t)slack_length(r, s) * (size_t)slack_length(r, s), err))
            return false;
    }
    return true;
}

bool rows_have_group(const constrained_model *m)
{
    bool found = false;
    for (const whole_row *row = m->rows.items; !found && row < m->rows.items + m->rows.count;
         row++) {
        int64_t shortest = INT64_MAX;
        for (int32_t k = 0; k < row->count; k++)
            shortest = min64(shortest, abs64(row->entries[k].a));
        found = row->count > 1 && row->high - row->least < 2 * shortest;
    }
    return found;
}

bool rows_need_lifting(const constrained_model *m)
{
    return (int64_t)m->rows.count > threshold(PRICED_ROWS) || rows_have_group(m);
}

void restriction_free(restriction *r)
{
    free(r->vertices);
    free(r->coordinates);
    free(r->start);
    free(r->terms);
    free(r->binding);
    free(r->conflicts);
    *r = (restriction){0};
}
