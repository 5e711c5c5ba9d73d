#include "core/io/signature.h"

#include "core/base/memory.h"

static bool starts_with(span start, const char *magic)
{
    return start.length >= strlen(magic) && memcmp(start.text, magic, strlen(magic)) == 0;
}

static bool holds_workbook(span start)
{
    return memmem(start.text, start.length, "[Content_Types].xml", 19) != NULL ||
           memmem(start.text, start.length, "xl/work", 7) != NULL;
}

bool signature_check_text(span start, error *err)
{
    static const struct {
        const char *magic, *kind, *remedy;
    } kinds[] = {
        {"\3757zXZ", "an xz file", "unpack it with xz -dc"},
        {"BZh", "a bzip2 file", "unpack it with bzip2 -dc"},
        {"\050\265\057\375", "a zstd file", "unpack it with zstd -dc"},
        {"PK\003\004", "a zip archive",
         "unpack it with unzip -p, or from a spreadsheet save as CSV"},
        {"\320\317\021\340", "an xls workbook", "save the sheet as CSV"},
        {"7z\274\257", "a 7z archive", "unpack it with 7z x -so"},
        {"\223NUMPY", "a NumPy .npy file", "write it with numpy.savetxt"},
        {"DIMODB", "dimod's binary form of a model", "write json.dumps(bqm.to_serializable())"},
        {"DIMODC", "dimod's binary form of a constrained model", "write it with dimod.lp.dump"},
    };
    if (starts_with(start, "PK\003\004") && holds_workbook(start))
        return FAIL(err, "this is an xlsx workbook, which is a zip archive; save the sheet as CSV");
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if (starts_with(start, kinds[k].magic))
            return FAIL(err, "this is %s; %s", kinds[k].kind, kinds[k].remedy);
    return true;
}
