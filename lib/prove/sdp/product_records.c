#include "prove/sdp/product_records.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/lines.h"
#include "prove/sdp/records.h"

#include <math.h>

/* The most that a product and a cut take in a record. */
enum { PRODUCT_BYTES = 48, CUT_BYTES = 72 };

/* The first letter of a slack, for a variable and for a row, by the slack's last bit. */
static const char letters[2][2] = {{'x', 'n'}, {'u', 'l'}};

bool certified_model_build(certified_model *m, const problem *p, size_t fixings, error *err)
{
    *m = (certified_model){.fixings = fixings};
    if (!constrained_build(p, 0, fixings, &m->rows, err) ||
        !spin_model_build(&m->rows.base, &m->model, err))
        return false;
    return restriction_build(&m->restriction, &m->model.graph, &m->rows, NULL, err);
}

void certified_model_free(certified_model *m)
{
    restriction_free(&m->restriction);
    graph_free(&m->model.graph);
    constrained_free(&m->rows);
}

static int32_t count_y(const certified_model *m, const row_proof *proof)
{
    return proof->termwise ? 1 : m->model.graph.m;
}

bool row_proof_fits(const row_proof *proof)
{
    const product_certificate *const c = &proof->certificate;
    return c->products.count * PRODUCT_BYTES + c->cuts.count * CUT_BYTES <
           MAX_LINE_BYTES - (1 << 20);
}

void row_proof_round_trip(const certified_model *m, row_proof *proof)
{
    product_certificate *const c = &proof->certificate;
    const double unit = m->model.unit;
    for (int32_t k = 0; k < count_y(m, proof); k++)
        c->y[k] = c->y[k] * unit / unit;
    for (size_t k = 0; k < c->products.count; k++)
        c->products.items[k].multiplier = c->products.items[k].multiplier * unit / unit;
    for (size_t k = 0; k < c->cuts.count; k++)
        c->cuts.items[k].multiplier = c->cuts.items[k].multiplier * unit / unit;
}

bool row_proof_test(certified_model *m, const row_proof *proof, double *bound, error *err)
{
    const product_certificate *const c = &proof->certificate;
    restriction *const r = &m->restriction;
    if (!proof->termwise)
        return (r->conflicts != NULL || restriction_find_conflicts(r, err)) &&
               products_test(r, c, bound, err);
    if (!products_test_termwise(r, &c->products, bound, err))
        return false;
    *bound = *bound <= c->y[0] ? c->y[0] : INFINITY;
    return true;
}

static void add_slack(record *r, const constrained_model *m, slack_id s)
{
    const int32_t row = slack_row(m, s);
    if (s == SLACK_ONE)
        text_format(&r->line, ":1");
    else
        text_format(&r->line, ":%c%d", letters[row >= 0][s & 1],
                    row >= 0 ? row : literal_vertex(s));
}

bool row_proof_add(record_list *records, const certified_model *m, const row_proof *proof,
                   error *err)
{
    const product_certificate *const c = &proof->certificate;
    const double unit = m->model.unit;
    record r = record_start("certificate");
    record_put_int(&r, "fixings", (int64_t)m->fixings);
    record_put_text(&r, "test", proof->termwise ? "terms" : "matrix");
    for (int32_t k = 0; k < count_y(m, proof); k++)
        list_add_number(&r, "y", k == 0, c->y[k] * unit);
    for (size_t k = 0; k < c->products.count; k++) {
        list_add_number(&r, "products", k == 0, c->products.items[k].multiplier * unit);
        add_slack(&r, &m->rows, c->products.items[k].first);
        add_slack(&r, &m->rows, c->products.items[k].second);
    }
    cuts_put(&r, c->cuts.items, c->cuts.count, unit);
    return records_add(records, r, err);
}

static bool parse_slack(span word, const constrained_model *m, slack_id *s)
{
    int64_t number = 0;
    *s = SLACK_ONE;
    if (word.text == NULL || word.length < 2 ||
        !number_parse_int(word.text + 1, word.length - 1, &number))
        return word.text != NULL && span_is(word, "1");
    for (int32_t side = 0; side < 2; side++) {
        if (word.text[0] == letters[0][side] && number >= 1 && number <= m->base.n)
            *s = literal_of((int32_t)number, side);
        if (word.text[0] == letters[1][side] && number >= 0 && (size_t)number < m->rows.count)
            *s = slack_of_row(m, (size_t)number, (row_side)side);
    }
    return *s != SLACK_ONE;
}

static bool parse_product(span word, const certified_model *m, product_list *products, error *err)
{
    span rest = word;
    slack_product p;
    if (!list_parse_number(span_take_until(&rest, ':'), m->model.unit, &p.multiplier, err))
        return false;
    const bool two = rest.text != NULL &&
                     parse_slack(span_take_until(&rest, ':'), &m->rows, &p.first) &&
                     parse_slack(rest, &m->rows, &p.second);
    if (!two)
        return FAIL(err, "the product \"%.*s\" is not a multiplier and two slacks of this model",
                    SPAN_SHOWN(word));
    return products_add(products, p, err);
}

bool row_proof_parse(const record *r, const certified_model *m, row_proof *proof, error *err)
{
    product_certificate *const c = &proof->certificate;
    proof->termwise = record_has(r, "test", "terms");
    if (!proof->termwise && !record_has(r, "test", "matrix"))
        return FAIL(err, "its test must be matrix or terms");
    if (!proof->termwise && m->model.graph.m > MAX_CUT_VERTICES)
        return FAIL(err, "a matrix may have at most %d vertices", MAX_CUT_VERTICES);
    if (!NEW(c->y, count_y(m, proof), err) ||
        !list_parse(r, "y", count_y(m, proof), m->model.unit, c->y, err))
        return false;
    for (span rest = record_find(r, "products"); rest.text != NULL;)
        if (!parse_product(span_take_until(&rest, ','), m, &c->products, err))
            return false;
    return proof->termwise || cuts_parse(r, &m->model, &c->cuts, err);
}
