#include "search/anneal/elimination.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

enum {
    /* A longer row is not looked at, so that hubs cannot make the work quadratic. */
    LONGEST_ROW = 8,
    CORNERS = 1 << RULE_INPUTS,
    SPARE_ARCS = 2,
    /* For each variable that is looked at, in the units of base/cancel.h. */
    VISIT_WORK = 32,
};

typedef struct {
    int32_t to, twin; /* the reverse arc's position in its row */
    int64_t weight;
} arc;

typedef struct {
    size_t first;
    int32_t degree, capacity;
    int64_t linear;
    bool queued, gone;
} vertex;

typedef struct {
    elimination *result;
    int32_t n;
    vertex *at;
    arc *arcs;
    size_t used, capacity;
    int32_t *queue; /* a ring */
    int32_t head, waiting;
    error *err;
} eliminator;

static arc *row_of(const eliminator *e, int32_t v)
{
    return e->arcs + e->at[v].first;
}

static void enqueue(eliminator *e, int32_t v)
{
    if (e->at[v].queued || e->at[v].degree > LONGEST_ROW)
        return;
    e->at[v].queued = true;
    const int64_t tail = (int64_t)e->head + e->waiting++;
    e->queue[tail < e->n ? tail : tail - e->n] = v;
}

static void drop_arc(eliminator *e, int32_t v, int32_t position)
{
    arc *const row = row_of(e, v);
    const arc last = row[--e->at[v].degree];
    if (position == e->at[v].degree)
        return;
    row[position] = last;
    row_of(e, last.to)[last.twin].twin = position;
}

static bool make_room(eliminator *e, int32_t v)
{
    vertex *const s = &e->at[v];
    if (s->degree < s->capacity)
        return true;
    s->capacity = (int32_t)min64(2 * (int64_t)s->capacity, e->n);
    if (!RESERVE(e->arcs, e->capacity, e->used + (size_t)s->capacity, e->err))
        return false;
    memcpy(e->arcs + e->used, row_of(e, v), (size_t)s->degree * sizeof *e->arcs);
    s->first = e->used;
    e->used += (size_t)s->capacity;
    return true;
}

static void append_pair(eliminator *e, int32_t a, int32_t b, int64_t weight)
{
    const int32_t in_a = e->at[a].degree++, in_b = e->at[b].degree++;
    row_of(e, a)[in_a] = (arc){b, in_b, weight};
    row_of(e, b)[in_b] = (arc){a, in_a, weight};
}

static bool add_pair(eliminator *e, int32_t a, int32_t b, int64_t weight)
{
    if (weight == 0)
        return true;
    const int32_t from = e->at[a].degree <= e->at[b].degree ? a : b, to = from == a ? b : a;
    arc *const row = row_of(e, from);
    int32_t k = e->at[from].degree - 1;
    while (k >= 0 && row[k].to != to)
        k--;
    if (!cancel_point((size_t)(e->at[from].degree - k), e->err))
        return false;
    if (k < 0) {
        if (!make_room(e, a) || !make_room(e, b))
            return false;
        append_pair(e, a, b, weight);
        return true;
    }
    const int32_t twin = row[k].twin;
    row[k].weight += weight;
    row_of(e, to)[twin].weight = row[k].weight;
    if (row[k].weight == 0) {
        drop_arc(e, from, k);
        drop_arc(e, to, twin);
    }
    return true;
}

/* A variable that is taken out of the graph, with the field that it had. */
typedef struct {
    int32_t variable, degree;
    int64_t linear;
    arc row[LONGEST_ROW];
} star;

static void detach(eliminator *e, const star *s, elimination_rule rule)
{
    e->result->rules[e->result->rule_count++] = rule;
    e->at[s->variable].gone = true;
    for (int32_t k = 0; k < s->degree; k++) {
        drop_arc(e, s->row[k].to, s->row[k].twin);
        enqueue(e, s->row[k].to);
    }
}

/* The variable's best value is constant + slope * x_leader. */
typedef struct {
    int64_t constant, slope;
    arc leader;
} substitution;

