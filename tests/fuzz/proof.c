/* The lines of the input are lemmas for a small model. Whatever they are, the checker must refuse
 * them or give a true bound. */
#include "support.h"

#include "core/model/lemma.h"
#include "verify/checker/verify.h"

/* The optimum is 9, at 01101. */
static const char model[] = "qst 1\nproblem variables=5\nobjective sense=max offset=1 terms=8\n"
                            "0 0 2\n0 1 -4\n0 3 3\n1 1 -3\n1 2 6\n2 2 1\n3 3 5\n4 4 4\n"
                            "constraint lower=1 upper=1 terms=3\n0 0 1\n1 1 1\n3 3 1\n"
                            "constraint upper=4 terms=3\n2 2 1\n3 3 3\n4 4 2\n"
                            "proof unit=1 root=0\nend\n";
enum { OPTIMUM = 9 };

/* A line's first byte names its node. */
static void add_lemmas(problem *p, span rest)
{
    error err;
    while (rest.text != NULL) {
        const span line = span_take_until(&rest, '\n');
        if (line.length < 2 || span_holds(line, ' ') || span_holds(line, '\t'))
            continue;
        record r = record_start("lemma");
        record_put_encoded(&r, span_of("node"), (span){line.text, 1});
        record_put_encoded(&r, span_of("steps"), span_after(line, 1));
        require(lemma_stow(&r, &err) && records_add(&p->records, r, &err), err.message);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static memory_file file;
    line_reader in;
    problem p = {0};
    proof_verdict v;
    error err;
    bool found = false;
    require(lines_open(&in, file_fill(&file, model, strlen(model)), &err) &&
                stream_read(&in, &p, &found, &err),
            err.message);
    add_lemmas(&p, (span){(const char *)data, size});
    if (proof_verify(&p, records_last(&p.records, "proof"), &v, &err))
        require(!v.infeasible && v.bound.value >= OPTIMUM, "the bound is true");
    problem_free(&p);
    lines_close(&in);
    return 0;
}
