#include "prove/sdp/records.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "prove/sdp/kernels.h"

#include <math.h>

enum { HEX_DIGITS = 4, MAX_FACTOR_ENTRIES = 4000000 };

void certificate_round_trip(const spin_model *model, double *y, cut_list *cuts)
{
    for (int32_t i = 0; i < model->graph.m; i++)
        y[i] = y[i] * model->unit / model->unit;
    for (size_t k = 0; k < cuts->count; k++)
        cuts->items[k].multiplier = cuts->items[k].multiplier * model->unit / model->unit;
}

void list_add_number(record *r, const char *key, bool first, double value)
{
    if (first)
        record_put_text(r, key, "");
    char item[1 + NUMBER_CAPACITY] = ",";
    const char *const start = item + first, *const end = number_write(item + 1, value);
    text_add_span(&r->line, (span){start, (size_t)(end - start)});
}

static record start_record(const char *kind, bound_basis basis)
{
    record r = record_start(kind);
    record_put_int(&r, "fixings", (int64_t)basis.fixings);
    if (basis.strength > 0)
        record_put_number(&r, "strength", basis.strength);
    return r;
}

static bool add_unless_cancelled(record_list *records, record r, error *err)
{
    if (!cancel_requested(0))
        return records_add(records, r, err);
    record_free(&r);
    return cancel_failure(err);
}

void cuts_put(record *r, const cut *cuts, size_t count, double unit)
{
    for (size_t k = 0; k < count; k++) {
        list_add_number(r, "cuts", k == 0, cuts[k].multiplier * unit);
        for (int32_t a = 0; a < cuts[k].size; a++) {
            const literal l = cuts[k].members[a];
            text_format(&r->line, ":%s%d", literal_sign(l) < 0 ? "-" : "", literal_vertex(l));
        }
    }
}

bool certificate_add(record_list *records, const spin_model *model, const certificate *c,
                     bound_basis basis, error *err)
{
    record r = start_record("certificate", basis);
    for (int32_t i = 0; i < model->graph.m && !cancel_requested(1); i++)
        list_add_number(&r, "y", i == 0, c->y[i] * model->unit);
    cuts_put(&r, c->cuts, c->cut_count, model->unit);
    return add_unless_cancelled(records, r, err);
}

bool list_parse_number(span word, double unit, double *value, error *err)
{
    const number_status status = number_parse(word.text, word.length, value);
    if (status != NUMBER_OK)
        return FAIL(err, "\"%.*s\" %s", SPAN_SHOWN(word), number_fault(status));
    *value /= unit;
    return fabs(*value) < MAX_MAGNITUDE || FAIL(err, "%.*s is too large", SPAN_SHOWN(word));
}

bool list_parse(const record *r, const char *key, int32_t count, double unit, double *values,
                error *err)
{
    span rest = record_find(r, key);
    rest.text = rest.length > 0 ? rest.text : NULL;
    int32_t k = 0;
    for (; k < count && rest.text != NULL; k++)
        if (!list_parse_number(span_take_until(&rest, ','), unit, &values[k], err))
            return false;
    return (k == count && rest.text == NULL) || FAIL(err, "%s must have %d numbers", key, count);
}

static bool parse_cut(span word, const spin_model *model, cut *c, error *err)
{
    span rest = word;
    if (!list_parse_number(span_take_until(&rest, ':'), model->unit, &c->multiplier, err))
        return false;
    bool valid = c->multiplier >= 0 && model->graph.m <= MAX_CUT_VERTICES;
    for (c->size = 0; valid && rest.text != NULL; c->size++) {
        const span member = span_take_until(&rest, ':');
        int64_t vertex = 0;
        valid = c->size < MAX_CUT_SIZE && number_parse_int(member.text, member.length, &vertex) &&
                abs64(vertex) < model->graph.m;
        if (valid)
            c->members[c->size] =
                (uint16_t)literal_of((int32_t)abs64(vertex), member.text[0] == '-');
    }
    const uint16_t size = c->size;
    return (valid && size % 2 == 1 && cut_normalise(c) && c->size == size) ||
           FAIL(err,
                "the cut \"%.*s\" is not a multiplier of at least 0 and 3, 5 or 7 different "
                "vertices",
                SPAN_SHOWN(word));
}

