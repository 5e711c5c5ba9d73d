/* Steps and fixings that are made up at random. What the checkers accept must agree with
 * enumeration. */
#include "support.h"

#include "core/model/change.h"
#include "prove/certify/derivation.h"
#include "study/check/flows.h"
#include "verify/checker/packing.h"
#include "verify/checker/penalties.h"
#include "verify/checker/search.h"

enum { MOST_VERTICES = 10 };

static int32_t between(rng *r, int32_t low, int32_t high)
{
    return low + rng_below(r, high - low + 1);
}

/* Bit v of a point is set if s_v is -1. */
static wide value_at(const piece *p, uint32_t x)
{
    wide value = p->constant, sums[4 * MOST_VERTICES] = {0};
    EACH_CELL (c, &p->edges)
        value += (x >> c->i ^ x >> c->j) & 1 ? -c->weight : c->weight;
    EACH_CELL (c, &p->rows)
        sums[c->i] += x >> c->j & 1 ? -c->weight : c->weight;
    for (int32_t row = 0; row < p->row_count; row++)
        value = sums[row] < 0 ? NO_POINT_BOUND : value;
    return value;
}

static wide maximum_of(const piece *p)
{
    wide best = NO_POINT_BOUND;
    for (uint32_t x = 0; x < UINT32_C(1) << p->m; x += 2)
        best = wide_max(best, value_at(p, x));
    return best;
}

static piece random_piece(rng *r)
{
    piece p = {.m = between(r, 3, 7), .row_count = rng_below(r, 3)};
    for (int32_t i = 0; i < p.m; i++) {
        for (int32_t j = i; j < p.m; j++)
            if (rng_below(r, 3) > 0)
                CHECK(piece_add(&p, i, j, between(r, -3, 3), &failure));
        for (int32_t row = 0; row < p.row_count; row++)
            CHECK(cells_add(&p.rows, row, i, between(r, -2, 2) + (i == 0), &failure));
    }
    CHECK(piece_complete(&p, &failure));
    return p;
}

/* With `open` further moves that close a branch. True if the checker accepts it. */
static bool try_search(const piece *p, const text *moves, int32_t open)
{
    text all = {0};
    division d;
    piece rest = {0};
    error refusal;
    text_add_span(&all, text_span(moves));
    for (int32_t k = 0; k < open; k++)
        text_add(&all, ",e");
    span script = text_span(&all);
    CHECK(division_open(&d, p, &failure));
    const bool accepted = step_search(p, &script, &d, &refusal) && script.length == 0;
    if (accepted && d.count == 1)
        CHECK(division_take(&d, 0, p, &rest, &failure));
    CHECK(!accepted ||
          maximum_of(p) <= wide_max(d.dropped, d.count == 1 ? maximum_of(&rest) : NO_POINT_BOUND));
    piece_free(&rest);
    division_close(&d);
    text_free(&all);
    return accepted;
}

static void forge_search(rng *r, int64_t *accepted)
{
    static const char kinds[] = "ytttznfdvvaaabe";
    piece p = random_piece(r);
    text moves = {0};
    script_put(&moves, ",", rng_below(r, 3));
    for (int32_t k = 0, open = 0; k < 30; k++) {
        const size_t length = moves.length;
        const char kind = kinds[rng_below(r, sizeof kinds - 1)];
        text_format(&moves, ",%c", kind);
        if (kind == 'y')
            text_format(&moves, "%d:%d", rng_below(r, 2), between(r, -2, 6));
        else if (kind == 't')
            text_format(&moves, "%d:%d:%d", rng_below(r, p.m), rng_below(r, p.m),
                        between(r, -7, 7));
        else if (strchr("zne", kind) == NULL)
            text_format(&moves, "%d", rng_below(r, 2 * p.m));
        if (kind == 'v' && rng_below(r, 2) == 0)
            script_put(&moves, ":", rng_below(r, 2 * p.m));
        const int32_t now = open + (kind == 'b') - (kind == 'e');
        const bool kept = try_search(&p, &moves, now) && now >= 0;
        accepted[(int)kind] += kept;
        open = kept ? now : open;
        moves.length = kept ? moves.length : length;
    }
    text_free(&moves);
    piece_free(&p);
}

