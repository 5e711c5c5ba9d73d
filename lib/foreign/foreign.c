#include "foreign/import.h"

#include "base/memory.h"

const char *const foreign_format_names[] = {"orlib", "biqmac", "mqlib", "maxcut", "qbsolv",
                                            "lp",    "opb",    "qkp",   NULL};

/* In the order of the names. */
static bool (*const readers[])(import *, error *) = {
    read_orlib, read_biqmac, read_mqlib, read_maxcut, read_qbsolv, read_lp, read_opb, read_qkp};

bool foreign_read(const char *path, const foreign_request *request, error *err)
{
import job = {.request = request, .format = request->format, .instances = 1 };
    bool ok = lines_open(&job.in, path, err) && (job.format != NULL || detect_format(&job, err));
    for (size_t k = 0; ok && k < COUNT_OF(readers); k++)
        if (strcmp(job.format, foreign_format_names[k]) == 0)
            ok = readers[k](&job, err);
    lines_close(&job.in);
    return ok;
}
