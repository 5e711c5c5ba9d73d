#include "verify/checker/regions.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "verify/checker/leaves.h"

enum { MOST_SCOPE = 26, MOST_REGION_SHIFT = 40, BLOCK = 2048 };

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
    table **own;       /* for each member, the table that it has left */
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

/* From what each set bit adds to a sum, to what the sum gains when counting up sets that bit. It
 * returns the sum at the index `first`. */
static int64_t count_up(int64_t *amounts, int32_t width, size_t first)
{
    int64_t lower = 0, sum = 0;
    for (int32_t k = 0; k < width; k++) {
        const int64_t own = amounts[k];
        amounts[k] -= lower;
        lower += own;
        sum += first >> k & 1 ? own : 0;
    }
    return sum;
}

/* The same for a child's index, as that of t counts up. The child's highest bit is left out. */
static int64_t index_steps(const table *t, const table *child, size_t first, int64_t *steps)
{
    memset(steps, 0, (MOST_SCOPE + 1) * sizeof *steps);
    for (int32_t k = 0; k < child->width - 1; k++)
        steps[bit_of(t, child->scope[k])] = INT64_C(1) << k;
    return count_up(steps, t->width, first);
}

/* What member v and its waiting tables add, with v at 1 and at -1, at `size` indices of its own
 * table. The first of them is a multiple of that power of two. */
static void fill(const region *r, int32_t v, size_t first, size_t size, int64_t *up, int64_t *down)
{
    const table *const t = r->own[v];
    int64_t steps[MOST_SCOPE + 1] = {0}, field = 0;
    EACH_CELL_OF (c, &r->weights, v) {
        field += (int64_t)c->weight;
        if (c->j != 0)
            steps[bit_of(t, c->j)] = -2 * (int64_t)c->weight;
    }
    field += count_up(steps, t->width, first);
    for (size_t x = 0; x < size; x++) {
        field += x > 0 ? steps[__builtin_ctzll(x)] : 0;
        up[x] = field;
        down[x] = -field;
    }
    for (const table *child = r->waiting[v]; child != NULL; child = child->next) {
        const int64_t *const values = child->values, top = INT64_C(1) << (child->width - 1);
        int64_t index = index_steps(t, child, first, steps);
        for (size_t x = 0; x < size; index += steps[__builtin_ctzll(++x)]) {
            up[x] += values[index];
            down[x] += values[index + top];
        }
    }
}

static bool eliminate(region *r, int32_t v, error *err)
{
    if (!NEW(r->own[v], 1, err))
        return false;
    table *const t = r->own[v];
    bool ok = true;
    EACH_CELL_OF (c, &r->weights, v)
        ok = ok && widen(t, c->j, err);
    for (const table *child = r->waiting[v]; child != NULL; child = child->next)
        for (int32_t k = 0; k < child->width - 1; k++)
            ok = ok && widen(t, child->scope[k], err);
    const size_t size = (size_t)1 << t->width;
    ok = ok && NEW(t->values, size, err);
    for (size_t first = 0, count = size < BLOCK ? size : BLOCK; ok && first < size;
         first += count) {
        int64_t up[BLOCK], down[BLOCK], *const values = t->values + first;
        fill(r, v, first, count, up, down);
        for (size_t x = 0; x < count; x++)
            values[x] = max64(up[x], down[x]);
        ok = cancel_point(count, err);
    }
    r->maximum += ok && t->width == 0 ? t->values[0] : 0;
    table **const list = &r->waiting[t->width > 0 ? t->scope[t->width - 1] : 0];
    t->next = *list;
    *list = t;
    return ok;
}

/* Unless it `keeps` the tables, it holds only those that still wait. */
static bool maximise(region *r, bool keeps, error *err)
{
    bool ok = cells_merge(&r->weights, r->count, r->count, err) && NEW(r->waiting, r->count, err) &&
              NEW(r->own, r->count, err);
    for (int32_t v = r->count - 1; ok && v > 0; v--) {
        ok = eliminate(r, v, err);
        if (!keeps) {
            tables_free(r->waiting[v]);
            r->waiting[v] = NULL;
        }
    }
    return ok;
}

static void region_free(region *r)
{
    for (int32_t v = 0; r->waiting != NULL && v < r->count; v++)
        tables_free(r->waiting[v]);
    free((void *)r->waiting);
    free((void *)r->own);
    free(r->weights.items);
    free(r->weights.start);
}

/* The way back, for the members in their order. Here v's table holds the best value of the whole
 * region at each index, up to a constant. This gives the same to `up`, `down` and v's children. */
static void pass_back(const region *r, int32_t v, int64_t *up, int64_t *down)
{
    const table *const t = r->own[v];
    const size_t size = (size_t)1 << t->width;
    fill(r, v, 0, size, up, down);
    for (size_t x = 0; x < size; x++) {
        const int64_t rest = t->values[x] - max64(up[x], down[x]);
        up[x] += rest;
        down[x] += rest;
    }
    for (const table *child = r->waiting[v]; child != NULL; child = child->next) {
        const int64_t top = INT64_C(1) << (child->width - 1);
        int64_t steps[MOST_SCOPE + 1], index = index_steps(t, child, 0, steps);
        for (int64_t x = 0; x < 2 * top; x++)
            child->values[x] = INT64_MIN;
        for (size_t x = 0; x < size; index += steps[__builtin_ctzll(++x)]) {
            child->values[index] = max64(child->values[index], up[x]);
            child->values[index + top] = max64(child->values[index + top], down[x]);
        }
    }
}

