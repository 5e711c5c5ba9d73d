/* The variables are the edges of a complete graph on the items, and each triangle has rows. The
 * triangles of one edge name the items, and all the others are then checked. */
#include "search/structure/relation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

/* With fewer items, single flips are as good. */
enum { FEWEST_ITEMS = 4 };

/* Sets of patterns of three bits, those of the pairs ij, jk and ik from the lowest on. */
enum {
    ALL_PATTERNS = 0xFF,
    ORDER_PATTERNS = ALL_PATTERNS & ~(1 << 3 | 1 << 4),
    PARTITION_PATTERNS = ALL_PATTERNS & ~(1 << 3 | 1 << 5 | 1 << 6),
};

static bool is_triangle(const structure *s, int32_t r)
{
    const whole_row *const row = &s->model->rows.items[r];
    if (row->count != 3 || !row->exact || s->kinds[r] == ROW_PRODUCT)
        return false;
    for (int32_t k = 0; k < 3; k++)
        if (s->places[row->entries[k].index].role != ROLE_FREE)
            return false;
    return true;
}

static int64_t coefficient_in(const whole_row *row, int32_t variable)
{
    for (int32_t k = 0; k < 3; k++)
        if (row->entries[k].index == variable)
            return row->entries[k].a;
    return 0;
}

/* The variable that has a triangle with these two, or -1. */
static int32_t third_variable(const structure *s, int32_t first, int32_t second)
{
    EACH_ROW_OF (e, s->model, first) {
        const whole_row *const row = &s->model->rows.items[e->index];
        if (first != second && is_triangle(s, e->index) && coefficient_in(row, second) != 0)
            return row->entries[0].index ^ row->entries[1].index ^ row->entries[2].index ^ first ^
                   second;
    }
    return -1;
}

/* The patterns of three literals that their own rows allow. With `keep`, those rows are kept. */
static int32_t allowed_patterns(structure *s, const int32_t literals[3], bool keep)
{
    int32_t allowed = ALL_PATTERNS;
    EACH_ROW_OF (e, s->model, literals[0] / 2) {
        const whole_row *const row = &s->model->rows.items[e->index];
        if (!is_triangle(s, e->index))
            continue;
        const int64_t a[3] = {e->a, coefficient_in(row, literals[1] / 2),
                              coefficient_in(row, literals[2] / 2)};
        for (int32_t pattern = 0; a[1] != 0 && a[2] != 0 && pattern < 8; pattern++) {
            int64_t activity = 0;
            for (int32_t k = 0; k < 3; k++)
                activity += a[k] * (((pattern >> k) ^ literals[k]) & 1);
            allowed &= ~((row_violation(row, activity) > 0) << pattern);
            s->kept[e->index] |= keep;
        }
    }
    return allowed;
}

/* Lists, for each item k from 1, the variable of the pair 0k. Returns the number of items. */
static int32_t name_items(const structure *s, int32_t first, int32_t *spokes)
{
    int32_t count = 2;
    spokes[1] = first;
    EACH_ROW_OF (e, s->model, first) {
        const whole_row *const row = &s->model->rows.items[e->index];
        for (int32_t k = 0; is_triangle(s, e->index) && k < 3; k++) {
            const int32_t other = row->entries[k].index;
            bool is_new = true;
            for (int32_t item = 1; item < count; item++)
                is_new &= other != spokes[item];
            is_new &= count == 2 || other != third_variable(s, first, spokes[2]);
            if (is_new && (count == 2 || third_variable(s, spokes[2], other) >= 0))
                spokes[count++] = other;
        }
    }
    return count;
}

static void triple_of(const relation *rel, int32_t i, int32_t j, int32_t k, int32_t literals[3])
{
    literals[0] = rel->literals[i * rel->size + j];
    literals[1] = rel->literals[j * rel->size + k];
    literals[2] = rel->literals[i * rel->size + k];
}

static void set_literal(relation *rel, int32_t i, int32_t j, int32_t literal)
{
    rel->literals[i * rel->size + j] = literal;
    rel->literals[j * rel->size + i] = literal ^ rel->is_order;
}

/* Chooses the signs of the pair jk and, for j = 1, of 0k, at which the triple 0jk has the patterns
 * of the relation. The first triple also chooses the sign of 01, and the kind of relation. */
