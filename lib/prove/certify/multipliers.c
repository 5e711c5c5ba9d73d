#include "prove/certify/multipliers.h"

#include "verify/checker/leaves.h"

#include <float.h>
#include <math.h>

/* Below every value of a graph, with room for differences. */
#define LEAST_BOUND (-(INT64_C(1) << 62))
/* A matrix gets this fraction of the way to the next value that its node can take, as a cushion. */
#define CUSHION 0.99
/* Multipliers are rounded this much finer than the cushion of a vertex, or than one unit. Each
 * factor of 10 is a digit more for each. */
#define FINENESS 64
/* If the checker refuses that, one more try is this much finer and has this much more cushion. */
#define SECOND_TRY 4096
/* The bits of the largest multiplier of a ray, whose scale is free. */
enum { RAY_BITS = 48 };

void node_take_leaf(certified_node *n, const char *word, span items, int64_t bound)
{
    visit *const v = n->subproblem->visit;
    if (n->derivation.script.length + items.length > MOST_SCRIPT_BYTES)
        return;
    if (bound < n->proven) {
        text *const script = &n->scripts->bound;
        script->length = 0;
        text_add_span(script, text_span(&n->derivation.script));
        text_add(script, word);
        text_add_span(script, items);
        n->proven = bound;
    }
    v->bound = min64(v->bound, bound);
}

bool node_try_leaf(certified_node *n, const char *word, leaf_step leaf, const text *items)
{
    error refusal;
    wide bound = 0;
    span rest = text_span(items);
    if (items->failed || !leaf(&n->derivation.piece, &rest, &bound, &refusal) || rest.length > 0)
        return false;
    node_take_leaf(n, word, text_span(items),
                   (int64_t)wide_min(wide_max(bound, LEAST_BOUND), INT64_MAX));
    return true;
}

bool node_bound_termwise(certified_node *n, error *err)
{
    const piece *const p = &n->derivation.piece;
    const int32_t broken = piece_broken_row(p);
    text items = {0};
    text_add(&items, ",0");
    if (broken >= 0)
        script_put(&items, ",p1:0:", 2 * p->m + broken);
    const bool accepted = broken >= 0 ? node_try_leaf(n, "empty", leaf_empty, &items)
                                      : node_try_leaf(n, "terms", leaf_terms, &items);
    text_free(&items);
    return accepted || FAIL(err, "out of memory");
}

text *node_start_branch(const certified_node *n, const char *word)
{
    text *const script = &n->scripts->branch;
    text_add_span(script, text_span(&n->derivation.script));
    text_add(script, word);
    return script;
}

void node_write_branch(const certified_node *n, int32_t first, int32_t second)
{
    text *const script = node_start_branch(n, "branch");
    script_put(script, ",", first);
    script_put(script, ":", second);
}

void node_follow_ties(certified_node *n)
{
    subproblem *const s = n->subproblem;
    const derivation *const d = &n->derivation;
    for (int32_t v = 0, seen = 0; v < d->base_m; v++) {
        if (literal_vertex(d->image[v]) == seen)
            s->vertices[seen++] = v;
        s->ties[v] = literal_of(s->vertices[literal_vertex(d->image[v])], d->image[v] & 1);
    }
}

bool node_follow_derivation(certified_node *n, error *err)
{
    node_follow_ties(n);
    return subproblem_contract(n->subproblem, n->subproblem->visit->whole, err);
}

/* A slack of the model in the terms of the node's piece, where it is `times` as large. */
typedef struct {
    int32_t number;
    double times, size;
} piece_slack;

static piece_slack translate(const certified_node *n, slack_id s)
{
    const constrained_model *const model = n->subproblem->visit->rows;
    const int32_t row = slack_row(model, s);
    if (row < 0)
        return (piece_slack){n->derivation.image[literal_vertex(s)] ^ (s & 1), 2, 2};
    const double times = 2 * n->part->origins[row].finer;
    const whole_row *const whole = &model->rows.items[row];
    return (piece_slack){2 * n->derivation.piece.m + piece_row_of(n->part, row, s & 1), times,
                         times * (double)(whole->most - whole->least + 1)};
}

/* A row of the piece that keeps two variables apart, or -1. */
static int32_t conflict_row(const certified_node *n, slack_product p, literal a, literal b)
{
    EACH_ROW_OF (e, n->subproblem->visit->rows, literal_vertex(p.first) - 1) {
        const int32_t row = piece_row_of(n->part, e->index, e->a > 0 ? SIDE_HIGH : SIDE_LOW);
        if (row_excludes(&n->derivation.piece, row, a, b))
            return row;
    }
    return -1;
}

