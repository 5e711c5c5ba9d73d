#include "search/anneal/contraction.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

typedef struct {
    const landscape *land;
    const uint64_t *first;
    uint32_t *pattern; /* of each variable: the later points in which it differs from the first */
    int32_t *members;  /* cluster after cluster */
    int32_t *ends;     /* of each cluster among the members */
    int32_t count;
} clustering;

static void find_patterns(clustering *c, const uint64_t *const *points, int32_t count)
{
    for (int32_t k = 1; k < count; k++)
        for (size_t word = 0; word < bits_words(c->land->n); word++)
            for (uint64_t left = points[k][word] ^ c->first[word]; left != 0; left &= left - 1)
                c->pattern[64 * word + (size_t)__builtin_ctzll(left)] |= UINT32_C(1) << (k - 1);
}

/* By breadth-first search. A member's label counts from 1 until all are found. */
static bool find_clusters(clustering *c, int32_t *label, error *err)
{
    const landscape *const land = c->land;
    int32_t listed = 0, next = 0;
    for (int32_t seed = 0; seed < land->n; seed++) {
        if (label[seed] != 0)
            continue;
        const int32_t number = ++c->count;
        const uint32_t pattern = c->pattern[seed];
        label[seed] = number;
        for (c->members[listed++] = seed; next < listed; next++) {
            const int32_t i = c->members[next];
            for (size_t k = land->start[i], end = land->start[i + 1]; k < end; k++) {
                /* Without a branch, which would be mispredicted at every other pair. */
                const int32_t j = land->column[k];
                const int32_t joins = (label[j] == 0) & (c->pattern[j] == pattern);
                label[j] |= -joins & number;
                c->members[listed] = j;
                listed += joins;
            }
            if (!cancel_point(1 + land->start[i + 1] - land->start[i], err))
                return false;
        }
        c->ends[number] = listed;
    }
    return true;
}

/* The largest cluster that can stay as it is without excluding one of the points, or its
 * complement in a symmetric model. As a variable it would have a huge row. 0 if there is none. */
static int32_t find_anchor(const clustering *c)
{
    int32_t anchor = 0, largest = 0;
    for (int32_t number = 1; number <= c->count; number++) {
        const int32_t first = c->ends[number - 1], size = c->ends[number] - first;
        if (size > largest && (c->land->symmetric || c->pattern[c->members[first]] == 0)) {
            anchor = number;
            largest = size;
        }
    }
    return anchor;
}

typedef struct {
    int64_t *sums; /* of the pairs with each cluster, and with the anchor last */
    int32_t *seen; /* the last row in which each had a pair, plus 1 */
    int32_t *touched;
} row_sums;

/* With d = 1 - 2x, flipping a set gains d_i field_i for each member and d_i d_j w for each pair. */
static void add_row(const clustering *c, int32_t number, row_sums *s, contraction *out)
{
    const landscape *const land = c->land;
    landscape *const small = &out->land;
    const int32_t row = out->cluster[c->members[c->ends[number - 1]]];
    int64_t linear = 0;
    int32_t touched = 0;
    for (int32_t at = c->ends[number - 1]; at < c->ends[number]; at++) {
        const int32_t i = c->members[at];
        const int64_t direction = 1 - 2 * (int64_t)bits_get(c->first, i);
        linear += direction * land->linear[i];
        for (size_t k = land->start[i], end = land->start[i + 1]; k < end; k++) {
            const int32_t other = out->cluster[land->column[k]];
            const int64_t on = -(int64_t)bits_get(c->first, land->column[k]);
            const int64_t weight = direction * land->weight[k];
            linear += weight & on;
            s->sums[other] += (weight ^ on) - on;
            s->touched[touched] = other;
            touched += s->seen[other] != row + 1;
            s->seen[other] = row + 1;
        }
    }
    small->linear[row] = linear + s->sums[row] / 2;
    size_t next = small->start[row];
    for (int32_t k = 0; k < touched; k++) {
        const int32_t other = s->touched[k];
        small->column[next] = other;
        small->weight[next] = s->sums[other];
        next += (s->sums[other] != 0) & (other != row) & (other != small->n);
        s->sums[other] = 0;
    }
    small->start[row + 1] = next;
}

static bool add_rows(const clustering *c, contraction *out, error *err)
{
    const int32_t anchor = find_anchor(c), n = c->count - (anchor > 0);
    for (int32_t i = 0; i < out->n; i++) {
        const int32_t number = out->cluster[i];
        out->cluster[i] = number == anchor ? n : number - 1 - (anchor > 0 && number > anchor);
    }
    /* Each cluster has a tree of pairs inside it. */
    const size_t most_pairs = c->land->pairs - (size_t)(out->n - c->count);
    row_sums s = {0};
    bool ok = landscape_new_sparse(&out->land, n, most_pairs + 1, err) && NEW(s.sums, n + 1, err) &&
              NEW(s.seen, n + 1, err) && NEW(s.touched, n + 2, err);
    for (int32_t number = 1; ok && number <= c->count; number++) {
        if (number != anchor)
            add_row(c, number, &s, out);
        ok = cancel_point(8 * (size_t)(c->ends[number] - c->ends[number - 1]), err);
    }
    if (ok)
        landscape_measure_sparse(&out->land);
    free(s.sums);
    free(s.seen);
    free(s.touched);
    return ok;
}

bool contraction_build(const landscape *land, const uint64_t *const *points, int32_t count,
                       contraction *c, error *err)
{
    assert(land->layout == LAYOUT_SPARSE && count >= 1 && count <= MOST_CONTRACTED_POINTS);
    *c = (contraction){.n = land->n};
    clustering found = {.land = land, .first = points[0]};
    bool ok = NEW(c->cluster, land->n, err) && NEW(found.pattern, land->n, err) &&
              NEW(found.members, land->n + 1, err) && NEW(found.ends, land->n + 1, err);
    if (ok)
        find_patterns(&found, points, count);
    ok = ok && find_clusters(&found, c->cluster, err) && add_rows(&found, c, err);
    free(found.pattern);
    free(found.members);
    free(found.ends);
    return ok;
}

void contraction_free(contraction *c)
{
    landscape_free(&c->land);
    free(c->cluster);
    *c = (contraction){0};
}

void contraction_flip(const contraction *c, const uint64_t *y, uint64_t *x)
{
    for (int32_t i = 0; i < c->n; i++)
        x[i >> 6] ^= (uint64_t)(c->cluster[i] < c->land.n && bits_get(y, c->cluster[i]))
                     << (i & 63);
}
