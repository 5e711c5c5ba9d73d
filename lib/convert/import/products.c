/* Quadratisation: a new bit takes the place of a pair of factors wherever that stands, until the
 * rows are linear and the objective is quadratic.
 *
 * The fewest such bits are NP-hard to find. This takes the pair that serves the most terms, again
 * and again. A new bit is not paired before the next round, so products stay shallow: those of a
 * quartic objective all have plain variables as their factors. */
#include "convert/import/program_steps.h"

#include "core/base/memory.h"
#include "core/base/order.h"

/* A factor is paired with so many that follow it in its term, which keeps long terms cheap. */
enum { WINDOW = 4 };

enum { REMOVED = -1 };

/* Two factors of a term, by their positions in the list of all factors. */
typedef struct {
    uint64_t pair;
    int32_t term, one, other;
} occurrence;

/* The occurrences of one pair that could still be replaced when it was last looked at. */
typedef struct {
    size_t first, count;
    bool exists; /* as a product, and so costs nothing */
} candidate;

typedef struct {
    const import *job;
    program *p;
    name_table pairs; /* of the products, as bytes, in their order */
    int32_t first_product;
    /* Of one round. */
    occurrence *occurrences;
    size_t count, capacity;
    candidate *heap;
    size_t heap_count, heap_capacity;
    bool *taken;     /* for each factor */
    int32_t *excess; /* for each term, the factors that it must yet lose */
} quadratiser;

static uint64_t pair_of(int32_t i, int32_t j)
{
    return i < j ? (uint64_t)i << 32 | (uint64_t)j : (uint64_t)j << 32 | (uint64_t)i;
}

static span bytes_of(const uint64_t *pair)
{
    return (span){(const char *)pair, sizeof *pair};
}

static bool product_for(quadratiser *q, uint64_t pair, int64_t line, int32_t *bit, error *err)
{
    if (!names_add(&q->pairs, bytes_of(&pair), bit, err))
        return false;
    *bit += q->first_product;
    return (q->pairs.count <= MAX_PRODUCTS && *bit < MAX_VARIABLES) ||
           FAIL_AT(err, q->job->in.name, line,
                   "the quadratic rows and the terms of higher degree need more products of bits "
                   "than the limit of %d; give integers tighter bounds, or move rows into the "
                   "objective as penalties",
                   MAX_PRODUCTS);
}

static bool linearise_row(quadratiser *q, imported_row *row, error *err)
{
    if (form_count_linear(&row->sum) == row->sum.count)
        return true;
    if (!form_normalise(&row->sum, err))
        return false;
    form_drop_zeros(&row->sum);
    for (size_t k = 0; k < row->sum.count; k++) {
        term *const t = &row->sum.terms[k];
        if (t->i != t->j && !product_for(q, pair_of(t->i, t->j), row->line, &t->j, err))
            return false;
        t->i = t->j;
    }
    return true;
}

static int by_pair(const void *left, const void *right)
{
    const occurrence *const a = left, *const b = right;
    return a->pair != b->pair ? ORDER(a->pair, b->pair) : ORDER(a->term, b->term);
}

static bool list_occurrences(quadratiser *q, error *err)
{
    const monomial_list *const list = &q->p->monomials;
    q->count = 0;
    for (int32_t t = 0; t < (int32_t)list->count; t++) {
        const monomial *const m = &list->items[t];
        const int32_t first = (int32_t)m->first, end = first + m->degree;
        q->excess[t] = m->degree - (m->row == PROGRAM_OBJECTIVE ? 2 : 1);
        for (int32_t a = first; q->excess[t] > 0 && a < end; a++) {
            q->taken[a] = false;
            if (!RESERVE(q->occurrences, q->capacity, q->count + WINDOW, err))
                return false;
            for (int32_t b = a + 1; b < end && b <= a + WINDOW; b++)
                q->occurrences[q->count++] =
                    (occurrence){pair_of(list->factors[a], list->factors[b]), t, a, b};
        }
    }
    if (q->count > 0)
        qsort(q->occurrences, q->count, sizeof *q->occurrences, by_pair);
    return true;
}

static bool precedes(candidate a, candidate b)
{
    if (a.exists != b.exists)
        return a.exists;
    return a.count != b.count ? a.count > b.count : a.first < b.first;
}

static void sift_down(quadratiser *q, size_t at)
{
    const candidate moved = q->heap[at];
    for (size_t child = 2 * at + 1; child < q->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < q->heap_count && precedes(q->heap[child + 1], q->heap[child]);
        if (!precedes(q->heap[child], moved))
            break;
        q->heap[at] = q->heap[child];
    }
    q->heap[at] = moved;
}

static bool list_candidates(quadratiser *q, error *err)
{
    for (size_t first = 0, end = 0; first < q->count; first = end) {
        const uint64_t *const pair = &q->occurrences[first].pair;
        while (end < q->count && q->occurrences[end].pair == *pair)
            end++;
        if (!RESERVE(q->heap, q->heap_capacity, q->heap_count + 1, err))
            return false;
        q->heap[q->heap_count++] =
            (candidate){first, end - first, names_find(&q->pairs, bytes_of(pair)) != NO_NAME};
    }
    for (size_t at = q->heap_count / 2; at-- > 0;)
        sift_down(q, at);
    return true;
}