/* Adds 4 c x_i x_j. */
static void add_term(piece *p, int32_t i, int32_t j, wide c)
{
    CHECK(piece_add(p, 0, 0, c, &failure) && piece_add(p, 0, i, c, &failure) &&
          piece_add(p, 0, j, c, &failure) && piece_add(p, i, j, c, &failure));
}

/* Takes 4 (square d^2 + tilt d) off the piece. a[0] is minus the target, and the last vertex is a
 * slack bit if it has a weight. */
static void take_penalty(piece *p, int32_t square, int32_t tilt, const int32_t *a, bool slack,
                         text *items)
{
    text_format(items, ",%d:%d:%d:%d", 2 * square, 2 * tilt, -a[0], slack && a[p->m - 1] != 0);
    for (int32_t i = p->m - 1; i >= 0; i--) {
        if (i > 0 && a[i] != 0)
            text_format(items, ":%d:%d", i, a[i]);
        add_term(p, i, i, (wide)-tilt * a[i]);
        for (int32_t j = 0; j < p->m; j++)
            add_term(p, i, j, (wide)-square * a[i] * a[j]);
    }
}

/* The weights lie around the least that is enough. Returns whether nothing was dropped. */
static bool forge_penalties(rng *r, bool permutation)
{
    const int32_t side = between(r, 2, 3), weight = between(r, 1, 5);
    piece p = {.m = permutation ? side * side + 1 : between(r, 4, 6)}, out = {0};
    const bool slack = !permutation && rng_below(r, 2) == 0;
    text items = {0};
    for (int32_t i = 1; i < p.m - slack; i++)
        for (int32_t j = i; j < p.m - slack; j++)
            add_term(&p, i, j,
                     permutation ? between(r, -4, 0) + (rng_below(r, 40) == 0 ? 9 : 0)
                                 : between(r, -1, 1));
    for (int32_t k = permutation ? 2 * side : between(r, 1, 2); k-- > 0;) {
        int32_t a[MOST_VERTICES] = {permutation ? -1 : between(r, -3, 1)};
        for (int32_t v = 1; v < p.m; v++)
            a[v] = !permutation ? between(r, -1, 2) * rng_below(r, 2)
                                : k == (k < side ? (v - 1) / side : side + (v - 1) % side);
        take_penalty(&p, weight, permutation ? 0 : between(r, -2, 2), a, slack, &items);
    }
    CHECK(piece_complete(&p, &failure));
    span script = text_span(&items);
    wide dropped = 0;
    error refusal;
    const bool accepted = step_penalties(&p, &script, &out, &dropped, &refusal);
    CHECK(!accepted || maximum_of(&p) <= wide_max(dropped, maximum_of(&out)));
    text_free(&items);
    piece_free(&out);
    piece_free(&p);
    return accepted && dropped == NO_POINT_BOUND;
}

/* Without rows, it must take the maximum. It must never take less. */
static void forge_packing(rng *r)
{
    piece p = {.m = between(r, 1, MOST_VERTICES), .row_count = rng_below(r, 4)};
    for (int32_t i = 1; i < p.m; i++) {
        for (int32_t j = i; j < p.m; j++)
            add_term(&p, i, j, i == j ? between(r, -1, 6) : between(r, -7, 0) * rng_below(r, 2));
        for (int32_t row = 0; row < p.row_count; row++)
            CHECK(cells_add(&p.rows, row, i, between(r, -2, 1) * rng_below(r, 2), &failure) &&
                  cells_add(&p.rows, row, 0, -rng_below(r, 2), &failure));
    }
    CHECK(piece_complete(&p, &failure));
    const int64_t maximum = (int64_t)wide_max(maximum_of(&p), -1000);
    for (int64_t lack = 0; lack < 2; lack++) {
        text items = {0};
        wide bound = 0;
        error refusal;
        script_put(&items, ",", maximum - lack);
        for (int32_t k = 0; k < p.m - 1; k++)
            script_put(&items, ":", 1 + (k + trial_number) % (p.m - 1));
        span script = text_span(&items);
        const bool accepted = leaf_packing(&p, &script, &bound, &refusal);
        CHECK(lack == 1 ? !accepted : accepted || p.row_count > 0);
        text_free(&items);
    }
    piece_free(&p);
}