static bool read_triple(structure *s, relation *rel, const int32_t *spokes, int32_t j, int32_t k)
{
    const int32_t rim = third_variable(s, spokes[j], spokes[k]);
    const int32_t choices = k == 2 ? 16 : j == 1 ? 4 : 2;
    for (int32_t choice = 0; rim >= 0 && choice < choices; choice++) {
        if (k == 2) {
            rel->is_order = choice >> 3;
            set_literal(rel, 0, 1, 2 * spokes[1] + ((choice >> 2) & 1));
        }
        if (j == 1)
            set_literal(rel, 0, k, 2 * spokes[k] + ((choice >> 1) & 1));
        set_literal(rel, j, k, 2 * rim + (choice & 1));
        int32_t literals[3];
        triple_of(rel, 0, j, k, literals);
        if (allowed_patterns(s, literals, false) ==
            (rel->is_order ? ORDER_PATTERNS : PARTITION_PATTERNS))
            return true;
    }
    return false;
}

/* Sets `holds` if every triple has the patterns of the relation. */
static bool visit_triples(structure *s, const relation *rel, bool keep, bool *holds, error *err)
{
    const int32_t wanted = rel->is_order ? ORDER_PATTERNS : PARTITION_PATTERNS;
    *holds = true;
    for (int32_t k = 2; *holds && k < rel->size; k++) {
        for (int32_t j = 1; j < k; j++) {
            if (!cancel_point((size_t)j * (size_t)rel->size, err))
                return false;
            for (int32_t i = 0; i < j; i++) {
                int32_t literals[3];
                triple_of(rel, i, j, k, literals);
                *holds &= allowed_patterns(s, literals, keep) == wanted;
            }
        }
    }
    return true;
}

/* False if a variable stands for two pairs. */
static bool note_cells(structure *s, const relation *rel)
{
    bool distinct = true;
    for (int32_t cell = 0; cell < rel->size * rel->size; cell++) {
        if (cell / rel->size >= cell % rel->size)
            continue;
        variable_place *const place = &s->places[rel->literals[cell] / 2];
        distinct &= place->cell == 0;
        place->cell = cell;
    }
    return distinct;
}

static bool read_relation(structure *s, const int32_t *spokes, relation *rel, error *err)
{
    bool holds = true;
    for (int32_t k = 2; holds && k < rel->size; k++)
        for (int32_t j = 1; holds && j < k; j++)
            holds = read_triple(s, rel, spokes, j, k);
    if (holds && !visit_triples(s, rel, false, &holds, err))
        return false;
    if (!holds || !note_cells(s, rel)) {
        rel->size = 0;
        return true;
    }
    if (!visit_triples(s, rel, true, &holds, err))
        return false;
    for (int32_t cell = 0; cell < rel->size * rel->size; cell++)
        if (cell / rel->size != cell % rel->size)
            s->places[rel->literals[cell] / 2] =
                (variable_place){ROLE_RELATION, s->relation_count, cell};
    return true;
}

/* Leaves the size at 0 unless this variable is part of a relation. */
static bool find_around(structure *s, int32_t first, relation *rel, error *err)
{
    const constrained_model *const m = s->model;
    const size_t column = m->start[first + 1] - m->start[first];
    /* With k items, a variable is in some 3k triangle rows and the model has at least k^3 / 6.
     * One that is in far more is part of something else. */
    double triangles = 0;
    EACH_ROW_OF (e, m, first)
        triangles += is_triangle(s, e->index);
    if (triangles * triangles * triangles > 27 * 6 * (double)m->rows.count)
        return true;
    int32_t *spokes = NULL;
    if (!NEW(spokes, 2 * column + 2, err))
        return false;
    const int32_t size = name_items(s, first, spokes);
    bool ok = true;
    if (size >= FEWEST_ITEMS) {
        rel->size = size;
        ok = NEW(rel->literals, size * size, err) && read_relation(s, spokes, rel, err);
    }
    free(spokes);
    return ok;
}

bool find_relations(structure *s, error *err)
{
    const row_list *const rows = &s->model->rows;
    size_t capacity = 0;
    for (size_t r = 0; r < rows->count; r++) {
        if (!is_triangle(s, (int32_t)r))
            continue;
        relation rel = {0};
        const bool ok = RESERVE(s->relations, capacity, (size_t)s->relation_count + 1, err) &&
                        find_around(s, rows->items[r].entries[0].index, &rel, err);
        if (!ok || rel.size == 0) {
            free(rel.literals);
            return ok;
        }
        s->relations[s->relation_count++] = rel;
    }
    return true;
}
