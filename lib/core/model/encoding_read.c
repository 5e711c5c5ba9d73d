/* From integer and product records to an encoding. A record is believed only if the problem has the
 * rows that make it true. */
#include "core/model/encoding.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

#define NO_ROW SIZE_MAX

/* Takes a whole number off the front of a list with commas. */
static bool take_int(span *list, int64_t *value)
{
    if (list->text == NULL)
        return false;
    const span item = span_take_until(list, ',');
    return number_parse_int(item.text, item.length, value);
}

static bool parse_bits(const record *r, int32_t n, encoded_integer *v)
{
    span bits = record_find(r, "bits"), weights = record_find(r, "weights");
    while (bits.text != NULL && v->width < MAX_INTEGER_BITS) {
        int64_t bit = 0, weight = 0;
        if (!take_int(&bits, &bit) || !take_int(&weights, &weight) || bit < 0 || bit >= n)
            return false;
        if (v->width == 0)
            v->first = (int32_t)bit;
        if (bit != v->first + v->width || weight != INT64_C(1) << v->width)
            return false;
        v->width++;
    }
    return v->width > 0 && bits.text == NULL && weights.text == NULL;
}

static bool parse_limits(const record *r, encoded_integer *v)
{
    if (!record_int(r, "base", &v->base) || !(fabs((double)v->base) < EXACT_LIMIT))
        return false;
    v->upper = integer_reach(v);
    if (record_find(r, "upper").text != NULL && !record_int(r, "upper", &v->upper))
        return false;
    return v->upper >= v->base && v->upper <= integer_reach(v);
}

static bool add_integer(const problem *p, const record *r, bit_encoding *e, error *err)
{
    encoded_integer v = {0};
    if (!parse_bits(r, p->n, &v))
        return FAIL_IN(p, r, err,
                       "an integer needs up to %d consecutive bits of the problem, with the "
                       "weights 1, 2, 4 and so on",
                       MAX_INTEGER_BITS);
    if (!parse_limits(r, &v))
        return FAIL_IN(p, r, err,
                       "an integer needs a whole base below 2^53, and an upper bound that its bits "
                       "can spell");
    const encoded_integer *const last =
        e->integer_count > 0 ? &e->integers[e->integer_count - 1] : NULL;
    if (last != NULL && v.first < last->first + last->width)
        return FAIL_IN(p, r, err, "integers must be in the order of their bits, and share none");
    text name = {0};
    record_decode(record_find(r, "name"), &name);
    v.name = name.data;
    for (int32_t k = 0; k < v.width; k++)
        e->integer_of[v.first + k] = e->integer_count;
    e->integers[e->integer_count++] = v;
    return text_check(&name, err) &&
           (name.length > 0 || FAIL_IN(p, r, err, "an integer needs a name"));
}

static bool add_product(const problem *p, const record *r, bit_encoding *e, error *err)
{
    span factors = record_find(r, "factors");
    int64_t bit = -1, left = -1, right = -1;
    record_int(r, "index", &bit);
    const bool two =
        take_int(&factors, &left) && take_int(&factors, &right) && factors.text == NULL;
    if (!two || left < 0 || left >= right || right >= bit || bit >= p->n)
        return FAIL_IN(p, r, err, "a product needs two factors, in order and below its own index");
    if (e->product_count > 0 && bit <= e->products[e->product_count - 1].bit)
        return FAIL_IN(p, r, err, "products must be in the order of their bits, each once");
    if (e->integer_of[bit] != NOT_ENCODED)
        return FAIL_IN(p, r, err, "the product's bit belongs to an integer");
    e->product_of[bit] = e->product_count;
    e->products[e->product_count++] =
        (encoded_product){(int32_t)bit, (int32_t)left, (int32_t)right, {NO_ROW, NO_ROW, NO_ROW}};
    return true;
}

static bool is_entry(const constraint *c, size_t k, int32_t bit, double value)
{
    return c->row.terms[k].i == bit && c->row.terms[k].value == value;
}

