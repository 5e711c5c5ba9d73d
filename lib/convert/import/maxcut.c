/* rudy and Gset graphs: "n m" and m weighted edges. By default, the weight of the cut counts. */
#include "convert/import/graph.h"
#include "convert/import/meaning.h"
#include "convert/import/triples.h"

#include <inttypes.h>

bool read_maxcut(import *job, error *err)
{
    scanner s = scanner_start(job, "#");
    imported_model model = {0};
    triple_block block;
    if (!triples_read_header(&s, &model, &block, err))
        return false;
    const bool vertex_set = meaning_is_vertex_set(job->request->meaning);
    block.pair_factor = 1;
    block.repeats_add = vertex_set;
    const bool stray = scan_has_word(&s);
    bool ok = triples_read(&s, &block, &model, err) && triples_expect_end(&s, &block, err);
    if (ok && stray)
        job->request->notice("%s:%" PRId64 ": ignored what follows the two counts", job->in.name,
                             block.header_line);
    if (ok && vertex_set)
        ok = graph_name_vertices(job, &model, err);
    ok = ok && meaning_apply(job, vertex_set ? job->request->meaning : MEANING_MAXCUT, &model, err);
    ok = ok && triples_deliver(job, &s, &model, err);
    imported_free(&model);
    return ok;
}
