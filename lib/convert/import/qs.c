/* The .qs files of Zimpl and QOBLIB: Biq Mac's layout, with the constant in a comment. */
#include "convert/import/triples.h"

/* Zimpl can put "p" before the counts, and writes an empty model as "0 0 0". */
static bool read_header(scanner *s, imported_model *model, triple_block *block, error *err)
{
    s->title_lines = 0;
    if (!scan_advance(s, err))
        return false;
    if (!scan_at_end(s) && span_starts_any_case(s->rest, "p "))
        span_take_word(&s->rest);
    if (!triples_read_counts(s, model, block, err))
        return false;
    block->repeats_add = true;
    return (model->n == 0 && span_is(span_trim(s->rest), "0")) || scan_line_end(s, err);
}

bool read_qs(import *job, error *err)
{
    scanner s = scanner_start(job, "#c");
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    triple_block block;
    bool ok = read_header(&s, &model, &block, err);
    ok = ok && triples_read(&s, &block, &model, err);
    ok = ok && triples_expect_end(&s, &block, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