/* True if the linear term or one neighbour outweighs all others. */
static bool is_dominated(const star *s, substitution *by)
{
    int64_t low = s->linear, high = s->linear;
    by->leader = (arc){.to = s->variable};
    for (int32_t k = 0; k < s->degree; k++) {
        low += min64(s->row[k].weight, 0);
        high += max64(s->row[k].weight, 0);
        if (abs64(s->row[k].weight) > abs64(by->leader.weight))
            by->leader = s->row[k];
    }
    const int64_t size = abs64(by->leader.weight);
    const bool fixed = low >= 0 || high <= 0;
    by->slope = fixed ? 0 : by->leader.weight > 0 ? 1 : -1;
    by->constant = fixed ? high > 0 : by->slope < 0;
    return fixed || (low + size >= 0 && high - size <= 0);
}

static bool substitute(eliminator *e, const star *s, const substitution *by)
{
    const int64_t constant = by->constant, slope = by->slope;
    const arc leader = by->leader;
    const int32_t u = leader.to;
    detach(
        e, s,
        (elimination_rule){s->variable, {u, u, u}, (uint8_t)(constant | (constant + slope) << 7)});
    e->result->gain += constant * s->linear;
    e->at[u].linear += slope * (s->linear + leader.weight);
    bool ok = true;
    for (int32_t k = 0; ok && k < s->degree; k++) {
        e->at[s->row[k].to].linear += constant * s->row[k].weight;
        ok = s->row[k].to == u || add_pair(e, u, s->row[k].to, slope * s->row[k].weight);
    }
    return ok;
}

/* The most that the variable can add, as a polynomial in its neighbours, and its rule's table. */
typedef struct {
    int64_t terms[CORNERS];
    uint8_t table;
} contribution;

/* By the Moebius transform. With three neighbours and no field on the spin, there is no cubic term.
 */
static bool is_quadratic(const star *s, contribution *c)
{
    int64_t *const terms = c->terms;
    terms[0] = s->linear;
    for (int32_t k = 0; k < RULE_INPUTS; k++)
        for (int32_t x = 0; x < 1 << k; x++)
            terms[x | 1 << k] = terms[x] + (k < s->degree ? s->row[k].weight : 0);
    c->table = 0;
    for (int32_t x = 0; x < CORNERS; x++) {
        c->table |= (uint8_t)((terms[x] > 0) << x);
        terms[x] = max64(terms[x], 0);
    }
    for (int32_t k = 0; k < RULE_INPUTS; k++)
        for (int32_t x = 0; x < CORNERS; x++)
            terms[x] -= x >> k & 1 ? terms[x ^ 1 << k] : 0;
    return terms[CORNERS - 1] == 0;
}

static bool maximise_out(eliminator *e, const star *s, const contribution *c)
{
    const int64_t *const terms = c->terms;
    elimination_rule rule = {s->variable, {s->variable, s->variable, s->variable}, c->table};
    for (int32_t k = 0; k < s->degree; k++)
        rule.inputs[k] = s->row[k].to;
    detach(e, s, rule);
    e->result->gain += terms[0];
    bool ok = true;
    for (int32_t k = 0; k < s->degree; k++) {
        e->at[rule.inputs[k]].linear += terms[1 << k];
        for (int32_t j = 0; ok && j < k; j++)
            ok = add_pair(e, rule.inputs[j], rule.inputs[k], terms[1 << j | 1 << k]);
    }
    return ok;
}

/* A variable of three neighbours can raise their degrees, so it waits for a later round. */
static bool eliminate_all(eliminator *e, int32_t most_inputs)
{
    for (int32_t v = 0; v < e->n; v++)
        if (!e->at[v].gone && (most_inputs < RULE_INPUTS || e->at[v].degree == RULE_INPUTS))
            enqueue(e, v);
    bool ok = true;
    while (ok && e->waiting > 0) {
        const int32_t v = e->queue[e->head];
        e->head = e->head + 1 < e->n ? e->head + 1 : 0;
        e->waiting--;
        e->at[v].queued = false;
        if (e->at[v].degree > LONGEST_ROW)
            continue;
        star s;
        s.variable = v;
        s.degree = e->at[v].degree;
        s.linear = e->at[v].linear;
        memcpy(s.row, row_of(e, v), (size_t)s.degree * sizeof *s.row);
        substitution by;
        contribution most;
        if (is_dominated(&s, &by))
            ok = substitute(e, &s, &by);
        else if (s.degree <= most_inputs && is_quadratic(&s, &most))
            ok = maximise_out(e, &s, &most);
        ok = ok && cancel_point(VISIT_WORK, e->err);
    }
    return ok;
}