static void put_product(const certified_node *n, slack_product p, double scale, text *items)
{
    const constrained_model *const model = n->subproblem->visit->rows;
    if (p.multiplier < 0 && slack_is_equation(model, p.first))
        p = (slack_product){p.first ^ 1, p.second, -p.multiplier};
    else if (p.multiplier < 0 && slack_is_equation(model, p.second))
        p = (slack_product){p.first, p.second ^ 1, -p.multiplier};
    const piece_slack a = translate(n, p.first), b = translate(n, p.second);
    const double size = fabs(p.multiplier) * scale / a.times / b.times;
    if (!(size >= 0.5))
        return;
    script_put_real(items, p.multiplier < 0 ? ",c" : ",p", size);
    if (p.multiplier < 0)
        script_put(items, ":", conflict_row(n, p, a.number, b.number));
    script_put(items, ":", min64(a.number, b.number));
    script_put(items, ":", max64(a.number, b.number));
}

/* What a change of 1 in a multiplier can move: the most for one product, and for all together. */
typedef struct {
    double most, total;
    double multiplier; /* the largest */
} leverage;

static leverage measure(const certified_node *n, const product_list *products)
{
    leverage l = {1, 1, DBL_MIN};
    for (size_t k = 0; products != NULL && k < products->count; k++) {
        const slack_product p = products->items[k];
        const piece_slack a = translate(n, p.first), b = translate(n, p.second);
        l.most = fmax(l.most, a.size * b.size);
        l.total += a.size * b.size;
        l.multiplier = fmax(l.multiplier, fabs(p.multiplier) / a.times / b.times);
    }
    return l;
}

/* The shift that multiplies by at least `scale`, unless the objective would then be too large. */
static int32_t shift_for(const piece *p, double scale)
{
    const double size = (double)(wide_abs(p->constant) + piece_spread(p)) + 1;
    return (int32_t)clamp64(ilogb(fmax(fmin(scale, 0x1p104 / size), 0.5)) + 1, 0, MOST_SHIFT);
}

void write_termwise(const certified_node *n, const product_list *products, bool ray, text *items)
{
    const leverage l = measure(n, products);
    const int32_t shift = ray ? 0 : shift_for(&n->derivation.piece, FINENESS * l.total);
    const double scale = ray ? ldexp(1, RAY_BITS - ilogb(l.multiplier)) : ldexp(1, shift);
    script_put(items, ",", shift);
    for (size_t k = 0; k < products->count; k++)
        put_product(n, products->items[k], scale, items);
}

static void put_cuts(const certificate *c, double scale, text *items)
{
    for (const cut *one = c->cuts; one != NULL && one < c->cuts + c->cut_count; one++) {
        if (one->multiplier * scale < 0.5)
            continue;
        script_put_real(items, ",k", one->multiplier * scale);
        for (int32_t a = 0; a < one->size; a++)
            script_put(items, ":", one->members[a]);
    }
}

/* The checker's matrix is twice the solver's in spins. With products the solver's is in
 * x = (1 + s) / 2, which takes a factor of 4 from its diagonal. */
static bool try_matrix(certified_node *n, const certificate *c, const product_list *products,
                       double bound, double care)
{
    const subproblem *const s = n->subproblem;
    const double m = s->graph.m, factor = products != NULL ? 0.5 : 2;
    const int64_t reached = s->graph.constant + (int64_t)floor(bound);
    const double next =
        (double)(lattice_floor(s->values, reached) + s->values.step - s->graph.constant);
    const double least = 8 * m * factorisation_error(&s->graph, c->y) * care;
    const double cushion = fmax(CUSHION * (next - bound), least);
    const double most = fmax(measure(n, products).most, measure(n, &n->prices).most);
    const int32_t shift = shift_for(&n->derivation.piece, care * FINENESS * m * most / cushion);
    const double priced = (double)(s->graph.constant - n->derivation.piece.constant);
    const double scale = ldexp(1, shift);
    text items = {0};
    script_put(&items, ",", shift);
    script_put_real(&items, ",", floor((bound + priced + cushion) * scale));
    for (int32_t v = 1; v < s->graph.m; v++)
        script_put_real(&items, ":", (factor * c->y[v] + cushion / m) * scale);
    put_cuts(c, scale, &items);
    for (size_t k = 0; products != NULL && k < products->count; k++)
        put_product(n, products->items[k], scale, &items);
    for (size_t k = 0; k < n->prices.count; k++)
        put_product(n, n->prices.items[k], scale, &items);
    const bool accepted = node_try_leaf(n, "matrix", leaf_matrix, &items);
    text_free(&items);
    return accepted;
}

void take_matrix(witness *w, const certificate *c, const product_list *products, double bound)
{
    certified_node *const n = (certified_node *)w;
    const subproblem *const s = n->subproblem;
    if (!(bound < (double)(s->visit->bound - s->graph.constant)) || bound < -0x1p61 ||
        s->graph.m != n->derivation.piece.m)
        return;
    if (!try_matrix(n, c, products, bound, 1))
        try_matrix(n, c, products, bound, SECOND_TRY);
}
