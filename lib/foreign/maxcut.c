/* rudy and Gset graphs: "n m" and m weighted edges. The objective is the weight of the cut. */
#include "foreign/triples.h"

#include <inttypes.h>

static bool expand_edges(const import *job, form *f, error *err)
{
    const size_t loops = form_count_linear(f);
    if (loops > 0)
        job->request->notice("%s: ignored %zu loops, which no cut holds; if they are linear "
                             "terms, the format is biqmac or mqlib",
                             job->in.name, loops);
    return form_from_edges(f, err);
}

bool read_maxcut(import *job, error *err)
{
    scanner s = scanner_start(&job->in, "#");
    imported_model model = {.sense = SENSE_MAX, .domain = DOMAIN_SPIN};
    triple_block block;
    if (!triples_read_header(&s, &model, &block, err))
        return false;
    block.pair_factor = 1;
    const bool stray = scan_has_word(&s);
    bool ok = triples_read(&s, &block, &model, err) && triples_expect_end(&s, &block, err);
    if (ok && stray)
        job->request->notice("%s:%" PRId64 ": ignored what follows the two counts", job->in.name,
                             block.header_line);
    ok = ok && expand_edges(job, &model.function, err) && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
