/* Finds a view's shape, and labels its groups and permutations. */
#include "front/report/view.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "front/report/stems.h"

/* A few terms of a tiny model take the shape of a penalty by chance. */
enum { LEAST_RECOVERED = 8 };

static bool is_same_row(const constraint *a, const constraint *b)
{
    bool same = a->row.count == b->row.count && a->lower == b->lower && a->upper == b->upper;
    for (size_t k = 0; same && k < a->row.count; k++)
        same = a->row.terms[k].i == b->row.terms[k].i &&
               a->row.terms[k].value == b->row.terms[k].value;
    return same;
}

/* The model has the problem's constraints in their order, less those that no point breaks. */
static bool name_rows(const problem *p, solution_shape *s, error *err)
{
    if (!NEW(s->row_names, s->stated.rows.count, err))
        return false;
    for (size_t k = 0, row = 0; k < p->constraint_count && row < s->stated.rows.count; k++)
        if (is_same_row(&p->constraints[k], &s->stated.constraints[row]))
            s->row_names[row++] = p->constraints[k].name;
    return true;
}

static bool find_model(const problem *p, solution_shape *s, error *err)
{
    if (p->constraint_count > 0) {
        if (!constrained_build(p, 0, NO_FIXINGS, &s->stated, err))
            return false;
        if (s->stated.impossible == NULL && s->stated.rows.count > 0)
            s->model = &s->stated;
        return s->model == NULL || name_rows(p, s, err);
    }
    if (p->n < LEAST_RECOVERED)
        return true;
    if (!recover(&p->objectives[0].function, p->n, p->objectives[0].sense, &s->recovered, err))
        return false;
    if (recovered_any(&s->recovered))
        s->model = &s->recovered.model;
    return true;
}

static const whole_row *row_at(const solution_shape *s, int32_t row)
{
    return &s->model->rows.items[row];
}

static const char *name_at(const solution_shape *s, int32_t row)
{
    return s->row_names != NULL ? s->row_names[row] : NULL;
}

/* The bits of an integer and the products are no options of the user's. */
static bool has_plain_variables(const problem_view *v, int32_t row)
{
    const whole_row *const r = row_at(&v->shape, row);
    for (int32_t k = 0; k < r->count; k++) {
        const int32_t bit = shape_origin(&v->shape, r->entries[k].index);
        if (encoding_integer(&v->encoding, bit) != NULL ||
            encoding_product(&v->encoding, bit) != NULL)
            return false;
    }
    return true;
}

static void name_member(text *name, const problem_view *v, const whole_row *row, int32_t k)
{
    name->length = 0;
    say_variable(name, v, (size_t)shape_origin(&v->shape, row->entries[k].index));
}

/* Leaves the name of the row's first variable in `first`. */
static name_stem stem_of_row(const problem_view *v, const whole_row *row, text *first)
{
    text name = {0};
    name_member(first, v, row, 0);
    name_stem stem = stem_start(text_span(first));
    for (int32_t k = 1; k < row->count; k++) {
        name_member(&name, v, row, k);
        stem_narrow(&stem, text_span(first), text_span(&name));
    }
    first->failed |= name.failed;
    text_free(&name);
    return stem;
}

static void add_group(problem_view *v, int32_t row)
{
    solution_shape *const s = &v->shape;
    shape_group *const g = &s->groups[s->group_count++];
    text first = {0};
    g->row = row_at(s, row);
    const name_stem stem = stem_of_row(v, g->row, &first);
    const span words = stem_last_word(stem, text_span(&first));
    if (name_at(s, row) != NULL)
        say_text(&g->label, span_of(name_at(s, row)));
    else
        text_format(&g->label, "group %zu", s->group_count - s->place_count);
    if (words.length > 1 &&
        memmem(text_span(&g->label).text, g->label.length, words.text, words.length) != NULL)
        g->stem = stem.prefix;
    g->label.failed |= first.failed;
    text_free(&first);
    for (int32_t k = 0; k < g->row->count; k++)
        s->item_of[shape_origin(s, g->row->entries[k].index)] = NO_ITEM;
}

/* An item or a place of a permutation. */
typedef struct {
    int32_t row;
    int64_t rank; /* in the user's file */
    text label;
} line;

/* Labels each line with the part of the names that tells it from the others of its family, as
 * "city3" in city3_position7. `lines` has the items and then the places. False if the names of a
 * line disagree, or if two lines would share a label. */
static bool label_by_variables(const problem_view *v, const permutation *p, line *lines)
{
    text name = {0};
    bool agree = v->names != NULL;
    for (int32_t k = 0; agree && k < 2 * p->size; k++) {
        const whole_row *const row = row_at(&v->shape, lines[k].row);
        const name_stem stem = stem_of_row(v, row, &name);
        agree = stem.prefix + stem.suffix > 0;
        for (int32_t at = 0; agree && at < row->count; at++) {
            const int32_t cell = v->shape.structure.places[row->entries[at].index].cell;
            text *const label =
                &lines[k < p->size ? p->size + cell % p->size : cell / p->size].label;
            name_member(&name, v, row, at);
            const span own = stem_remove(stem, text_span(&name));
            if (label->length == 0)
                text_add_span(label, own);
            agree = own.length > 0 && span_equal(text_span(label), own);
        }
    }
    lines[0].label.failed |= name.failed;
    text_free(&name);
    return agree;
}

