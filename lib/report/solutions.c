/* The table of the best solutions, and the best one in the user's names. */
#include "report/page.h"

#include "base/memory.h"

enum { SHOWN_BITS = 48, SHOWN_NAMES = 40, SHOWN_ROWS = 5 };

/* Feasible solutions come first, each kind in the order of its values. The caller frees it. */
static size_t *rank(const problem *p, const solution_list *list, error *err)
{
    const size_t count = list->points.count;
    appraisal stated = {.points = &list->points};
    size_t *by_value = NULL, *order = NULL;
    if (NEW(stated.values, count, err)) {
        for (size_t k = 0; k < count; k++)
            stated.values[k] = list->items[k].value;
        by_value = appraisal_order(p, &stated, err);
    }
    if (by_value != NULL && NEW(order, count, err)) {
        size_t next = 0;
        for (int32_t feasible = 1; feasible >= 0; feasible--)
            for (size_t k = 0; k < count; k++)
                if (list->items[by_value[k]].feasible == feasible)
                    order[next++] = by_value[k];
    }
    free(stated.values);
    free(by_value);
    return order;
}

static void add_broken_rows(const problem *p, const uint64_t *x, text *out)
{
    size_t broken = 0;
    for (size_t k = 0; k < p->constraint_count; k++) {
        if (!constraint_holds(&p->constraints[k], x) && broken++ < SHOWN_ROWS) {
            text_add(out, broken == 1 ? "  infeasible: breaks " : ", ");
            page_text(out, span_of(p->constraints[k].name));
        }
    }
    if (broken > SHOWN_ROWS)
        text_format(out, " and %zu more", broken - SHOWN_ROWS);
}

static span shown_value(const record *r)
{
    const span all = record_find(r, "values");
    return all.text != NULL ? all : record_find(r, "value");
}

static void add_row(const problem *p, const record *r, const uint64_t *x, size_t width, text *out)
{
    page_label(out, "");
    text_format(out, "%*s", (int)(width - shown_value(r).length), "");
    page_text(out, shown_value(r));
    text_add(out, "  ");
    for (int32_t i = 0; i < p->n && i < SHOWN_BITS; i++)
        text_format(out, "%c", (p->domain == DOMAIN_SPIN ? "-+" : "01")[bits_get(x, i)]);
    text_add(out, p->n > SHOWN_BITS ? "..." : "");
    if (record_has(r, "met", "no"))
        text_add(out, "  compromise");
    add_broken_rows(p, x, out);
    text_add(out, "\n");
}

static void add_names(const problem *p, const uint64_t *x, text *out)
{
    size_t on = 0, named = 0;
    for (int32_t i = 0; i < p->n; i++)
        on += bits_get(x, i);
    page_label(out, p->domain == DOMAIN_SPIN ? "Spin +1" : "Chosen");
    text_format(out, "%zu of %d in the best solution", on, p->n);
    for (size_t k = 0; k < p->variables.count && named < SHOWN_NAMES; k++) {
        const record *const variable = &p->variables.items[k];
        int64_t index = 0;
        if (record_int(variable, "index", &index) && bits_get(x, (int32_t)index) &&
            record_find(variable, "name").text != NULL) {
            text_add(out, named++ == 0 ? ": " : ", ");
            page_field(out, variable, "name");
        }
    }
    if (named > 0 && named < on)
        text_format(out, " and %zu more", on - named);
    text_add(out, "\n");
}

bool page_solutions(const problem *p, const solution_list *list, size_t top, text *out, error *err)
{
    const size_t count = list->points.count, shown = top < count ? top : count;
    if (count == 0)
        return true;
    size_t *const order = rank(p, list, err);
    if (order == NULL)
        return false;
    add_names(p, points_at(&list->points, order[0]), out);
    page_label(out, "Solutions");
    text_format(out, "%zu", count);
    if (shown > 0 && shown < count)
        text_format(out, ", of which the best %zu:", shown);
    text_add(out, "\n");
    size_t width = 0;
    for (size_t k = 0; k < shown; k++) {
        const size_t length = shown_value(&p->records.items[list->items[order[k]].record]).length;
        width = length > width ? length : width;
    }
    for (size_t k = 0; k < shown; k++)
        add_row(p, &p->records.items[list->items[order[k]].record],
                points_at(&list->points, order[k]), width, out);
    free(order);
    return true;
}
