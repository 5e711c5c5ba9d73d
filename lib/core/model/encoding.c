#include "core/model/encoding.h"

#include "core/base/memory.h"

#include <inttypes.h>

void encoding_free(bit_encoding *e)
{
    for (int32_t k = 0; k < e->integer_count; k++)
        free(e->integers[k].name);
    free(e->integers);
    free(e->products);
    free(e->integer_of);
    free(e->product_of);
    free(e->own_rows);
    *e = (bit_encoding){0};
}

int32_t encoding_count_variables(const bit_encoding *e)
{
    int32_t count = e->n - e->product_count;
    for (int32_t k = 0; k < e->integer_count; k++)
        count -= e->integers[k].width - 1;
    return count;
}

int64_t integer_value(const encoded_integer *v, const uint64_t *x)
{
    int64_t value = v->base;
    for (int32_t k = 0; k < v->width; k++)
        value += (int64_t)bits_get(x, v->first + k) << k;
    return value;
}

void integer_put(const encoded_integer *v, int64_t value, uint64_t *x)
{
    assert(value >= v->base && value <= integer_reach(v));
    for (int32_t k = 0; k < v->width; k++)
        bits_put(x, v->first + k, (value - v->base) >> k & 1);
}

int64_t encoding_value(const bit_encoding *e, int32_t bit, const uint64_t *x)
{
    const encoded_integer *const v = encoding_integer(e, bit);
    return v != NULL ? integer_value(v, x) : bits_get(x, bit);
}

void encoding_complete(const bit_encoding *e, uint64_t *x)
{
    for (int32_t k = 0; k < e->product_count; k++) {
        const encoded_product *const z = &e->products[k];
        bits_put(x, z->bit, bits_get(x, z->left) && bits_get(x, z->right));
    }
}

int32_t encoding_distance(const bit_encoding *e, const uint64_t *a, const uint64_t *b)
{
    if (encoding_is_plain(e))
        return bits_distance(a, b, e->n);
    int32_t distance = 0;
    const encoded_integer *counted = NULL;
    for (size_t word = 0; word < bits_words(e->n); word++) {
        for (uint64_t rest = a[word] ^ b[word]; rest != 0; rest &= rest - 1) {
            const int32_t bit = (int32_t)(64 * word) + __builtin_ctzll(rest);
            if (bit >= e->n)
                break;
            const encoded_integer *const v = encoding_integer(e, bit);
            distance += v != NULL ? v != counted : encoding_product(e, bit) == NULL;
            counted = v;
        }
    }
    return distance;
}

record integer_record(const encoded_integer *v)
{
    record r = record_start("integer");
    record_put_text(&r, "name", v->name);
    record_put_int(&r, "base", v->base);
    if (v->upper < integer_reach(v))
        record_put_int(&r, "upper", v->upper);
    for (int32_t k = 0; k < v->width; k++)
        text_format(&r.line, "%s%d", k == 0 ? " bits=" : ",", v->first + k);
    for (int32_t k = 0; k < v->width; k++)
        text_format(&r.line, "%s%" PRId64, k == 0 ? " weights=" : ",", INT64_C(1) << k);
    return r;
}

record product_record(const encoded_product *product)
{
    record r = record_start("product");
    record_put_int(&r, "index", product->bit);
    text_format(&r.line, " factors=%d,%d", product->left, product->right);
    return r;
}