static bool copy_graph(eliminator *e, const landscape *land)
{
    e->used = 2 * land->pairs + SPARE_ARCS * (size_t)land->n;
    if (!NEW(e->at, land->n, e->err) || !NEW(e->queue, land->n, e->err) ||
        !RESERVE(e->arcs, e->capacity, e->used + e->used / 4 + 1, e->err))
        return false;
    for (int32_t v = 0; v < land->n; v++)
        e->at[v] = (vertex){.first = land->start[v] + SPARE_ARCS * (size_t)v,
                            .capacity = (int32_t)(land->start[v + 1] - land->start[v]) + SPARE_ARCS,
                            .linear = land->linear[v]};
    for (int32_t v = 0; v < land->n; v++) {
        for (size_t k = land->start[v]; k < land->start[v + 1]; k++)
            if (land->column[k] > v)
                append_pair(e, v, land->column[k], land->weight[k]);
        if (!cancel_point((size_t)e->at[v].capacity, e->err))
            return false;
    }
    return true;
}

static bool copy_core(eliminator *e)
{
    landscape *const core = &e->result->core;
    int32_t *const place = e->queue;
    int32_t n = 0;
    size_t arcs = 0;
    if (!NEW(e->result->kept, e->n - e->result->rule_count, e->err))
        return false;
    for (int32_t v = 0; v < e->n; v++) {
        if (e->at[v].gone)
            continue;
        place[v] = n;
        e->result->kept[n++] = v;
        arcs += (size_t)e->at[v].degree;
    }
    if (!landscape_new_sparse(core, n, arcs / 2, e->err))
        return false;
    size_t next = 0;
    for (int32_t i = 0; i < n; i++) {
        const int32_t v = e->result->kept[i];
        const arc *const row = row_of(e, v);
        for (int32_t k = 0; k < e->at[v].degree; k++, next++) {
            core->column[next] = place[row[k].to];
            core->weight[next] = row[k].weight;
        }
        core->linear[i] = e->at[v].linear;
        core->start[i + 1] = next;
        if (!cancel_point((size_t)e->at[v].degree, e->err))
            return false;
    }
    landscape_measure_sparse(core);
    return true;
}

bool elimination_is_possible(const landscape *land)
{
    for (int32_t v = 0; v < land->n; v++) {
        const size_t first = land->start[v], degree = land->start[v + 1] - first;
        if (degree > LONGEST_ROW)
            continue;
        star s;
        s.variable = v;
        s.degree = (int32_t)degree;
        s.linear = land->linear[v];
        for (size_t k = 0; k < degree; k++)
            s.row[k] = (arc){land->column[first + k], 0, land->weight[first + k]};
        substitution by;
        contribution most;
        if (is_dominated(&s, &by) || (degree <= RULE_INPUTS && is_quadratic(&s, &most)))
            return true;
    }
    return false;
}

bool elimination_build(const landscape *land, elimination *result, error *err)
{
    assert(land->layout == LAYOUT_SPARSE);
    *result = (elimination){0};
    eliminator e = {.result = result, .n = land->n, .err = err};
    bool ok = NEW(result->rules, land->n, err) && copy_graph(&e, land);
    ok = ok && eliminate_all(&e, RULE_INPUTS - 1) && eliminate_all(&e, RULE_INPUTS);
    ok = ok && copy_core(&e);
    free(e.at);
    free(e.arcs);
    free(e.queue);
    return ok;
}

void elimination_free(elimination *e)
{
    landscape_free(&e->core);
    free(e->kept);
    free(e->rules);
    *e = (elimination){0};
}

void elimination_lift(const elimination *e, const uint64_t *y, uint64_t *x)
{
    memset(x, 0, bits_words(e->core.n + e->rule_count) * sizeof *x);
    for (int32_t i = 0; i < e->core.n; i++)
        bits_put(x, e->kept[i], bits_get(y, i));
    for (int32_t r = e->rule_count; r-- > 0;) {
        const elimination_rule *const rule = &e->rules[r];
        int32_t corner = 0;
        for (int32_t k = 0; k < RULE_INPUTS; k++)
            corner |= bits_get(x, rule->inputs[k]) << k;
        bits_put(x, rule->variable, rule->table >> corner & 1);
    }
}

void elimination_project(const elimination *e, const uint64_t *x, uint64_t *y)
{
    memset(y, 0, bits_words(e->core.n) * sizeof *y);
    for (int32_t i = 0; i < e->core.n; i++)
        bits_put(y, i, bits_get(x, e->kept[i]));
}
