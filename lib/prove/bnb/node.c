#include "prove/bnb/node.h"

#include "core/base/memory.h"

node *node_new(int32_t m, int64_t bound, error *err)
{
    node *const n = memory_new(1, sizeof *n + (size_t)m * sizeof *n->ties, err);
    if (n == NULL)
        return NULL;
    n->bound = bound;
    n->share = EVERY_SHARE;
    for (int32_t i = 0; i < m; i++)
        n->ties[i] = literal_of(i, false);
    return n;
}

void node_drop_warm_start(node *n)
{
    if (n->warm_start != NULL && --n->warm_start->holders == 0)
        free(n->warm_start);
    n->warm_start = NULL;
}

void node_free(node *n)
{
    if (n != NULL)
        node_drop_warm_start(n);
    free(n);
}

bool node_is_root(const node *n, int32_t m)
{
    for (int32_t i = 0; i < m; i++)
        if (literal_vertex(n->ties[i]) != i)
            return false;
    return true;
}

bool node_contains(const node *n, int32_t m, const spin *s)
{
    for (int32_t i = 0; i < m; i++)
        if (s[i] != literal_sign(n->ties[i]) * s[literal_vertex(n->ties[i])])
            return false;
    return true;
}

static literal root_of(literal *ties, literal l)
{
    while (literal_vertex(ties[literal_vertex(l)]) != literal_vertex(l)) {
        literal *const step = &ties[literal_vertex(l)];
        *step = ties[literal_vertex(*step)] ^ (*step & 1);
        l = *step ^ (l & 1);
    }
    return l;
}

bool ties_join(literal *ties, literal a, literal b)
{
    a = root_of(ties, a);
    b = root_of(ties, b);
    if (literal_vertex(a) == literal_vertex(b))
        return false;
    const literal first = a < b ? a : b, second = a < b ? b : a;
    ties[literal_vertex(second)] = first ^ (second & 1);
    return true;
}

void ties_flatten(literal *ties, int32_t m)
{
    for (int32_t i = 0; i < m; i++) {
        assert(literal_vertex(ties[i]) <= i);
        ties[i] = ties[literal_vertex(ties[i])] ^ (ties[i] & 1);
    }
}

void node_tie(node *n, int32_t m, literal a, literal b)
{
    const bool joined = ties_join(n->ties, a, b);
    assert(joined);
    ties_flatten(n->ties, m);
}

int32_t ties_number(const literal *ties, int32_t m, literal *image, int32_t *vertices)
{
    int32_t count = 0;
    for (int32_t i = 0; i < m; i++) {
        if (literal_vertex(ties[i]) == i) {
            image[i] = literal_of(count, false);
            vertices[count++] = i;
        } else {
            image[i] = image[literal_vertex(ties[i])] ^ (ties[i] & 1);
        }
    }
    return count;
}

warm_start *warm_start_new(int32_t m, int32_t rank, size_t cut_count, size_t extra_bytes,
                           error *err)
{
    const size_t count = (size_t)m,
                 extra_doubles = (extra_bytes + sizeof(double) - 1) / sizeof(double);
    const size_t bytes = sizeof(warm_start) + cut_count * sizeof(cut) +
                         extra_doubles * sizeof(double) +
                         count * (sizeof(double) + sizeof(int32_t) + (size_t)rank * sizeof(float));
    warm_start *const w = memory_new(1, bytes, err);
    if (w == NULL)
        return NULL;
    *w = (warm_start){
        .bytes = bytes, .m = m, .rank = rank, .cuts = (cut *)(w + 1), .cut_count = cut_count};
    w->extra = w->cuts + cut_count;
    w->y = (double *)w->extra + extra_doubles;
    w->vertices = (int32_t *)(w->y + count);
    w->v = (float *)(w->vertices + count);
    return w;
}
