#include "convert/import/graph.h"
#include "convert/import/printed.h"

#include "core/base/memory.h"
#include "core/io/signature.h"

const char *const foreign_format_names[] = {
    "orlib",  "biqmac", "mqlib",  "maxcut", "qbsolv", "coo", "bqm", "bqpjson", "qubist",
    "qs",     "mtx",    "dense",  "csv",    "lp",     "mps", "opb", "qplib",   "qkp",
    "qaplib", "tsplib", "dimacs", "edges",  "dict",   "npy", "cqm", NULL};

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
    {read_dimacs, MEANING_MAXCUT, false}, {read_edges, MEANING_MAXCUT, false},
    {read_printed, MEANING_UNSAID, true}, {read_npy, MEANING_UNSAID, true},
    {read_cqm, MEANING_UNSAID, false},
};

/* The format that the first bytes show, if it is a binary one. */
static const char *binary_format(span start)
{
    enum { FIRST_MEMBER_NAME = 30, ITS_LENGTH = 26 };
    if (signature_starts(start, "PK\003\004") && start.length > FIRST_MEMBER_NAME) {
        const size_t end = FIRST_MEMBER_NAME + (uint8_t)start.text[ITS_LENGTH];
        return end <= start.length && memcmp(start.text + end - 4, ".npy", 4) == 0 ? "npy" : NULL;
    }
    return signature_starts(start, "\223NUMPY")  ? "npy"
           : signature_starts(start, "DIMODBQM") ? "bqm"
           : signature_starts(start, "DIMODCQM") ? "cqm"
                                                 : NULL;
}

static bool choose_format(import *job, error *err)
{
    if (!signature_peek(job->in.input->bytes, &job->start, err)) {
        error_locate(err, job->in.name, 1);
        return false;
    }
    const char *const binary = binary_format(job->start);
    if (binary == NULL)
        return lines_expect_text(&job->in, err) && (job->format != NULL || detect_format(job, err));
    if (job->format != NULL && strcmp(job->format, binary) != 0)
        return FAIL_AT(err, job->in.name, 0,
                       "this is a binary file of the format %s; leave --format out", binary);
    job->format = binary;
    return true;
}

/* Two formats have a second spelling. */
static bool read_as(import *job, const reader *r, error *err)
{
    enum { HEAD_BYTES = 1 << 16 };
    if (r->read == read_bqm && binary_format(job->start) != NULL)
        return read_bqm_binary(job, err);
    if (r->read != read_bqm && r->read != read_bqpjson && r->read != read_npy &&
        r->read != read_cqm)
        lines_tidy(&job->in);
    span head = {"", 0};
    if (r->read == read_dense && !lines_peek(&job->in, HEAD_BYTES, &head, err))
        return false;
    return (printed_is_matrix(printed_start(job, head)) ? read_printed : r->read)(job, err);
}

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
                       "the %s format says itself what its entries mean; --as is for matrices, "
                       "lists of entries and graphs",
                       job->format);
    const bool ok = read_as(job, r, err);
    if (ok && job->in.input->windows_1252)
        request->notice("%s: the text is not UTF-8, so it was read as Windows-1252", job->in.name);
    return ok;
}

bool foreign_read(const char *path, const foreign_request *request, error *err)
{
import job = {.request = request, .format = request->format, .instances = 1 };
    bool ok = lines_open_foreign(&job.in, path, further_codecs, err);
    ok = ok && choose_format(&job, err);
    ok = ok && run_reader(&job, err);
    lines_close(&job.in);
    return ok;
}
