/* Biq Mac and MQLib: "n m" and m triples of a symmetric matrix. Only the sense differs. */
#include "convert/import/triples.h"

static bool read_sparse(import *job, sense direction, error *err)
{
    scanner s = scanner_start(job, "#");
    imported_model model = {.sense = direction};
    triple_block block;
    bool ok = triples_read_header(&s, &model, &block, err);
    ok = ok && scan_line_end(&s, err);
    ok = ok && triples_read(&s, &block, &model, err);
    ok = ok && triples_expect_end(&s, &block, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}

bool read_biqmac(import *job, error *err)
{
    return read_sparse(job, SENSE_MIN, err);
}

bool read_mqlib(import *job, error *err)
{
    return read_sparse(job, SENSE_MAX, err);
}
