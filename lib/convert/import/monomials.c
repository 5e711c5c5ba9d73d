/* A polynomial as a table: each row has the variables of a term, and then its coefficient. */
#include "convert/import/meaning.h"
#include "convert/import/program.h"
#include "convert/import/tables.h"

#include "core/base/memory.h"

#include <inttypes.h>
#include <math.h>

/* A term in k spins is 2^k terms in bits. */
enum { MAX_SPINS = 16 };

typedef struct {
    cell_reader cells;
    program program;
    bool spins;
    size_t first; /* column; pandas' index may stand before it */
    int32_t *factors, degree;
    size_t capacity;
} monomial_reader;

static bool is_header(const cell_row *row)
{
    return !cell_is_number(row->cells[row->count - 1]) && row_could_be_header(row);
}

static bool titles_third_factor(const cell_row *header)
{
    for (size_t k = 0; k < header->count; k++)
        if (span_among(header->cells[k], "k third name3 var3 variable3 factor3"))
            return true;
    return false;
}

/* The number of the row's factors, or -1 unless it has only names and then a number. */
static int32_t count_named_factors(const cell_row *row)
{
    int32_t degree = 0;
    for (size_t k = 0; k + 1 < row->count; k++) {
        if (cell_is_number(row->cells[k]))
            return -1;
        degree += row->cells[k].length > 0;
    }
    for (size_t at = 0; row->count == 2 && at < row->cells[0].length; at++)
        degree += row->cells[0].text[at] == '*';
    return cell_is_number(row->cells[row->count - 1]) ? degree : -1;
}

bool detect_monomials(import *job, bool *found, error *err)
{
    table_head head;
    cell_row row = {0};
    list_layout pairs = {0};
    bool ok = cells_peek(&job->in, &head, err) && head_next(&head, &row, err), titled = false;
    *found = false;
    while (ok && row.count > 0 && is_header(&row) && !titled) {
        titled = row.count > 3 && titles_third_factor(&row);
        /* A header with two names says that other cells are remarks or slips. */
        if (row.count > 2 && !list_layout_of(&row, &pairs))
            pairs.width = 0;
        ok = head_next(&head, &row, err);
    }
    for (; ok && row.count > 0 && pairs.width == 0; ok = head_next(&head, &row, err)) {
        const int32_t degree = count_named_factors(&row);
        *found = degree >= 0 && (*found || degree > 2);
        if (degree < 0)
            break;
    }
    *found = ok && (*found || titled);
    row_free(&row);
    return ok;
}

static bool add_factor(monomial_reader *r, span name, error *err)
{
    if (name.length == 0)
        return FAIL_HERE(r->cells.in, err, "expected a name on each side of \"*\"");
    if (!RESERVE(r->factors, r->capacity, (size_t)r->degree + 1, err))
        return false;
    /* pandas writes a column of whole numbers as reals if one of its cells is empty. */
    if (name.length > 2 && span_is(span_after(name, name.length - 2), ".0") &&
        strspn(name.text, "0123456789") == name.length - 2)
        name.length -= 2;
    return imported_variable(&r->program.model, r->cells.in, name, &r->factors[r->degree++], err);
}

static bool read_factors(monomial_reader *r, error *err)
{
    const cell_row *const row = &r->cells.row;
    r->degree = 0;
    for (size_t k = r->first; k + 1 < row->count; k++) {
        span rest = cell_name(row->cells[k]);
        const bool joined = row->count == r->first + 2;
        if (rest.length > 0 && !joined && !add_factor(r, rest, err))
            return false;
        while (joined && rest.text != NULL && row->cells[k].length > 0)
            if (!add_factor(r, span_trim(span_take_until(&rest, '*')), err))
                return false;
    }
    return true;
}

