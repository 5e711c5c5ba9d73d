#include "prove/bnb/forest_record.h"

#include "core/base/memory.h"
#include "core/model/frontier_records.h"
#include "prove/bnb/rounded_up.h"

/* The letters of the field "states". */
enum { FREE = '-', FIXED_OFF = '0', FIXED_ON = '1', PRESOLVED_OFF = 'f', PRESOLVED_ON = 't' };

/* Of the time left. What presolve leaves has yet to be split into parts, and searched. */
#define PRESOLVE_FRACTION 0.5

record forest_record(const proof_state *proof)
{
    const working_model *const w = &proof->working.base;
    record r = record_start("forest");
    record_put_text(&r, "key", key_show(components_fingerprint(&proof->components)).text);
    record_put_flag(&r, "presolved", proof->presolved);
    record_put_text(&r, "states", "");
    char *const states = text_extend(&r.line, (size_t)w->user_n);
    for (int32_t i = 0; states != NULL && w->fixed_on != NULL && i < w->user_n; i++)
        states[i] = bits_get(w->fixed_on, i) ? FIXED_ON : FIXED_OFF;
    for (int32_t i = 0; states != NULL && i < w->n; i++) {
        const literal image = proof->components.rest.image[i + 1];
        states[working_origin(w, i)] = literal_vertex(image) != 0 ? FREE
                                       : literal_sign(image) > 0  ? PRESOLVED_ON
                                                                  : PRESOLVED_OFF;
    }
    return r;
}

static int8_t sign_of(char state, char off, char on)
{
    return (int8_t)((state == on) - (state == off));
}

static bool has_same_fixings(const problem *p, span states, bool *same, error *err)
{
    int8_t *fixed = NULL;
    const bool ok = NEW(fixed, p->n, err) && problem_fixings(p, ALL_FIXINGS, fixed, err);
    *same = true;
    for (int32_t i = 0; ok && i < p->n; i++)
        *same &= fixed[i] == sign_of(states.text[i], FIXED_OFF, FIXED_ON);
    free(fixed);
    return ok;
}

/* A fix record for each fixing in `states`. */
static bool list_basis(const problem *p, span states, record_list *records, error *err)
{
    bool ok = true;
    for (int32_t i = 0; ok && i < p->n; i++) {
        if (sign_of(states.text[i], FIXED_OFF, FIXED_ON) == 0)
            continue;
        record fix = record_start("fix");
        record_put_int(&fix, "index", i);
        record_put_int(&fix, "value", states.text[i] == FIXED_ON);
        ok = records_add(records, fix, err);
    }
    return ok;
}

static bool build_working(proof_state *proof, span states, error *err)
{
    bool same = true;
    if (states.text != NULL && !has_same_fixings(proof->problem, states, &same, err))
        return false;
    if (same)
        return constrained_build(proof->problem, 0, ALL_FIXINGS, &proof->working, err);
    problem view = *proof->problem;
    view.records = (record_list){0};
    const bool ok = list_basis(proof->problem, states, &view.records, err) &&
                    constrained_build(&view, 0, ALL_FIXINGS, &proof->working, err);
    records_free(&view.records);
    return ok;
}

bool proof_build(proof_state *proof, const record *stored, const monitor *presolve_watch,
                 error *err)
{
    const span states = stored != NULL ? record_find(stored, "states") : (span){NULL, 0};
    if (stored != NULL && (states.text == NULL || states.length != (size_t)proof->problem->n))
        return FAIL_IN(proof->problem, stored, err, "the forest needs a state for each variable");
    if (!build_working(proof, states, err))
        return false;
    if (proof->working.impossible != NULL)
        return true;
    const working_model *const w = &proof->working.base;
    const constrained_model *const rows = proof->working.rows.count > 0 ? &proof->working : NULL;
    const bool upwards = rows != NULL && !proof->rounds_to_nearest;
    if (!(upwards ? spin_model_build_rounded_up : spin_model_build)(w, &proof->model, err) ||
        !NEW(proof->spins, proof->model.graph.m, err))
        return false;
    for (int32_t i = 0; stored != NULL && rows == NULL && i < w->n; i++)
        proof->spins[i + 1] =
            sign_of(states.text[working_origin(w, i)], PRESOLVED_OFF, PRESOLVED_ON);
    const monitor fraction = monitor_share(presolve_watch, PRESOLVE_FRACTION);
    const monitor watch = monitor_alone(&fraction);
    const components_plan plan = {
        .rows = rows,
        .assumed = proof->spins,
        .presolve = stored == NULL && proof->request->presolve && !proof->settled,
        .most_bytes = proof->request->memory,
        .watch = &watch,
    };
    if (!components_build(&proof->components, &proof->model.graph, &plan, err))
        return false;
    proof->presolved = stored != NULL ? record_has(stored, "presolved", "yes")
                                      : rows != NULL || proof->components.presolved;
    return true;
}

void proof_free_models(proof_state *proof)
{
    components_free(&proof->components);
    proof->components = (components){0};
    free(proof->spins);
    proof->spins = NULL;
    graph_free(&proof->model.graph);
    constrained_free(&proof->working);
}
