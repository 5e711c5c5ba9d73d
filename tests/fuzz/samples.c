/* Samples, matched to a problem that has names, a fixing and slack bits. */
#include "support.h"

#include "convert/import/samples.h"
#include "core/stream/stream.h"

static const char model[] = "qst 1\nproblem variables=3\nvariable index=0 name=a\n"
                            "variable index=1 name=b\nobjective sense=max terms=1\n0 1 2\n"
                            "constraint name=r upper=2 terms=2\n0 0 1\n1 1 2\n"
                            "penalty constraint=r row=0 weight=3 rho=1 slacks=2\n"
                            "fix index=2 value=1\nend\n";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static memory_file samples, stream;
    sample_set set = {0};
    error err;
    if (samples_read(file_fill(&samples, data, size), &set, &err)) {
        line_reader in;
        problem p = {0};
        bool found = false;
        require(lines_open(&in, file_fill(&stream, model, strlen(model)), &err) &&
                    stream_read(&in, &p, &found, &err),
                err.message);
        for (sample_space space = SAMPLES_UNSAID; space <= SAMPLES_CUT; space++)
            require(!samples_add(&p, &set, space, ignore_notice, &err) ||
                        records_count(&p.records, "solution") > 0,
                    "samples that match add a solution");
        problem_free(&p);
        lines_close(&in);
    }
    samples_free(&set);
    return 0;
}