bool cuts_parse(const record *r, const spin_model *model, cut_list *cuts, error *err)
{
    for (span rest = record_find(r, "cuts"); rest.text != NULL; cuts->count++)
        if (!RESERVE(cuts->items, cuts->capacity, cuts->count + 1, err) ||
            !parse_cut(span_take_until(&rest, ','), model, &cuts->items[cuts->count], err))
            return false;
    return true;
}

bool certificate_parse(const record *r, const spin_model *model, double *y, cut_list *cuts,
                       error *err)
{
    return list_parse(r, "y", model->graph.m, model->unit, y, err) &&
           cuts_parse(r, model, cuts, err);
}

bool shift_add(record_list *records, const working_model *w, const spin_model *model,
               const double *y, bound_basis basis, error *err)
{
    record r = start_record("shift", basis);
    for (int32_t user = 0, i = 0; user < working_extent(w) && !cancel_requested(1); user++) {
        const bool is_free = i < w->n && working_origin(w, i) == user;
        list_add_number(&r, "u", user == 0, is_free ? 4 * (y[++i] * model->unit) : 0);
    }
    if (!cancel_requested(0))
        records_remove(records, "shift");
    return add_unless_cancelled(records, r, err);
}

bool shift_parse(const record *r, const working_model *w, const spin_model *model, double *y,
                 error *err)
{
    double *all = NULL;
    const bool ok = NEW(all, working_extent(w), err) &&
                    list_parse(r, "u", working_extent(w), 4 * model->unit, all, err);
    for (int32_t i = 0; ok && i < w->n; i++)
        y[i + 1] = all[working_origin(w, i)];
    free(all);
    return ok;
}

/* Vectors are those of the user's variables, so that they outlast further fixings. */
static size_t user_vertex(const working_model *w, int32_t vertex)
{
    return vertex == 0 ? 0 : (size_t)working_origin(w, vertex - 1) + 1;
}

bool factor_store(problem *p, const working_model *w, const factor *v, error *err)
{
    const size_t rank = (size_t)v->rank, entries = ((size_t)working_extent(w) + 1) * rank;
    if (rank == 0 || entries > MAX_FACTOR_ENTRIES)
        return true;
    records_remove(&p->records, "factor");
    record r = record_start("factor");
    record_put_int(&r, "rank", v->rank);
    record_put_text(&r, "rows", "");
    char *const out = text_extend(&r.line, HEX_DIGITS * entries);
    if (out != NULL)
        memset(out, '0', HEX_DIGITS * entries);
    for (int32_t i = 0; out != NULL && i < v->m; i++) {
        const double *const vector = v->vectors + (size_t)i * rank;
        char *digits = out + HEX_DIGITS * user_vertex(w, i) * rank;
        for (size_t k = 0; k < rank; k++, digits += HEX_DIGITS) {
            const uint16_t code =
                (uint16_t)(int32_t)(INT16_MAX * vector[k] + copysign(0.5, vector[k]));
            for (size_t d = 0; d < HEX_DIGITS; d++)
                digits[d] = "0123456789abcdef"[code >> (12 - 4 * d) & 15];
        }
    }
    return records_add(&p->records, r, err);
}

bool factor_load(const problem *p, const working_model *w, factor *v, error *err)
{
    const record *const r = records_last(&p->records, "factor");
    int64_t rank = 0;
    if (r == NULL || !record_int(r, "rank", &rank) || rank <= 0 || rank > MAX_RANK ||
        rank % RANK_STEP != 0)
        return true;
    const span rows = record_find(r, "rows");
    const size_t width = (size_t)rank;
    if (rows.length != HEX_DIGITS * ((size_t)working_extent(w) + 1) * width)
        return true;
    *v = (factor){w->n + 1, (int32_t)rank, NULL};
    if (!NEW(v->vectors, (size_t)v->m * width, err))
        return false;
    for (int32_t i = 0; i < v->m; i++) {
        for (size_t k = 0; k < width; k++) {
            const char *const digits = rows.text + HEX_DIGITS * (user_vertex(w, i) * width + k);
            uint32_t code = 0;
            for (size_t d = 0; d < HEX_DIGITS; d++)
                code = code << 4 | ((uint32_t)(digits[d] + (digits[d] > '9' ? 9 : 0)) & 15);
            v->vectors[(size_t)i * width + k] = (double)(int16_t)code / INT16_MAX;
        }
    }
    return true;
}