/* With s = 2 x - 1, there is a term for each subset of the spins. */
static bool add_spin_term(monomial_reader *r, double value, error *err)
{
    if (r->degree > MAX_SPINS)
        return FAIL_HERE(
            r->cells.in, err,
            "the term has %d spins, more than the limit of %d; write it in 0/1 variables",
            r->degree, MAX_SPINS);
    for (uint32_t subset = 0; subset >> r->degree == 0; subset++) {
        int32_t bits[MAX_SPINS], degree = 0;
        for (int32_t k = 0; k < r->degree; k++)
            if (subset >> k & 1)
                bits[degree++] = r->factors[k];
        if (!program_add_term(&r->program, r->cells.in, PROGRAM_OBJECTIVE, bits, degree,
                              ldexp((r->degree - degree) % 2 == 0 ? value : -value, degree), err))
            return false;
    }
    return true;
}

static bool read_term(monomial_reader *r, error *err)
{
    double value = 0;
    if (!cells_number(&r->cells, r->cells.row.count - 1, &value, err) || !read_factors(r, err))
        return false;
    if (r->spins)
        return add_spin_term(r, value, err);
    return program_add_term(&r->program, r->cells.in, PROGRAM_OBJECTIVE, r->factors, r->degree,
                            value, err);
}

static bool read_header(const import *job, monomial_reader *r, error *err)
{
    static const char titles[] = "value values val weight bias coefficient coeff coef cost";
    const cell_row *const row = &r->cells.row;
    const span last = row->cells[row->count - 1];
    for (size_t k = 0; !span_among(last, titles) && k < row->count; k++)
        if (span_among(row->cells[k], titles))
            return FAIL_HERE(
                &job->in, err,
                "a table of monomials ends with its coefficients; make \"%.*s\" the last column",
                SPAN_SHOWN(row->cells[k]));
    if (!span_among(last, titles))
        job->request->notice("%s:%" PRId64 ": taken as the header, with the values under \"%.*s\"",
                             job->in.name, job->in.number, SPAN_SHOWN(last));
    r->first = row->cells[0].length == 0;
    return cells_next(&r->cells, err);
}

static bool read_table(import *job, monomial_reader *r, error *err)
{
    const cell_row *const row = &r->cells.row;
    bool ok = cells_next(&r->cells, err);
    for (int32_t k = 0; ok && k < MAX_TITLE_LINES && row->count == 1 && is_header(row); k++)
        ok = cells_next(&r->cells, err);
    if (ok && row->count > 0 && is_header(row))
        ok = read_header(job, r, err);
    if (ok && row->count == 0)
        return FAIL_AT(err, job->in.name, job->in.number + (job->in.number == 0),
                       "found no row of names and a number; check --format");
    r->program.model.largest_line = job->in.number;
    while (ok && row->count > 0)
        ok = read_term(r, err) && cells_next(&r->cells, err);
    return ok && cells_check_decimals(&r->cells, err);
}

bool read_monomials(import *job, error *err)
{
    const entry_meaning meaning = job->request->meaning;
    if (meaning != MEANING_UNSAID && meaning != MEANING_QUBO && meaning != MEANING_ISING)
        return FAIL_AT(err, job->in.name, 1,
                       "a table of monomials is no graph; choose --as qubo or ising");
    monomial_reader r = {.spins = meaning == MEANING_ISING};
    r.program.model = (imported_model){.sense = SENSE_MIN,
                                       .sense_source = SENSE_ASSUMED,
                                       .domain = r.spins ? DOMAIN_SPIN : DOMAIN_BINARY};
    bool ok = cells_open(&r.cells, &job->in, err) && read_table(job, &r, err);
    if (ok && meaning == MEANING_UNSAID)
        job->request->notice("%s: each row is read as a product of 0/1 variables and then its "
                             "coefficient; choose with --as qubo or ising",
                             job->in.name);
    ok =
        ok && program_order_by_number(&r.program, "", err) && program_deliver(job, &r.program, err);
    cells_close(&r.cells);
    program_free(&r.program);
    free(r.factors);
    return ok;
}
