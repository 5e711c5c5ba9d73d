#include "verify/checker/ties.h"

#include "core/base/memory.h"
#include "verify/checker/leaves.h"

bool division_open(division *d, const piece *p, error *err)
{
    *d = (division){.count = 1, .dropped = NO_POINT_BOUND};
    if (!NEW(d->ties[0], p->m, err) || !NEW(d->ties[1], p->m, err))
        return false;
    for (int32_t v = 0; v < p->m; v++)
        d->ties[0][v] = d->ties[1][v] = 2 * v;
    return true;
}

void division_close(division *d)
{
    free(d->ties[0]);
    free(d->ties[1]);
}

bool division_take(division *d, int32_t k, const piece *p, piece *out, error *err)
{
    int32_t *const image = d->ties[k], m = 0;
    for (int32_t v = 0; v < p->m; v++)
        image[v] = image[v] == 2 * v ? 2 * m++ : image[image[v] / 2] ^ (image[v] & 1);
    return piece_contract(p, image, m, out, err);
}

static int32_t resolve(int32_t *ties, int32_t literal)
{
    while (ties[literal / 2] / 2 != literal / 2) {
        int32_t *const next = &ties[literal / 2];
        *next = ties[*next / 2] ^ (*next & 1);
        literal = *next ^ (literal & 1);
    }
    return literal;
}

/* Makes s_v equal to the literal. */
static bool tie(int32_t *ties, int32_t v, int32_t literal, error *err)
{
    const int32_t a = resolve(ties, 2 * v), b = resolve(ties, literal);
    if (a / 2 == b / 2)
        return FAIL(err, "vertex %d is tied to vertex %d already", v, literal / 2);
    const int32_t low = a < b ? a : b, high = a < b ? b : a;
    ties[high / 2] = low ^ (high & 1);
    return true;
}

bool division_tie(division *d, int32_t v, int32_t literal, error *err)
{
    return tie(d->ties[0], v, literal, err);
}

/* Fixes a vertex at the sign of a weight. */
static bool fix_at(int32_t *ties, int32_t v, wide weight, error *err)
{
    return tie(ties, v, weight < 0, err);
}

typedef struct {
    bool follows;
    int32_t leader; /* a literal */
    wide margin;    /* the edge to the leader, less the sizes of the others */
} follower;

static void weigh_edge(follower *f, int32_t other, wide weight)
{
    f->margin += f->leader / 2 == other ? sign_of(f->leader) * weight : -wide_abs(weight);
}

static bool check_followers(const piece *p, follower *all, error *err)
{
    EACH_CELL (c, &p->edges) {
        weigh_edge(&all[c->i], c->j, c->weight);
        weigh_edge(&all[c->j], c->i, c->weight);
    }
    for (int32_t v = 0; v < p->m; v++)
        if (all[v].follows && all[v].margin < 0)
            return FAIL(err, "vertex %d may lose by following literal %d", v, all[v].leader);
    for (int32_t row = 0; row < p->row_count; row++) {
        if (row_least(p, row) >= 0)
            continue;
        if (all[0].follows)
            return FAIL(err, "vertex 0 may break row %d by following another", row);
        EACH_CELL_OF (c, &p->rows, row)
            if (all[c->j].follows && all[c->j].leader != (c->weight < 0))
                return FAIL(err, "vertex %d may break row %d by following literal %d", c->j, row,
                            all[c->j].leader);
    }
    return true;
}

/* The ties form a forest. In a best point, flip each follower that disagrees with its leader, from
 * the roots outwards: none loses, and none breaks a row. */
bool step_follow(const piece *p, span *script, division *d, error *err)
{
    follower *all = NULL;
    bool ok = NEW(all, p->m, err);
    do {
        int32_t v = 0, leader = 0;
        ok = ok && script_index(script, ",", p->m, &v, err) &&
             script_index(script, ":", 2 * (int64_t)p->m, &leader, err);
        if (ok && all[v].follows)
            ok = FAIL(err, "vertex %d follows two leaders", v);
        ok = ok && tie(d->ties[0], v, leader, err);
        if (ok)
            all[v] = (follower){true, leader, 0};
    } while (ok && script_is_at(script, ','));
    ok = ok && check_followers(p, all, err);
    free(all);
    return ok;
}

bool step_force(const piece *p, span *script, division *d, error *err)
{
    do {
        int32_t row = 0, v = 0;
        if (!script_index(script, ",", p->row_count, &row, err))
            return false;
        const wide most = row_most(p, row);
        do {
            if (!script_index(script, ":", p->m, &v, err))
                return false;
            const wide weight = row_weight(p, row, v);
            if (most - 2 * wide_abs(weight) >= 0)
                return FAIL(err, "row %d does not force vertex %d", row, v);
            if (!fix_at(d->ties[0], v, weight, err))
                return false;
        } while (script_is_at(script, ':'));
    } while (script_is_at(script, ','));
    return true;
}

bool step_fix(const piece *p, span *script, division *d, error *err)
{
    reduced_costs costs = {0};
    wide least_loss = -NO_POINT_BOUND;
    bool ok = read_reduced_costs(p, script, &costs, err);
    do {
        int32_t v = 0;
        ok = ok && script_index(script, ",v", p->m, &v, err) &&
             fix_at(d->ties[0], v, costs.gains[v], err);
        if (ok)
            least_loss = wide_min(least_loss, wide_abs(costs.gains[v]));
    } while (ok && script_is_at(script, ','));
    free(costs.gains);
    return ok && round_bound(p, costs.total - least_loss, costs.shift, &d->dropped, err);
}

bool step_branch(const piece *p, span *script, division *d, error *err)
{
    int32_t u = 0, v = 0;
    d->count = 2;
    return script_index(script, ",", p->m, &u, err) && script_index(script, ":", p->m, &v, err) &&
           tie(d->ties[0], u, 2 * v, err) && tie(d->ties[1], u, 2 * v + 1, err);
}

/* The row has no room for a vertex of each half to leave the sign of its weight. */
bool step_group(const piece *p, span *script, division *d, error *err)
{
    int32_t row = 0;
    if (!script_index(script, ",", p->row_count, &row, err))
        return false;
    wide most = row_most(p, row);
    d->count = 2;
    for (int32_t half = 0; half < 2; half++) {
        wide lightest = -NO_POINT_BOUND;
        const char *separator = ",";
        do {
            int32_t v = 0;
            if (!script_index(script, separator, p->m, &v, err))
                return false;
            if (d->ties[0][v] != 2 * v)
                return FAIL(err, "vertex %d stands twice in a group", v);
            const wide weight = row_weight(p, row, v);
            if (!fix_at(d->ties[half], v, weight, err))
                return false;
            lightest = wide_min(lightest, wide_abs(weight));
            separator = ":";
        } while (script_is_at(script, ':'));
        most -= 2 * lightest;
    }
    return most < 0 || FAIL(err, "row %d allows a vertex of each half of the group", row);
}
