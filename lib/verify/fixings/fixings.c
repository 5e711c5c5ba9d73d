#include "verify/fixings/fixings.h"

#include "core/base/memory.h"
#include "verify/checker/leaves.h"
#include "verify/fixings/row_reasons.h"

/* Weights that may be visited to find the probe of a fixing that names none: some seconds. */
enum { MOST_PROBE_WORK = 400000000 };

bool fixings_open(fixing_checker *c, const problem *p, flow_proposer *flows, error *err)
{
    const int32_t m = p->n + 1;
    *c = (fixing_checker){.flows = flows, .witnessed = NO_POINT_BOUND};
    return fixing_model_open(&c->model, p, err) && NEW(c->waiting, m, err) &&
           NEW(c->implied[0], m, err) && NEW(c->implied[1], m, err) && NEW(c->members, m, err) &&
           NEW(c->places, m, err);
}

void fixings_close(fixing_checker *c)
{
    fixing_model_close(&c->model);
    free(c->waiting);
    free(c->implied[0]);
    free(c->implied[1]);
    free(c->members);
    free(c->places);
}

static void end_round(fixing_checker *c)
{
    for (int32_t k = 0; k < c->waiting_count; k++)
        if (assignment_value(&c->model.state, c->waiting[k]) == 0)
            assignment_set(&c->model.state, c->waiting[k]);
    c->waiting_count = 0;
    c->last.literal = 0;
}

void fixings_assume(fixing_checker *c, const int8_t *given)
{
    assignment *const a = &c->model.state;
    end_round(c);
    assignment_undo(a, 1);
    for (int32_t v = 1; v < a->piece->m; v++)
        if (given[v - 1] != 0)
            assignment_set(a, 2 * v + (given[v - 1] < 0));
}

void fixings_offer(fixing_checker *c, const int8_t *spins)
{
    c->witnessed = wide_max(c->witnessed, fixing_model_value(&c->model, spins));
}

static bool load_flow(fixing_checker *c, int32_t source, error *err)
{
    text moves = {0};
    bool ok = c->flows->propose(c->flows, &c->model.state, source, &moves, err);
    span script = text_span(&moves);
    ok = ok && assignment_read_flows(&c->model.state, &script, err);
    text_free(&moves);
    return ok;
}

/* Sets each vertex that has a gain, and all that those imply. Every best point has these signs. */
static bool persist_strongly(assignment *a, int8_t *signs, error *err)
{
    const int32_t depth = a->depth;
    for (int32_t v = 1; v < a->piece->m; v++) {
        const int64_t gain = assignment_gain(a, v);
        signs[v] = 0;
        if (a->vertices[v].sign == 0 && gain != 0 &&
            !assignment_persist(a, 2 * v + (gain < 0), err))
            return false;
    }
    for (int32_t k = depth; k < a->depth; k++)
        signs[a->trail[k] / 2] = (int8_t)sign_of(a->trail[k]);
    return true;
}

static bool check_roof(fixing_checker *c, int32_t l, fixing_verdict *verdict, error *err)
{
    assignment *const a = &c->model.state;
    if (c->last.literal == 0 && (!load_flow(c, 0, err) || !persist_strongly(a, c->implied[0], err)))
        return false;
    verdict->reach = c->implied[0][l / 2] != 0 ? IN_EVERY_OPTIMUM : IN_ONE_OPTIMUM;
    const int32_t value = assignment_value(a, l);
    return value > 0 || (value == 0 && assignment_persist(a, l, err)) ||
           FAIL(err, "roof duality does not give that value");
}

static bool check_probing(fixing_checker *c, const fixing_claim *claim, error *err)
{
    assignment *const a = &c->model.state;
    const int32_t l = claim->literal, depth = a->depth;
    if (a->vertices[claim->probe].sign != 0)
        return FAIL(err, "it names no free variable as its probe");
    if (c->last.literal == 0 && !load_flow(c, 0, err))
        return false;
    if (claim->probe == l / 2) {
        if (!load_flow(c, l ^ 1, err))
            return false;
        assignment_set(a, l ^ 1);
        const wide bound = fixing_model_bound(&c->model);
        assignment_undo(a, depth);
        return bound < c->witnessed || FAIL(err, "no witness beats the bound of its other value");
    }
    const bool known = c->last.literal != 0 && c->last.probe == claim->probe &&
                       c->last.literal / 2 != claim->probe;
    for (int32_t side = 0; !known && side < 2; side++) {
        if (!load_flow(c, 2 * claim->probe + side, err))
            return false;
        assignment_set(a, 2 * claim->probe + side);
        if (!persist_strongly(a, c->implied[side], err))
            return false;
        assignment_undo(a, depth);
    }
    return (c->implied[0][l / 2] == sign_of(l) && c->implied[1][l / 2] == sign_of(l)) ||
           FAIL(err, "it does not follow from both values of variable %d", claim->probe - 1);
}

/* Lists the free vertices that edges join to v, from v on, and returns their number. */
static int32_t find_component(fixing_checker *c, int32_t v)
{
    const assignment *const a = &c->model.state;
    int32_t count = 0;
    c->members[count++] = v;
    c->places[v] = count;
    for (int32_t k = 0; k < count; k++) {
        EACH_END (e, a, c->members[k]) {
            if (a->vertices[e->to].sign != 0 || c->places[e->to] != 0)
                continue;
            c->members[count++] = e->to;
            c->places[e->to] = count;
        }
    }
    return count;
}

