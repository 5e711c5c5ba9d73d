/* A product bit z of x and y has Rosenberg's penalty, w (3z - 2xz - 2yz + xy). */
#include "search/structure/recover_stages.h"

#include "core/base/cancel.h"

#include <math.h>

/* How far the objective may move a term of the penalty, as a fraction of the weight. */
#define NOISE 0.4

/* The places of z's three most negative pairs, or SIZE_MAX. */
static void find_most_negative(const residual *r, int32_t z, size_t places[3])
{
    places[0] = places[1] = places[2] = SIZE_MAX;
    for (size_t k = r->start[z]; k < r->start[z + 1]; k++) {
        size_t moving = k;
        for (int32_t m = 0; m < 3 && r->value[k] < 0 && moving != SIZE_MAX; m++) {
            if (places[m] == SIZE_MAX || r->value[moving] < r->value[places[m]]) {
                const size_t displaced = places[m];
                places[m] = moving;
                moving = displaced;
            }
        }
    }
}

static bool try_product(residual *r, int32_t z, error *err)
{
    size_t places[3];
    find_most_negative(r, z, places);
    if (places[1] == SIZE_MAX)
        return true;
    const int32_t x = r->column[places[0]], y = r->column[places[1]];
    const double half = -r->value[places[1]] / 2, weight = r->whole ? floor(half) : half;
    /* A third such pair makes z a factor as well. Its own product must be taken out first. */
    const bool alone = places[2] == SIZE_MAX || -r->value[places[2]] < weight;
    if (!alone || weight <= 0 || fabs(r->value[places[0]] + 2 * weight) > NOISE * weight ||
        fabs(r->linear[z] - 3 * weight) > 2 * NOISE * weight ||
        residual_pair(r, x, y) < (1 - NOISE) * weight)
        return true;
    const row_entry entries[] = {{x, 1}, {y, 1}, {z, 1}};
    const recovered_penalty p = {.kind = RECOVERED_PRODUCT, .weight = weight, .count = 3};
    return residual_outweighs(r, entries, 3, weight) || residual_take(r, p, entries, err);
}

bool take_products(residual *r, error *err)
{
    /* Each round takes at least one level of products of products. */
    enum { MOST_ROUNDS = 16 };
    for (int32_t round = 0; round < MOST_ROUNDS; round++) {
        const size_t before = r->found.count;
        for (int32_t z = 0; z < r->n; z++) {
            if (r->linear[z] <= 0)
                continue;
            if (!cancel_point(r->start[z + 1] - r->start[z], err) || !try_product(r, z, err))
                return false;
        }
        if (r->found.count == before)
            break;
    }
    return true;
}