static problem random_problem(rng *r)
{
    problem p = {.n = between(r, 3, 7)};
    objective *const o = problem_add_objective(&p, "value", SENSE_MAX, &failure);
    const bool cut = rng_below(r, 4) == 0;
    for (int32_t i = 0; i < p.n; i++)
        for (int32_t j = i + cut; j < p.n; j++)
            CHECK(form_add(&o->function, i, j, between(r, -4, 4) * rng_below(r, 2), &failure));
    CHECK(!cut || form_change_variables(&o->function, p.n, EDGES_TO_BITS, &failure));
    CHECK(form_normalise(&o->function, &failure));
    for (int32_t k = rng_below(r, 2) * between(r, 1, 3); k > 0; k--) {
        constraint *const c = problem_add_constraint(&p, "row", &failure);
        c->lower = between(r, -1, 1);
        c->upper = c->lower + rng_below(r, 3);
        for (int32_t i = 0; i < p.n; i++)
            CHECK(form_add(&c->row, i, i, between(r, -1, 2) * rng_below(r, 2), &failure));
        CHECK(form_normalise(&c->row, &failure));
    }
    return p;
}

/* Among the points that have the given signs, some best one must have the literal. */
static void check_reach(const piece *p, const int8_t *given, int32_t l, fixing_reach reach)
{
    wide best[2] = {NO_POINT_BOUND, NO_POINT_BOUND};
    for (uint32_t x = 0; x < UINT32_C(1) << p->m; x += 2) {
        bool agrees = true;
        for (int32_t v = 1; v < p->m; v++)
            agrees &= given[v - 1] != (x >> v & 1 ? 1 : -1);
        wide *const own = &best[(x >> l / 2 & 1) == (uint32_t)l % 2];
        *own = agrees ? wide_max(*own, value_at(p, x)) : *own;
    }
    CHECK(best[0] == NO_POINT_BOUND ||
          (reach == IN_ONE_OPTIMUM ? best[1] >= best[0]
                                   : reach == IN_EVERY_OPTIMUM && best[1] > best[0]));
}

static void forge_fixings(rng *r, int64_t *accepted)
{
    problem p = random_problem(r);
    int8_t given[MOST_VERTICES] = {0}, witness[MOST_VERTICES];
    for (int32_t k = 0; k < 12; k++) {
        flow_finder flows = flow_finder_start();
        fixing_checker c;
        CHECK(fixings_open(&c, &p, &flows.proposer, &failure));
        fixings_assume(&c, given);
        for (int32_t v = 0; v <= p.n; v++)
            witness[v] = (int8_t)(v == 0              ? 1
                                  : given[v - 1] != 0 ? given[v - 1]
                                                      : 2 * rng_below(r, 2) - 1);
        fixings_offer(&c, witness);
        const reason_kind kind = (reason_kind)rng_below(r, REASON_GROUP + 1);
        for (bool ok = true; ok;) {
            const int32_t l = between(r, 2, 2 * p.n + 1);
            const fixing_claim claim = {l, kind, 1, rng_below(r, p.n + 1), rng_below(r, 3)};
            fixing_verdict verdict;
            error refusal;
            ok = given[l / 2 - 1] == 0 && fixings_check(&c, &claim, &verdict, &refusal);
            if (ok) {
                check_reach(&c.model.root.piece, given, l, verdict.reach);
                given[l / 2 - 1] = (int8_t)sign_of(l);
                accepted[kind]++;
            }
        }
        fixings_close(&c);
        flow_finder_free(&flows);
    }
    problem_free(&p);
}

int main(int argc, char **argv)
{
    const int trials = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 700;
    int64_t moves[128] = {0}, reasons[REASON_GROUP + 1] = {0}, mended[2] = {0};
    rng r = rng_seeded(3);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        forge_search(&r, moves);
        forge_fixings(&r, reasons);
        forge_packing(&r);
        for (int32_t k = 0; k < 4; k++)
            mended[k == 0] += forge_penalties(&r, k == 0);
    }
    for (const char *kind = "ytznfdvabe"; *kind != '\0'; kind++)
        CHECK(moves[(int)*kind] > trials / 100);
    for (int32_t kind = 0; kind <= REASON_GROUP; kind++)
        CHECK(reasons[kind] > trials / 50);
    CHECK(mended[0] > trials / 20 && mended[1] > trials / 20);
    return 0;
}
