/* qbsolv: "p qubo TOPOLOGY n diagonals couplers" and 0-based triples whose pairs count once. */
#include "convert/import/triples.h"

#include "core/base/arithmetic.h"

#include <inttypes.h>

/* qbsolv skips whatever precedes the header, such as a title. */
static bool find_header(scanner *s, error *err)
{
    while (scan_advance(s, err)) {
        if (scan_at_end(s))
            return FAIL_AT(err, s->in->name, max64(1, s->in->number),
                           "found no line \"p qubo 0 NODES DIAGONALS COUPLERS\"; check --format");
        if (span_is_any_case(span_take_word(&s->rest), "p") &&
            span_is_any_case(span_take_word(&s->rest), "qubo"))
            return true;
    }
    return false;
}

static bool read_header(scanner *s, imported_model *model, triple_block *block, int64_t *diagonals,
                        error *err)
{
    if (!find_header(s, err))
        return false;
    s->separator = ' ';
    span_take_word(&s->rest); /* the topology does not change the model */
    int64_t n = 0, couplers = 0;
    if (!scan_int(s, "the number of nodes", 0, MAX_VARIABLES, &n, err) ||
        !scan_int(s, "the number of diagonals", 0, n, diagonals, err) ||
        !scan_int(s, "the number of couplers", 0, INT64_MAX - n, &couplers, err))
        return false;
    model->n = (int32_t)n;
    *block = (triple_block){
        .entries = *diagonals + couplers, .header_line = s->in->number, .pair_factor = 1};
    return scan_line_end(s, err);
}

static bool check_diagonals(const import *job, const triple_block *block, const form *f,
                            int64_t promised, error *err)
{
    const int64_t found = (int64_t)form_count_linear(f);
    return found == promised ||
           FAIL_AT(err, job->in.name, block->header_line,
                   "the header promises %" PRId64 " diagonal entries, but the file has %" PRId64
                   "; correct the counts",
                   promised, found);
}

bool read_qbsolv(import *job, error *err)
{
    scanner s = scanner_start(job, "cC#");
    s.title_lines = 0;
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    triple_block block;
    int64_t diagonals = 0;
    bool ok = read_header(&s, &model, &block, &diagonals, err);
    ok = ok && triples_read(&s, &block, &model, err);
    ok = ok && triples_expect_end(&s, &block, err);
    ok = ok && check_diagonals(job, &block, &model.function, diagonals, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