static int by_rank(const void *left, const void *right)
{
    return ORDER(((const line *)left)->rank, ((const line *)right)->rank);
}

static int by_number(const void *left, const void *right)
{
    return strverscmp(text_span(&((const line *)left)->label).text,
                      text_span(&((const line *)right)->label).text);
}

/* Sorts a family, labels it if the variables did not, and returns whether it is numbered. */
static bool arrange(const solution_shape *s, line *family, int32_t size, bool labelled)
{
    qsort(family, (size_t)size, sizeof *family, by_rank);
    bool numbered = true;
    for (int32_t k = 0; k < size; k++) {
        text *const label = &family[k].label;
        label->length = labelled ? label->length : 0;
        if (!labelled && name_at(s, family[k].row) != NULL)
            say_text(label, span_of(name_at(s, family[k].row)));
        else if (!labelled)
            text_format(label, "%d", k + 1);
        numbered &= differ_only_in_digits(text_span(&family[0].label), text_span(label));
    }
    if (numbered)
        qsort(family, (size_t)size, sizeof *family, by_number);
    return numbered;
}

/* Takes the labels over. */
static void add_lines(solution_shape *s, line *items, line *places, shape_permutation p)
{
    for (size_t k = 0; k < p.size; k++) {
        const whole_row *const item = row_at(s, items[k].row);
        for (int32_t at = 0; at < item->count; at++)
            s->item_of[shape_origin(s, item->entries[at].index)] = (int32_t)(p.first + k);
        s->items[p.first + k] = items[k].label;
        shape_group *const g = &s->groups[p.first + k];
        g->row = row_at(s, places[k].row);
        const span label = text_span(&places[k].label);
        const bool bare = strspn(label.text, "0123456789") == label.length;
        text_format(&g->label, "%s%s", bare ? "place " : "", label.text);
        g->label.failed |= places[k].label.failed;
        text_free(&places[k].label);
    }
    s->permutations[s->permutation_count++] = p;
    s->group_count = s->place_count = p.first + p.size;
}

static bool add_permutation(problem_view *v, const permutation *p, error *err)
{
    solution_shape *const s = &v->shape;
    for (int32_t k = 0; k < p->size; k++)
        if (!has_plain_variables(v, p->rows[k]))
            return true;
    line *lines = NULL;
    if (!NEW(lines, 2 * p->size, err))
        return false;
    for (int32_t k = 0; k < 2 * p->size; k++) {
        const whole_row *const row = row_at(s, p->rows[k]);
        /* Of two recovered lines that start alike, the more compact is the item, as in x[i][j]. */
        const int64_t by_variables =
            (int64_t)row->entries[0].index * s->model->base.n + row->entries[row->count - 1].index;
        lines[k] = (line){p->rows[k], s->row_names != NULL ? p->rows[k] : by_variables, {0}};
    }
    const bool labelled = label_by_variables(v, p, lines);
    line *const first = lines, *const second = lines + p->size;
    const bool first_numbered = arrange(s, first, p->size, labelled);
    const bool second_numbered = arrange(s, second, p->size, labelled);
    const bool swap =
        first_numbered != second_numbered ? first_numbered : second->rank < first->rank;
    add_lines(
        s, swap ? second : first, swap ? first : second,
        (shape_permutation){s->place_count, (size_t)p->size, first_numbered || second_numbered});
    free(lines);
    return true;
}

static bool add_groups(problem_view *v, error *err)
{
    solution_shape *const s = &v->shape;
    const structure *const found = &s->structure;
    const size_t most = found->counts[ROW_ONE_HOT];
    if (!NEW(s->permutations, found->permutation_count, err) || !NEW(s->groups, most, err) ||
        !NEW(s->items, most, err) || !NEW(s->item_of, v->problem->n, err))
        return false;
    for (int32_t bit = 0; bit < v->problem->n; bit++)
        s->item_of[bit] = NOT_GROUPED;
    for (int32_t k = 0; k < found->permutation_count; k++)
        if (!add_permutation(v, &found->permutations[k], err))
            return false;
    for (int32_t k = 0; k < found->group_count; k++)
        if (row_at(s, found->groups[k])->count > 1 && has_plain_variables(v, found->groups[k]))
            add_group(v, found->groups[k]);
    for (size_t k = 0; k < s->group_count; k++)
        if (!text_check(&s->groups[k].label, err) || !text_check(&s->items[k], err))
            return false;
    return true;
}

bool view_find_shape(problem_view *v, error *err)
{
    solution_shape *const s = &v->shape;
    if (!find_model(v->problem, s, err))
        return false;
    if (s->model == NULL)
        return true;
    if (!structure_describe(s->model, &s->structure, err))
        return false;
    return s->structure.counts[ROW_ONE_HOT] == 0 || add_groups(v, err);
}
