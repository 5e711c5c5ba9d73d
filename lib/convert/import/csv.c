/* A table of name, name and value, with or without a header. Each row counts once. */
#include "convert/import/meaning.h"
#include "convert/import/tables.h"

#include "core/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>

/* Moves to the first row of entries. */
static bool read_header(const import *job, cell_reader *r, numbered_header numbered,
                        list_layout *layout, error *err)
{
    const cell_row *const row = &r->row;
    bool ok = cells_next(r, err);
    if (ok && numbered == HEADER_POSSIBLE)
        job->request->notice("%s:%" PRId64 ": taken as the header that pandas writes; if it is an "
                             "entry, write its value as 2.0",
                             job->in.name, r->in->number);
    if (ok && numbered != HEADER_ABSENT && row->count == 3)
        ok = cells_next(r, err);
    for (int32_t k = 0; ok && k < MAX_TITLE_LINES && row->count > 0 && row->count < 3 &&
                        (row->count == 1 || row_could_be_header(row));
         k++)
        ok = cells_next(r, err);
    if (ok && row->count >= 3 && row_could_be_header(row)) {
        if (!list_layout_of(row, layout))
            return FAIL_HERE(
                r->in, err,
                "cannot tell which of the %zu columns count; keep three, or title them "
                "\"from\", \"to\" and \"value\"",
                row->count);
        if (!layout->certain && row->cells[1].length > 0)
            job->request->notice(
                "%s:%" PRId64 ": taken as the header, with the values under \"%.*s\"", job->in.name,
                r->in->number, SPAN_SHOWN(row->cells[layout->value]));
        ok = cells_next(r, err);
    }
    return ok &&
           (row->count > 0 || FAIL_AT(err, job->in.name, r->in->number + (r->in->number == 0),
                                      "found no row of two names and a number; check --format"));
}

static bool read_rows(cell_reader *r, const list_layout *layout, imported_model *model, error *err)
{
    for (double largest = 0; r->row.count > 0;) {
        if (r->row.count > layout->width)
            return FAIL_HERE(
                r->in, err, "expected two names and a number, found %zu cells%s", r->row.count,
                r->separator == ',' ? "; put quotes around a name or number with a comma" : "");
        int32_t i = 0, j = 0;
        double value = 0;
        if (!list_read_name(r, layout->ends[0], model, &i, err) ||
            !list_read_name(r, layout->ends[1], model, &j, err) ||
            !cells_number(r, layout->value, &value, err) ||
            !form_add(&model->function, i, j, value, err))
            return false;
        if (fabs(value) >= largest) {
            largest = fabs(value);
            model->largest_line = r->in->number;
        }
        if (!cells_next(r, err))
            return false;
    }
    return cells_check_decimals(r, err);
}

/* A list declares no variables, so a slip in a name would pass for a new one. */
static bool notice_case(const import *job, const name_table *names, error *err)
{
    name_table folded = {0};
    text name = {0};
    bool ok = true;
    for (int32_t k = 0; ok && k < names->count && folded.count == k; k++) {
        int32_t first = 0;
        name.length = 0;
        text_add_span(&name, names_at(names, k));
        for (size_t at = 0; at < name.length; at++)
            name.data[at] = (char)tolower((unsigned char)name.data[at]);
        ok = text_check(&name, err) && names_add(&folded, text_span(&name), &first, err);
        if (ok && first != k)
            job->request->notice("%s: \"%.*s\" and \"%.*s\" are read as two variables",
                                 job->in.name, SPAN_SHOWN(names_at(names, first)),
                                 SPAN_SHOWN(names_at(names, k)));
    }
    text_free(&name);
    names_free(&folded);
    return ok;
}

bool read_csv(import *job, error *err)
{
    bool higher = false;
    if (!detect_monomials(job, &higher, err) || higher)
        return higher && read_monomials(job, err);
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    cell_reader r = {0};
    numbered_header numbered = HEADER_ABSENT;
    list_layout layout = PLAIN_LIST;
    bool ok = list_find_numbered_header(&job->in, &numbered, err);
    ok = ok && cells_open(&r, &job->in, err);
    ok = ok && read_header(job, &r, numbered, &layout, err);
    ok = ok && read_rows(&r, &layout, &model, err);
    ok = ok && notice_case(job, &model.names, err);
    ok = ok && imported_order_by_number(&model, "", err);
    ok = ok && meaning_apply(job, meaning_chosen(job), &model, err);
    ok = ok && import_deliver(job, &model, err);
    cells_close(&r);
    imported_free(&model);
    return ok;
}