/* Drops the occurrences that other pairs have spoilt, and tells whether there was one. */
static bool recount(quadratiser *q, candidate *c)
{
    occurrence *const all = q->occurrences + c->first;
    const size_t before = c->count;
    c->count = 0;
    for (size_t k = 0; k < before; k++)
        if (q->excess[all[k].term] > 0 && !q->taken[all[k].one] && !q->taken[all[k].other])
            all[c->count++] = all[k];
    return c->count < before;
}

static bool replace(quadratiser *q, candidate c, error *err)
{
    int32_t bit = 0;
    if (!product_for(q, q->occurrences[c.first].pair, q->p->model.largest_line, &bit, err))
        return false;
    for (size_t k = c.first; k < c.first + c.count; k++) {
        const occurrence o = q->occurrences[k];
        q->p->monomials.factors[o.one] = bit;
        q->p->monomials.factors[o.other] = REMOVED;
        q->taken[o.one] = q->taken[o.other] = true;
        q->excess[o.term]--;
    }
    return true;
}

/* Counts only fall, so the top of the heap is the best pair if its own count is still right. */
static bool run_round(quadratiser *q, error *err)
{
    if (!list_candidates(q, err))
        return false;
    while (q->heap_count > 0) {
        const bool stale = recount(q, &q->heap[0]);
        if (!stale && !replace(q, q->heap[0], err))
            return false;
        if (!stale || q->heap[0].count == 0)
            q->heap[0] = q->heap[--q->heap_count];
        sift_down(q, 0);
    }
    monomial_list *const list = &q->p->monomials;
    for (size_t t = 0; t < list->count; t++) {
        int32_t *const factors = list->factors + list->items[t].first, kept = 0;
        for (int32_t k = 0; k < list->items[t].degree; k++)
            if (factors[k] != REMOVED)
                factors[kept++] = factors[k];
        list->items[t].degree = kept;
    }
    return true;
}

static bool reduce_monomials(quadratiser *q, error *err)
{
    imported_model *const model = &q->p->model;
    const monomial_list *const list = &q->p->monomials;
    if (!NEW(q->taken, list->factor_count, err) || !NEW(q->excess, list->count, err))
        return false;
    do {
        if (!list_occurrences(q, err) || !run_round(q, err))
            return false;
    } while (q->count > 0);
    for (size_t t = 0; t < list->count; t++) {
        const monomial *const m = &list->items[t];
        const int32_t *const factors = list->factors + m->first;
        form *const f = m->row == PROGRAM_OBJECTIVE ? &model->function : &model->rows[m->row].sum;
        if (!form_add(f, factors[0], factors[m->degree - 1], m->value, err))
            return false;
    }
    return true;
}

/* The rows of "a*b" are "a*b.1" to "a*b.3". */
static bool add_rows(const quadratiser *q, const encoded_product *z, span name, error *err)
{
    static const struct {
        double left, right, product, upper;
    } rows[] = {{-1, 0, 1, 0}, {0, -1, 1, 0}, {1, 1, -1, 1}};
    for (size_t k = 0; k < COUNT_OF(rows); k++) {
        imported_row *const row = imported_add_row(&q->p->model, &q->job->in, span_of(""), err);
        if (row == NULL || !NEW(row->sum.terms, 3, err))
            return false;
        text_format(&row->name, "%s.%zu", name.text, k + 1);
        row->upper = rows[k].upper;
        row->sum.count = row->sum.capacity = 3;
        row->sum.terms[0] = (term){z->left, z->left, rows[k].left};
        row->sum.terms[1] = (term){z->right, z->right, rows[k].right};
        row->sum.terms[2] = (term){z->bit, z->bit, rows[k].product};
    }
    return true;
}

/* A product is named after its factors while that is short enough to read. */
static bool add_products(const quadratiser *q, error *err)
{
    enum { LONGEST_NAME = 200 };
    imported_model *const m = &q->p->model;
    text name = {0};
    bool ok = q->pairs.count == 0 || program_name_all(q->p, err);
    for (int32_t k = 0; ok && k < q->pairs.count; k++) {
        uint64_t pair = 0;
        memcpy(&pair, names_at(&q->pairs, k).text, sizeof pair);
        const encoded_product z = {
            .bit = m->n++, .left = (int32_t)(pair >> 32), .right = (int32_t)(pair & INT32_MAX)};
        name.length = 0;
        imported_original(m, "variable", names_at(&m->names, z.left), &name);
        text_add(&name, "*");
        imported_original(m, "variable", names_at(&m->names, z.right), &name);
        if (name.length > LONGEST_NAME) {
            name.length = 0;
            text_format(&name, "product.%d", k + 1);
        }
        ok = add_fresh_name(&m->names, NULL, &name, err) &&
             add_rows(q, &z, text_span(&name), err) &&
             records_add(&m->records, product_record(&z), err);
    }
    text_free(&name);
    return ok;
}

bool encode_products(const import *job, program *p, error *err)
{
    quadratiser q = {.job = job, .p = p, .first_product = p->model.n};
    bool ok = true;
    for (size_t k = 0; ok && k < p->model.row_count; k++)
        ok = linearise_row(&q, &p->model.rows[k], err);
    ok = ok && reduce_monomials(&q, err) && add_products(&q, err);
    names_free(&q.pairs);
    free(q.occurrences);
    free(q.heap);
    free(q.taken);
    free(q.excess);
    return ok;
}
