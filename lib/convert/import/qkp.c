/* Billionnet and Soutif's knapsacks: a name, n, the profits, the upper triangle of the pairs'
 * profits, 0, the capacity and the weights. */
#include "convert/import/import.h"
#include "convert/import/scanner.h"

#include "core/base/number.h"

static bool read_title(scanner *s, imported_model *model, error *err)
{
    if (!scan_advance(s, err))
        return false;
    int64_t n = 0;
    if (scan_at_end(s) || number_parse_int(s->rest.text, s->rest.length, &n))
        return true;
    text_add_span(&model->title, s->rest);
    s->rest = span_of("");
    return text_check(&model->title, err);
}

static bool read_term(scanner *s, const char *what, form *f, int32_t i, int32_t j, error *err)
{
    double value = 0;
    return scan_number(s, what, &value, err) && (value == 0 || form_add(f, i, j, value, err));
}

static bool read_profits(scanner *s, imported_model *model, error *err)
{
    int64_t n = 0;
    if (!scan_int(s, "the number of items", 0, MAX_VARIABLES, &n, err))
        return false;
    model->n = (int32_t)n;
    model->largest_line = s->in->number;
    for (int32_t i = 0; i < n; i++)
        if (!read_term(s, "the profit of an item", &model->function, i, i, err))
            return false;
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = i + 1; j < n; j++)
            if (!read_term(s, "the profit of a pair", &model->function, i, j, err))
                return false;
    return true;
}

static bool read_capacity(scanner *s, imported_model *model, error *err)
{
    int64_t type = 0;
    if (!scan_int(s, "the type of the constraint", 0, 0, &type, err))
        return false;
    imported_row *const row = imported_add_row(model, s->in, span_of("capacity"), err);
    if (row == NULL || !scan_number(s, "the capacity", &row->upper, err))
        return false;
    for (int32_t i = 0; i < model->n; i++)
        if (!read_term(s, "a weight", &row->sum, i, i, err))
            return false;
    return true;
}

/* Free text may follow, but a number means that the counts are off. */
static bool skip_trailer(scanner *s, error *err)
{
    if (!scan_advance(s, err))
        return false;
    if (!scan_at_end(s) && (is_numeral(s->rest.text[0]) || s->rest.text[0] == '-'))
        return FAIL_HERE(s->in, err,
                         "found \"%.*s\" after the last weight; check the number of items",
                         SPAN_SHOWN(s->rest));
    while (!scan_at_end(s))
        if (!lines_next(s->in, &s->rest, err))
            return false;
    return true;
}

bool read_qkp(import *job, error *err)
{
    scanner s = scanner_start(job, "#");
    s.free_flow = true;
    s.title_lines = 0;
    imported_model model = {.sense = SENSE_MAX};
    bool ok = read_title(&s, &model, err);
    ok = ok && read_profits(&s, &model, err);
    ok = ok && read_capacity(&s, &model, err);
    ok = ok && skip_trailer(&s, err);
    ok = ok && import_deliver(job, &model, err);
    imported_free(&model);
    return ok;
}
