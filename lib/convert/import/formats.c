#include "convert/import/graph.h"

#include "core/base/memory.h"

const char *const foreign_format_names[] = {
    "orlib",  "biqmac", "mqlib",  "maxcut", "qbsolv", "coo", "bqm", "bqpjson",
    "qubist", "qs",     "mtx",    "dense",  "csv",    "lp",  "mps", "opb",
    "qplib",  "qkp",    "qaplib", "tsplib", "dimacs", NULL};

typedef struct {
    bool (*read)(import *, error *);
    entry_meaning meaning; /* if the format has only one */
    bool open;             /* the user says what the entries mean */
} reader;

/* In the order of the names. */
static const reader readers[] = {
    {read_orlib, MEANING_QUBO, false},    {read_biqmac, MEANING_QUBO, false},
    {read_mqlib, MEANING_QUBO, false},    {read_maxcut, MEANING_MAXCUT, false},
    {read_qbsolv, MEANING_QUBO, false},   {read_coo, MEANING_UNSAID, true},
    {read_bqm, MEANING_UNSAID, false},    {read_bqpjson, MEANING_UNSAID, false},
    {read_qubist, MEANING_ISING, false},  {read_qs, MEANING_QUBO, false},
    {read_mtx, MEANING_UNSAID, true},     {read_dense, MEANING_UNSAID, true},
    {read_csv, MEANING_UNSAID, true},     {read_lp, MEANING_QUBO, false},
    {read_mps, MEANING_QUBO, false},      {read_opb, MEANING_QUBO, false},
    {read_qplib, MEANING_QUBO, false},    {read_qkp, MEANING_QUBO, false},
    {read_qaplib, MEANING_QUBO, false},   {read_tsplib, MEANING_QUBO, false},
    {read_dimacs, MEANING_MAXCUT, false},
};

static bool run_reader(import *job, error *err)
{
    const foreign_request *const request = job->request;
    if (strcmp(job->format, FORMAT_STREAM) == 0)
        return request->read_stream != NULL
                   ? request->read_stream(&job->in, err)
                   : FAIL_AT(err, job->in.name, 1,
                             "this is a stream already; give it to the other tools as it is");
    const reader *r = readers;
    while (strcmp(job->format, foreign_format_names[r - readers]) != 0)
        r++;
    const bool fits = request->meaning == r->meaning ||
                      (meaning_is_graph(request->meaning) && meaning_is_graph(r->meaning));
    if (request->meaning != MEANING_UNSAID && !r->open && !fits)
        return FAIL_AT(err, job->in.name, 1,
                       "the %s format says itself what its entries mean; --as is for mtx, dense, "
                       "csv and coo",
                       job->format);
    if (r->read != read_bqm && r->read != read_bqpjson)
        lines_tidy(&job->in);
    const bool ok = r->read(job, err);
    if (ok && job->in.input->windows_1252)
        request->notice("%s: the text is not UTF-8, so it was read as Windows-1252", job->in.name);
    return ok;
}

bool foreign_read(const char *path, const foreign_request *request, error *err)
{
import job = {.request = request, .format = request->format, .instances = 1 };
    const bool ok = lines_open_foreign(&job.in, path, further_codecs, err) &&
                    lines_expect_text(&job.in, err) &&
                    (job.format != NULL || detect_format(&job, err)) && run_reader(&job, err);
    lines_close(&job.in);
    return ok;
}
