#include "convert/export/user_program.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/user_form.h"

typedef struct {
    const problem *p;
    user_program *u;
    bool *kept;      /* for each bit: it is a product that stays */
    int32_t *column; /* for each bit that starts one */
    bool found;      /* every form so far is a function of the integers */
} decoder;

static void mark_kept(const decoder *d)
{
    const bit_encoding *const e = &d->u->encoding;
    const form *const f = &d->p->objectives[0].function;
    for (int32_t k = 0; k < e->product_count; k++)
        d->kept[e->products[k].left] = d->kept[e->products[k].right] = true;
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i != f->terms[k].j)
            d->kept[f->terms[k].i] = d->kept[f->terms[k].j] = true;
}

static void list_columns(const decoder *d)
{
    user_program *const u = d->u;
    for (int32_t bit = 0; bit < d->p->n; bit++) {
        const encoded_integer *const v = encoding_integer(&u->encoding, bit);
        const bool product = encoding_product(&u->encoding, bit) != NULL;
        if (product ? !d->kept[bit] : v != NULL && v->first != bit)
            continue;
        u->kept_products += product;
        d->column[bit] = u->n;
        u->columns[u->n++] = v != NULL ? (program_column){bit, (double)v->base, (double)v->upper}
                                       : (program_column){bit, 0, 1};
    }
}

static bool substitute_products(const decoder *d, const form *from, form *to, error *err)
{
    to->offset = from->offset;
    for (size_t k = 0; k < from->count; k++) {
        term t = from->terms[k];
        const encoded_product *const z = encoding_product(&d->u->encoding, t.i);
        if (z != NULL && !d->kept[t.i])
            t = (term){z->left, z->right, t.value};
        if (!form_add(to, t.i, t.j, t.value, err))
            return false;
    }
    return form_normalise(to, err);
}

static bool split(const decoder *d, const form *user, polynomial *to, error *err)
{
    to->linear.offset = user->offset;
    for (size_t k = 0; k < user->count; k++) {
        const term t = user->terms[k];
        const int32_t i = d->column[t.i];
        const int32_t j = user_term_is_square(&d->u->encoding, t.i, t.j) ? i : d->column[t.j];
        if (!form_add(t.i == t.j ? &to->linear : &to->quadratic, i, j, t.value, err))
            return false;
    }
    return true;
}

static bool decode(decoder *d, const form *f, polynomial *to, error *err)
{
    if (encoding_is_plain(&d->u->encoding))
        return split(d, f, to, err);
    form bits = {0}, user = {0};
    bool found = false;
    bool ok = substitute_products(d, f, &bits, err) &&
              user_form_recover(&d->u->encoding, &bits, &user, &found, err);
    d->found &= found;
    ok = ok && split(d, &user, to, err);
    form_free(&bits);
    form_free(&user);
    return ok;
}

static bool decode_rows(decoder *d, error *err)
{
    user_program *const u = d->u;
    for (size_t k = 0; k < d->p->constraint_count; k++) {
        const constraint *const c = &d->p->constraints[k];
        if (encoding_owns_row(&u->encoding, k)) {
            const int32_t last = c->row.terms[c->row.count - 1].i;
            if (encoding_product(&u->encoding, last) == NULL || !d->kept[last])
                continue;
        }
        program_row *const row = &u->rows[u->row_count++];
        if (!decode(d, &c->row, &row->sum, err))
            return false;
        const double shift = -row->sum.linear.offset;
        row->sum.linear.offset = 0;
        row->name = c->name;
        row->lower = decimal_sum(c->lower, shift);
        row->upper = decimal_sum(c->upper, shift);
    }
    return true;
}

static bool decode_all(const problem *p, user_program *u, bool *found, error *err)
{
    decoder d = {.p = p, .u = u, .found = true};
    bool ok = NEW(d.kept, p->n, err) && NEW(d.column, p->n, err) &&
              NEW(u->columns, p->n + 1, err) && NEW(u->rows, p->constraint_count, err);
    if (ok) {
        mark_kept(&d);
        list_columns(&d);
        ok = decode(&d, &p->objectives[0].function, &u->objective, err) && decode_rows(&d, err);
    }
    *found = d.found;
    free(d.kept);
    free(d.column);
    return ok;
}

bool user_program_build(const problem *p, notice_handler notice, user_program *u, error *err)
{
    *u = (user_program){0};
    bool found = false;
    if (!encoding_read(p, &u->encoding, err) || !decode_all(p, u, &found, err))
        return false;
    if (found)
        return true;
    notice("%s has terms on single bits of its integers, so it is written in bits", p->name);
    user_program_free(u);
    u->encoding.n = p->n;
    return decode_all(p, u, &found, err);
}

bool user_program_carry_offset(user_program *u, error *err)
{
    form *const f = &u->objective.linear;
    if (f->offset == 0)
        return true;
    if (!form_add(f, u->n, u->n, f->offset, err))
        return false;
    f->offset = 0;
    u->columns[u->n++] = (program_column){NOT_ENCODED, 1, 1};
    return true;
}

static void polynomial_free(polynomial *sum)
{
    form_free(&sum->linear);
    form_free(&sum->quadratic);
}

void user_program_free(user_program *u)
{
    for (int32_t k = 0; k < u->row_count; k++)
        polynomial_free(&u->rows[k].sum);
    polynomial_free(&u->objective);
    free(u->rows);
    free(u->columns);
    encoding_free(&u->encoding);
    *u = (user_program){0};
}
