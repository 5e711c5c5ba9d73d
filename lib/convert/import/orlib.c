/* OR-Library: a count of problems, then "n m" and m triples for each. */
#include "convert/import/triples.h"

bool read_orlib(import *job, error *err)
{
    scanner s = scanner_start(job, "#");
    s.free_flow = true;
    bool ok = scan_int(&s, "the number of problems", 1, INT32_MAX, &job->instances, err);
    for (int64_t k = 1; ok && k <= job->instances; k++) {
        imported_model model = {.sense = SENSE_MAX};
        triple_block block;
        ok = triples_read_header(&s, &model, &block, err);
        ok = ok && triples_read(&s, &block, &model, err);
        ok = ok && (k < job->instances || triples_expect_end(&s, &block, err));
        ok = ok && triples_deliver(job, &s, &model, err);
        imported_free(&model);
    }
    return ok;
}
