#include "search/structure/structure.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/structure/permutations.h"
#include "search/structure/products.h"
#include "search/structure/relation.h"

static row_kind kind_of(const whole_row *row)
{
    if (row->count == 0 || !row->exact)
        return ROW_WEIGHTED;
    const int64_t a = row->entries[0].a;
    for (int32_t k = 1; k < row->count; k++)
        if (row->entries[k].a != a)
            return ROW_WEIGHTED;
    const int64_t fewest = (a > 0 ? row->low : row->high) / a;
    const int64_t most = (a > 0 ? row->high : row->low) / a;
    if (most != 1 || fewest > most)
        return ROW_CARDINALITY;
    return fewest == 1 ? ROW_ONE_HOT : ROW_CONFLICT;
}

bool has_logical_rows(const constrained_model *m)
{
    enum { LOGICAL_ONE_IN = 8 };
    size_t logical = 0;
    for (size_t r = 0; r < m->rows.count; r++) {
        const row_kind kind = kind_of(&m->rows.items[r]);
        logical += kind == ROW_ONE_HOT || kind == ROW_CONFLICT || m->rows.items[r].count <= 3;
    }
    return LOGICAL_ONE_IN * logical > m->rows.count;
}

static bool is_unclaimed(const structure *s, const whole_row *row)
{
    for (int32_t k = 0; k < row->count; k++)
        if (s->places[row->entries[k].index].role != ROLE_FREE)
            return false;
    return true;
}

static void find_groups(structure *s)
{
    const row_list *const rows = &s->model->rows;
    for (size_t r = 0; r < rows->count; r++) {
        const whole_row *const row = &rows->items[r];
        if (s->kinds[r] != ROW_ONE_HOT || !is_unclaimed(s, row))
            continue;
        for (int32_t k = 0; k < row->count; k++)
            s->places[row->entries[k].index] = (variable_place){ROLE_GROUP, s->group_count, 0};
        s->groups[s->group_count++] = (int32_t)r;
        s->kept[r] = true;
    }
}

bool structure_describe(const constrained_model *m, structure *s, error *err)
{
    const size_t rows = m->rows.count;
    *s = (structure){.model = m};
    if (!NEW(s->kinds, rows, err) || !NEW(s->kept, rows, err) || !NEW(s->groups, rows, err) ||
        !NEW(s->places, m->base.n, err))
        return false;
    for (size_t r = 0; r < rows; r++) {
        if (!cancel_point((size_t)m->rows.items[r].count, err))
            return false;
        s->kinds[r] = kind_of(&m->rows.items[r]);
    }
    if (!find_products(s, err) || !find_permutations(s, err))
        return false;
    find_groups(s);
    if (!find_relations(s, err))
        return false;
    for (size_t r = 0; r < rows; r++) {
        s->counts[s->kinds[r]]++;
        s->kept_count += s->kept[r];
    }
    return true;
}

void structure_free(structure *s)
{
    for (int32_t k = 0; k < s->permutation_count; k++) {
        free(s->permutations[k].cells);
        free(s->permutations[k].rows);
    }
    free(s->permutations);
    free(s->kinds);
    free(s->places);
    free(s->groups);
    for (int32_t k = 0; k < s->relation_count; k++)
        free(s->relations[k].literals);
    free(s->relations);
    free(s->products);
    free(s->kept);
    *s = (structure){0};
}
