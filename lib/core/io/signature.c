#include "core/io/signature.h"

#include "core/base/memory.h"

#define PICKLE_KIND "a Python pickle, which is never loaded, as that can run code"
#define PICKLE_REMEDY                                                                           \
    "if you trust it, run: python3 -c 'import sys, pickle; m = pickle.load(sys.stdin.buffer); " \
    "print(m.tolist() if hasattr(m, \"tolist\") else m)' <FILE | qread"
#define FOR_QREAD "give it to qread as a model"

static const struct {
    const char *magic, *mentions; /* the second is anywhere in the start, if it is given */
    const char *kind, *remedy;
} kinds[] = {
    {"\3757zXZ", NULL, "an xz file", "unpack it with xz -dc"},
    {"BZh", "1A", "a bzip2 file", "unpack it with bzip2 -dc"},
    {"\050\265\057\375", NULL, "a zstd file", "unpack it with zstd -dc"},
    {"PK\003\004", "[Content_Types].xml", "an xlsx workbook, which is a zip archive",
     "save the sheet as CSV"},
    {"PK\003\004", "xl/", "an xlsx workbook, which is a zip archive", "save the sheet as CSV"},
    {"PK\003\004", "docProps/", "an xlsx workbook, which is a zip archive",
     "save the sheet as CSV"},
    {"PK\003\004", "opendocument", "an ods workbook", "save the sheet as CSV"},
    {"PK\003\004", ".npy", "a NumPy .npz file", FOR_QREAD},
    {"PK\003\004", NULL, "a zip archive",
     "unpack it with unzip -p, or from a spreadsheet save as CSV"},
    {"\320\317\021\340", NULL, "an xls workbook", "save the sheet as CSV"},
    {"7z\274\257", NULL, "a 7z archive", "unpack it with 7z x -so"},
    {"\223NUMPY", NULL, "a NumPy .npy file", FOR_QREAD},
    {"DIMODB", NULL, "dimod's binary form of a model", FOR_QREAD},
    {"DIMODC", NULL, "dimod's binary form of a constrained model", FOR_QREAD},
    {"DIMODQ", NULL, "dimod's QuadraticModel",
     "save dimod.CQM.from_quadratic_model(model).to_file() instead"},
    {"DIMODD", NULL, "dimod's DiscreteQuadraticModel",
     "save dimod.CQM.from_discrete_quadratic_model(model).to_file() instead"},
    {"\200\002", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"\200\003", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"\200\004", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"\200\005", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"(dp0\n", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"(lp0\n", NULL, PICKLE_KIND, PICKLE_REMEDY},
    {"cnumpy", "_reconstruct\n", PICKLE_KIND, PICKLE_REMEDY},
    {"MATLAB", "7.3 MAT-file", "a MATLAB .mat file of version 7.3",
     "in MATLAB, save its matrix Q with writematrix(full(Q), 'Q.csv')"},
    {"MATLAB", "5.0 MAT-file", "a MATLAB .mat file",
     "for its matrix Q, run: python3 -c 'import sys, scipy.io as io; io.mmwrite(\"Q.mtx\", "
     "io.loadmat(sys.argv[1])[\"Q\"])' FILE && qread Q.mtx"},
    {"\211HDF", NULL, "an HDF5 file", "load the matrix in Python, and write it with numpy.save"},
};

bool signature_starts(span start, const char *magic)
{
    return start.length >= strlen(magic) && memcmp(start.text, magic, strlen(magic)) == 0;
}

bool signature_peek(source *s, span *start, error *err)
{
    enum { LONGEST_MAGIC = 6 };
    if (!source_peek(s, LONGEST_MAGIC, start, err))
        return false;
    /* A stream in a pipe must not wait for more than it needs. */
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (signature_starts(*start, kinds[k].magic))
            return source_peek(s, SOURCE_PEEK_BYTES, start, err);
    return true;
}

bool signature_check_text(span start, error *err)
{
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (signature_starts(start, kinds[k].magic) &&
            (kinds[k].mentions == NULL || span_mentions(start, kinds[k].mentions)))
            return FAIL(err, "this is %s; %s", kinds[k].kind, kinds[k].remedy);
    return true;
}
