/* Recovery finds the rows that were planted, and its identity holds whatever it finds. */
#include "planted.h"
#include "search/structure/recover.h"

enum { TRIALS = 400, POINTS = 40 };

static long double charge(const recovered_model *r, const recovered_penalty *p, const uint64_t *x)
{
    const row_entry *const e = recovered_entries(&r->penalties, p);
    const int a = bits_get(x, e[0].index), b = bits_get(x, e[1].index);
    if (p->kind == RECOVERED_CONFLICT)
        return p->weight * a * b;
    if (p->kind == RECOVERED_PRODUCT)
        return p->weight * ((3 - 2 * a - 2 * b) * bits_get(x, e[2].index) + a * b);
    long double d = (long double)-p->target;
    for (int32_t k = 0; k < p->count; k++)
        d += (long double)(e[k].a * bits_get(x, e[k].index));
    CHECK(fabs(p->tilt) < p->weight);
    return p->weight * d * d + p->tilt * d;
}

static void check_identity(const form *f, double sign, const recovered_model *r, uint64_t x)
{
    const point_list point = {.n = r->n, .count = 1, .words = &x};
    point_list kept = {.n = r->model.base.n}, back = {.n = r->n};
    CHECK(recovered_from_qubo(r, &point, &kept, &failure));
    CHECK(recovered_to_qubo(r, &kept, &back, &failure));
    long double paid = plain_value(&r->surplus, &x);
    CHECK(paid >= 0);
    for (size_t k = 0; k < r->penalties.count; k++)
        paid += charge(r, &r->penalties.items[k], &x);
    const double value = sign * plain_value(&r->model.base.function, kept.words);
    const double rounding = r->model.base.rounding, best = sign * plain_value(f, back.words);
    CHECK(fabsl(value - paid - sign * plain_value(f, &x)) <= rounding);
    CHECK(best >= sign * plain_value(f, &x) - 2 * rounding);
    CHECK(constrained_allows(&r->model, kept.words) == (best >= value - rounding));
    points_free(&kept);
    points_free(&back);
}

static void check_rows(const planted *p, const recovered_model *r)
{
    CHECK(recovered_any(r) && r->model.base.n == p->kept);
    CHECK(p->real || r->model.base.rounding == 0);
    for (uint64_t kept = 0; kept >> p->kept == 0; kept++) {
        uint64_t x = 0;
        for (int32_t i = 0; i < p->kept; i++)
            x |= (kept >> i & 1) << r->origin[i];
        const bool allowed = planted_allows(p, &x);
        CHECK(constrained_allows(&r->model, &kept) == allowed);
        if (allowed && kept % 7 == 0)
            check_identity(&p->function, p->sign, r, x);
    }
    /* The objective's terms were at most 10, and none of a penalty's size is left among them. */
    for (size_t k = 0; k < r->model.base.function.count; k++)
        CHECK(fabs(r->model.base.function.terms[k].value) < p->least_weight);
}

static void check_anywhere(const form *f, int32_t n, double sign, recovered_model *r, rng *random)
{
    CHECK(recover(f, n, sign, r, &failure));
    for (int k = 0; recovered_any(r) && k < POINTS; k++)
        check_identity(f, sign, r, rng_next(random) >> (64 - n));
}

int main(void)
{
    static planted p;
    rng random = rng_seeded(1);
    recovered_model r;
    for (trial_number = 0; trial_number < TRIALS; trial_number++) {
        const planted_kind kind = (planted_kind)(trial_number % PLANT_KINDS);
        plant(&p, kind, 2000, &random);
        check_anywhere(&p.function, p.n, p.sign, &r, &random);
        check_rows(&p, &r);
        recovered_free(&r);
        form_free(&p.function);

        plant(&p, kind, 1 + rng_below(&random, 30), &random);
        check_anywhere(&p.function, p.n, p.sign, &r, &random);
        recovered_free(&r);
        form_free(&p.function);

        const int32_t n = 2 + rng_below(&random, 20);
        form f =
            random_form(n, rng_unit(&random), (value_kind)rng_below(&random, VALUE_KINDS), &random);
        check_anywhere(&f, n, 1, &r, &random);
        recovered_free(&r);
        form_free(&f);
    }
    return 0;
}