/* Which of the product's three rows the constraint is, or -1. Its last term is the product's. */
static int32_t match_product(const constraint *c, const encoded_product *z)
{
    if (c->row.count == 2 && c->upper == 0 && is_entry(c, 1, z->bit, 1))
        return is_entry(c, 0, z->left, -1) ? 0 : is_entry(c, 0, z->right, -1) ? 1 : -1;
    const bool third = c->row.count == 3 && c->upper == 1 && is_entry(c, 0, z->left, 1) &&
                       is_entry(c, 1, z->right, 1) && is_entry(c, 2, z->bit, -1);
    return third ? 2 : -1;
}

static bool match_integer(const constraint *c, const encoded_integer *v)
{
    bool same = v->upper < integer_reach(v) && c->row.count == (size_t)v->width &&
                c->upper == (double)(v->upper - v->base);
    for (int32_t k = 0; same && k < v->width; k++)
        same = is_entry(c, (size_t)k, v->first + k, ldexp(1, k));
    return same;
}

/* The user may have written the same row, and the encoding's own come last. */
static void find_rows(const problem *p, bit_encoding *e, bool *bounded)
{
    for (size_t k = p->constraint_count; k-- > 0;) {
        const constraint *const c = &p->constraints[k];
        if (c->row.count == 0 || c->lower != -INFINITY)
            continue;
        const int32_t last = c->row.terms[c->row.count - 1].i;
        const int32_t integer = e->integer_of[last], product = e->product_of[last];
        if (integer != NOT_ENCODED && !bounded[integer] && match_integer(c, &e->integers[integer]))
            e->own_rows[k] = bounded[integer] = true;
        const int32_t which = product != NOT_ENCODED ? match_product(c, &e->products[product]) : -1;
        if (which >= 0 && e->products[product].rows[which] == NO_ROW) {
            e->products[product].rows[which] = k;
            e->own_rows[k] = true;
        }
    }
}

static bool check_rows(const problem *p, const bit_encoding *e, const bool *bounded, error *err)
{
    int32_t integer = 0, product = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "integer")) {
            const encoded_integer *const v = &e->integers[integer];
            if (v->upper < integer_reach(v) && !bounded[integer])
                return FAIL_IN(p, r, err, "no constraint holds the integer to its upper bound");
            integer++;
        } else if (record_is(r, "product")) {
            const size_t *const rows = e->products[product++].rows;
            if (rows[0] == NO_ROW || rows[1] == NO_ROW || rows[2] == NO_ROW)
                return FAIL_IN(p, r, err,
                               "the product z of x and y needs the constraints z - x <= 0, "
                               "z - y <= 0 and x + y - z <= 1");
        }
    }
    return true;
}

static bool add_all(const problem *p, bit_encoding *e, error *err)
{
    for (int32_t i = 0; i < p->n; i++)
        e->integer_of[i] = e->product_of[i] = NOT_ENCODED;
    const record *const end = p->records.items + p->records.count;
    for (const record *r = p->records.items; r < end; r++)
        if (record_is(r, "integer") && !add_integer(p, r, e, err))
            return false;
    for (const record *r = p->records.items; r < end; r++)
        if (record_is(r, "product") && !add_product(p, r, e, err))
            return false;
    return true;
}

bool encoding_read(const problem *p, bit_encoding *e, error *err)
{
    *e = (bit_encoding){.n = p->n};
    const size_t integers = records_count(&p->records, "integer");
    const size_t products = records_count(&p->records, "product");
    if (integers + products == 0)
        return true;
    if (!NEW(e->integers, integers, err) || !NEW(e->products, products, err) ||
        !NEW(e->integer_of, p->n, err) || !NEW(e->product_of, p->n, err) ||
        !NEW(e->own_rows, p->constraint_count, err))
        return false;
    bool *bounded = NULL;
    if (!add_all(p, e, err) || !NEW(bounded, integers, err))
        return false;
    find_rows(p, e, bounded);
    const bool ok = check_rows(p, e, bounded, err);
    free(bounded);
    return ok;
}
