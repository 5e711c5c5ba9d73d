/* Qubist: "sites m" and m 0-based fields and couplings of an Ising model. */
#include "convert/import/meaning.h"
#include "convert/import/triples.h"

bool read_qubist(import *job, error *err)
{
    scanner s = scanner_start(job, "#");
    imported_model model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED};
    triple_block block;
    if (!triples_read_header(&s, &model, &block, err) || !scan_line_end(&s, err))
        return false;
    block.base = 0;
    block.pair_factor = 1;
    block.repeats_add = true;
    bool ok = triples_read(&s, &block, &model, err);
    ok = ok && triples_expect_end(&s, &block, err);
    ok = ok && meaning_apply(job, MEANING_ISING, &model, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
