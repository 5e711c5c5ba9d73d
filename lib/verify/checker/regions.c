#include "verify/checker/regions.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "verify/checker/leaves.h"

enum { MOST_SCOPE = 25, MOST_REGION_SHIFT = 40 };

/* For the sizes of a region's weights together, so that its tables fit in 64 bits. */
#define MOST_WEIGHT ((wide)1 << 62)

/* The most that some eliminated vertices add, for each choice of the spins in its scope. Bit k of
 * an index is set if member scope[k] is -1. */
typedef struct table {
    int32_t scope[MOST_SCOPE], width; /* in increasing order */
    int64_t *values;
    struct table *next;
} table;

/* Its members are numbered in their order, from vertex 0. Starts zeroed. */
typedef struct {
    int32_t count;
    cell_list weights; /* i is the later member */
    table **waiting;   /* for each member, the tables in whose scope it is the last */
    int64_t maximum;
} region;

static void tables_free(table *t)
{
    while (t != NULL) {
        table *const next = t->next;
        free(t->values);
        free(t);
        t = next;
    }
}

static int32_t bit_of(const table *t, int32_t member)
{
    int32_t k = 0;
    while (k < t->width && t->scope[k] < member)
        k++;
    return k;
}

static bool widen(table *t, int32_t member, error *err)
{
    const int32_t k = bit_of(t, member);
    if (member == 0 || (k < t->width && t->scope[k] == member))
        return true;
    if (t->width == MOST_SCOPE)
        return FAIL(err, "a vertex of a region is eliminated with over %d neighbours", MOST_SCOPE);
    memmove(t->scope + k + 1, t->scope + k, (size_t)(t->width++ - k) * sizeof *t->scope);
    t->scope[k] = member;
    return true;
}

/* From what each set bit adds to a sum, to what the sum gains when counting up sets that bit. */
static void count_up(int64_t *amounts, int32_t width)
{
    int64_t lower = 0;
    for (int32_t k = 0; k < width; k++) {
        const int64_t own = amounts[k];
        amounts[k] -= lower;
        lower += own;
    }
}

/* Sets t->values for member v at 1, and `down` for it at -1. */
static void fill(const region *r, int32_t v, table *t, int64_t *down)
{
    const size_t size = (size_t)1 << t->width;
    int64_t steps[MOST_SCOPE + 1] = {0}, field = 0;
    EACH_CELL_OF (c, &r->weights, v) {
        field += (int64_t)c->weight;
        if (c->j != 0)
            steps[bit_of(t, c->j)] = -2 * (int64_t)c->weight;
    }
    count_up(steps, t->width);
    for (size_t x = 0; x < size; field += steps[__builtin_ctzll(++x)]) {
        t->values[x] = field;
        down[x] = -field;
    }
    for (const table *child = r->waiting[v]; child != NULL; child = child->next) {
        const int64_t top = INT64_C(1) << (child->width - 1);
        memset(steps, 0, sizeof steps);
        for (int32_t k = 0; k < child->width - 1; k++)
            steps[bit_of(t, child->scope[k])] = INT64_C(1) << k;
        count_up(steps, t->width);
        int64_t index = 0;
        for (size_t x = 0; x < size; index += steps[__builtin_ctzll(++x)]) {
            t->values[x] += child->values[index];
            down[x] += child->values[index + top];
        }
    }
}

static bool eliminate(region *r, int32_t v, error *err)
{
    table *t = NULL;
    int64_t *down = NULL;
    if (!NEW(t, 1, err))
        return false;
    bool ok = true;
    EACH_CELL_OF (c, &r->weights, v)
        ok = ok && widen(t, c->j, err);
    for (const table *child = r->waiting[v]; child != NULL; child = child->next)
        for (int32_t k = 0; k < child->width - 1; k++)
            ok = ok && widen(t, child->scope[k], err);
    const size_t size = (size_t)1 << t->width;
    ok = ok && cancel_point(size, err) && NEW(t->values, size, err) && NEW(down, size, err);
    if (ok) {
        fill(r, v, t, down);
        for (size_t x = 0; x < size; x++)
            t->values[x] = max64(t->values[x], down[x]);
        r->maximum += t->width == 0 ? t->values[0] : 0;
    }
    free(down);
    table **const list = &r->waiting[ok && t->width > 0 ? t->scope[t->width - 1] : v];
    t->next = *list;
    *list = t;
    tables_free(r->waiting[v]);
    r->waiting[v] = NULL;
    return ok;
}

static bool maximise(region *r, error *err)
{
    bool ok = cells_merge(&r->weights, r->count, r->count, err) && NEW(r->waiting, r->count, err);
    for (int32_t v = r->count - 1; ok && v > 0; v--)
        ok = eliminate(r, v, err);
    for (int32_t v = 0; r->waiting != NULL && v < r->count; v++)
        tables_free(r->waiting[v]);
    free((void *)r->waiting);
    return ok;
}

/* For each vertex, its number in the latest region that has had it. */
typedef struct {
    size_t region;
    int32_t member;
} membership;

/* Takes the region's weights off what is left of the piece's. */
static bool read_region(span *script, size_t number, membership *in, region *r, piece *left,
                        error *err)
{
    wide size = 0;
    in[0].region = number;
    for (const char *separator = "";
         r->count == 1 || (script_is_at(script, ',') && !span_starts_any_case(*script, ",r"));
         separator = ",") {
        int32_t v = 0, u = 0;
        wide weight = 0;
        if (!script_index(script, separator, left->m, &v, err))
            return false;
        if (in[v].region == number)
            return FAIL(err, "vertex %d stands twice in a region", v);
        while (script_is_at(script, ':')) {
            if (!script_index(script, ":", left->m, &u, err) ||
                !script_number(script, ":", &weight, err))
                return false;
            size += wide_abs(weight);
            if (in[u].region != number)
                return FAIL(err, "vertex %d does not come before vertex %d in its region", u, v);
            if (size >= MOST_WEIGHT)
                return FAIL(err, "the weights of a region are too large");
            if (!cells_add(&r->weights, r->count, in[u].member, weight, err) ||
                !piece_add(left, u, v, -weight, err))
                return false;
        }
        in[v] = (membership){number, r->count++};
    }
    return true;
}

bool leaf_regions(const piece *p, span *script, wide *bound, error *err)
{
    piece left = {.m = p->m};
    membership *in = NULL;
    int32_t shift = 0;
    bool ok = script_index(script, ",", MOST_REGION_SHIFT + 1, &shift, err) && NEW(in, p->m, err);
    const wide factor = ok ? (wide)1 << shift : 1;
    wide total = factor * p->constant;
    EACH_CELL (c, &p->edges)
        ok = ok && piece_add(&left, c->i, c->j, factor * c->weight, err);
    for (size_t number = 1; ok && script_take(script, ",r"); number++) {
        region r = {.count = 1};
        ok = read_region(script, number, in, &r, &left, err) && maximise(&r, err);
        total += r.maximum;
        free(r.weights.items);
        free(r.weights.start);
    }
    ok = ok && piece_complete(&left, err) &&
         round_bound(p, total + piece_spread(&left), shift, bound, err);
    piece_free(&left);
    free(in);
    return ok;
}