/* The best value with t's member equal to another, less the best with them opposite. */
static wide margin_of(const table *t, int32_t other, const int64_t *up, const int64_t *down)
{
    const size_t bit = other == 0 ? 0 : (size_t)1 << bit_of(t, other);
    int64_t equal = INT64_MIN, opposite = INT64_MIN;
    for (size_t x = 0; x < (size_t)1 << t->width; x++) {
        equal = max64(equal, x & bit ? down[x] : up[x]);
        opposite = max64(opposite, x & bit ? up[x] : down[x]);
    }
    return (wide)equal - opposite;
}

/* `losses` has what breaking a tie costs, as an edge: first for equal spins, then for opposite. */
static bool add_loss(piece *losses, int32_t u, int32_t v, wide margin, error *err)
{
    return piece_add(&losses[margin < 0], u, v, wide_abs(margin), err);
}

static bool add_margins(const region *r, const int32_t *vertices, piece *losses, error *err)
{
    bool ok = true;
    for (int32_t v = 1; ok && v < r->count; v++) {
        const table *const t = r->own[v];
        const size_t size = (size_t)1 << t->width;
        int64_t *up = NULL, *down = NULL;
        ok = cancel_point(size, err) && NEW(up, size, err) && NEW(down, size, err);
        if (ok)
            pass_back(r, v, up, down);
        EACH_CELL_OF (c, &r->weights, v)
            ok = ok &&
                 add_loss(losses, vertices[v], vertices[c->j], margin_of(t, c->j, up, down), err);
        free(up);
        free(down);
    }
    return ok;
}

/* For each vertex, its number in the latest region that has had it. */
typedef struct {
    size_t region;
    int32_t member;
} membership;

/* Takes the region's weights off what is left of the piece's. */
static bool read_region(span *script, size_t number, membership *in, int32_t *vertices, region *r,
                        piece *left, error *err)
{
    wide size = 0;
    in[0].region = number;
    for (const char *separator = "";
         r->count == 1 || (script_is_at(script, ',') && !span_starts_any_case(*script, ",r") &&
                           !span_starts_any_case(*script, ",t"));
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
        vertices[r->count] = v;
        in[v] = (membership){number, r->count++};
    }
    return true;
}

/* All but the shift is times 2^shift. Starts zeroed. */
typedef struct {
    int32_t shift;
    piece left; /* what the regions leave of the weights */
    wide total; /* the constant, the regions' maxima, and the sizes of what is left */
} split;

/* It adds the regions' margins to `losses`, unless that is NULL. */
static bool read_split(const piece *p, span *script, split *s, piece *losses, error *err)
{
    membership *in = NULL;
    int32_t *vertices = NULL; /* of each member */
    bool ok = script_index(script, ",", MOST_REGION_SHIFT + 1, &s->shift, err) &&
              NEW(in, p->m, err) && NEW(vertices, p->m, err);
    const wide factor = ok ? (wide)1 << s->shift : 1;
    s->left.m = p->m;
    s->total = factor * p->constant;
    EACH_CELL (c, &p->edges)
        ok = ok && piece_add(&s->left, c->i, c->j, factor * c->weight, err);
    for (size_t number = 1; ok && script_take(script, ",r"); number++) {
        region r = {.count = 1};
        ok = read_region(script, number, in, vertices, &r, &s->left, err) &&
             maximise(&r, losses != NULL, err);
        ok = ok && (losses == NULL || add_margins(&r, vertices, losses, err));
        s->total += r.maximum;
        region_free(&r);
    }
    free(in);
    free(vertices);
    ok = ok && piece_complete(&s->left, err);
    s->total += ok ? piece_spread(&s->left) : 0;
    return ok;
}

bool leaf_regions(const piece *p, span *script, wide *bound, error *err)
{
    split s = {0};
    const bool ok =
        read_split(p, script, &s, NULL, err) && round_bound(p, s.total, s.shift, bound, err);
    piece_free(&s.left);
    return ok;
}

static wide weight_between(const piece *p, int32_t u, int32_t v)
{
    EACH_CELL_OF (c, &p->edges, u < v ? u : v)
        if (c->j == (u < v ? v : u))
            return c->weight;
    return 0;
}

/* A point that breaks a tie gets less than the total, by what each region then loses, and what
 * the weight that is left does. */
bool step_tie(const piece *p, span *script, division *d, error *err)
{
    split s = {0};
    wide least_loss = -NO_POINT_BOUND;
    piece losses[2] = {{.m = p->m}, {.m = p->m}};
    bool ok = read_split(p, script, &s, losses, err);
    EACH_CELL (c, &s.left.edges)
        ok = ok && add_loss(losses, c->i, c->j, 2 * c->weight, err);
    ok = ok && piece_complete(&losses[0], err) && piece_complete(&losses[1], err);
    do {
        int32_t v = 0, l = 0;
        ok = ok && script_index(script, ",t", p->m, &v, err) &&
             script_index(script, ":", 2 * (int64_t)p->m, &l, err) && division_tie(d, v, l, err);
        if (ok)
            least_loss = wide_min(least_loss, weight_between(&losses[l % 2], v, l / 2));
    } while (ok && script_is_at(script, ','));
    ok = ok && round_bound(p, s.total - least_loss, s.shift, &d->dropped, err);
    piece_free(&losses[0]);
    piece_free(&losses[1]);
    piece_free(&s.left);
    return ok;
}