/* The component's first vertex takes the place of vertex 0, with this sign. */
static bool maximise_component(const fixing_checker *c, int32_t count, int32_t sign, wide *maximum,
                               error *err)
{
    const assignment *const a = &c->model.state;
    piece small = {.m = count};
    bool ok = true;
    for (int32_t k = 0; k < count; k++) {
        ok = ok && piece_add(&small, 0, k, (wide)sign * a->vertices[c->members[k]].field, err);
        EACH_END (e, a, c->members[k])
            if (c->places[e->to] > k + 1)
                ok = ok && piece_add(&small, k, c->places[e->to] - 1, e->weight, err);
    }
    ok = ok && piece_complete(&small, err) && leaf_enumerate(&small, NULL, maximum, err);
    piece_free(&small);
    return ok;
}

/* Without a field, turning a component over keeps its value. */
static bool check_component(fixing_checker *c, const fixing_claim *claim, error *err)
{
    const int32_t count = find_component(c, claim->literal / 2), sign = sign_of(claim->literal);
    wide with = 0, without = 0;
    bool ok =
        claim->kind == REASON_SYMMETRY || (maximise_component(c, count, sign, &with, err) &&
                                           maximise_component(c, count, -sign, &without, err));
    ok = ok && (with >= without || FAIL(err, "its part is better with the other value"));
    for (int32_t k = 0; k < count; k++) {
        if (claim->kind == REASON_SYMMETRY && c->model.state.vertices[c->members[k]].field != 0)
            ok = FAIL(err, "its part is not symmetric");
        c->places[c->members[k]] = 0;
    }
    return ok;
}

/* Releases up to 0.3.0 name no probe. They took the variables in turn, and so does this search. */
static bool check_row_probing(fixing_checker *c, fixing_claim *claim)
{
    fixing_model *const f = &c->model;
    const int32_t n = f->root.piece.m - 1;
    if (claim->probe != 0)
        return reason_row_probing(f, claim->literal, claim->probe);
    f->work = 0;
    for (int32_t k = 0; k < n && f->work < MOST_PROBE_WORK; k++) {
        claim->probe = (c->last.probe + n - 1 + k) % n + 1;
        if (reason_row_probing(f, claim->literal, claim->probe))
            return true;
    }
    return false;
}

static bool check_with_rows(fixing_checker *c, fixing_claim *claim, error *err)
{
    fixing_model *const f = &c->model;
    if (claim->kind == REASON_PROBING)
        return check_row_probing(c, claim) ||
               FAIL(err, "propagation does not refute the other value");
    if (claim->kind != REASON_PROPAGATION && claim->kind != REASON_GROUP)
        return FAIL(err, "its rule takes no account of constraints");
    if (claim->constraint < 0 || claim->constraint >= f->root.piece.row_count / 2)
        return FAIL(err, "it names no row");
    const bool holds = claim->kind == REASON_GROUP
                           ? reason_group(f, claim->literal, claim->constraint)
                           : reason_propagation(f, claim->literal, claim->constraint);
    return holds || FAIL(err, "row %d does not give that value", claim->constraint);
}

static bool check_reason(fixing_checker *c, fixing_claim *claim, fixing_verdict *verdict,
                         error *err)
{
    const assignment *const a = &c->model.state;
    const int32_t l = claim->literal;
    const bool has_rows = a->piece->row_count > 0;
    if (claim->kind == REASON_ROOF && !has_rows)
        return check_roof(c, l, verdict, err);
    if (assignment_value(a, l) != 0 || c->waiting_count == a->piece->m)
        return FAIL(err, "the variable is fixed already");
    if (claim->kind == REASON_DOMINANCE) {
        *verdict = (fixing_verdict){IN_EVERY_OPTIMUM, 2 * assignment_margin(a, l)};
        return (verdict->margin > 0 && assignment_locks(a, l) == 0 &&
                !c->model.in_rounded[l / 2]) ||
               FAIL(err, "the variable may lose by that value, or break a row");
    }
    verdict->reach = has_rows                        ? AT_EVERY_POINT
                     : claim->kind == REASON_PROBING ? IN_EVERY_OPTIMUM
                                                     : IN_ONE_OPTIMUM;
    if (has_rows || claim->kind == REASON_PROPAGATION || claim->kind == REASON_GROUP)
        return check_with_rows(c, claim, err);
    return claim->kind == REASON_PROBING ? check_probing(c, claim, err)
                                         : check_component(c, claim, err);
}

/* Those that hold in every optimum do not rest on each other within a round. */
bool fixings_check(fixing_checker *c, const fixing_claim *claim, fixing_verdict *verdict,
                   error *err)
{
    fixing_claim own = *claim;
    *verdict = (fixing_verdict){0};
    if (own.round < 0 || own.round != c->last.round || own.kind != c->last.kind)
        end_round(c);
    if (!check_reason(c, &own, verdict, err))
        return false;
    own.probe = own.probe != 0 ? own.probe : c->last.probe;
    c->last = own;
    if (own.kind == REASON_ROOF)
        return true;
    c->waiting[c->waiting_count++] = own.literal;
    if (verdict->reach != IN_EVERY_OPTIMUM)
        end_round(c);
    return true;
}

bool fixings_bound(fixing_checker *c, const problem *p, bool by_roof, objective_bound *bound,
                   error *err)
{
    span no_flow = span_of(",z");
    end_round(c);
    if (!(by_roof ? load_flow(c, 0, err) : assignment_read_flows(&c->model.state, &no_flow, err)))
        return false;
    *bound = root_user_bound(p, &c->model.root, fixing_model_bound(&c->model) + c->model.noise);
    return true;
}
