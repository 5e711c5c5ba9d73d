/* Released streams and work folders hold these hashes. The values were worked out in Python. */
#include "support.h"

#include "core/base/hash.h"

int main(void)
{
    const char *const name = "größe";
    CHECK(hash_span(7, span_of(name)) == UINT64_C(0xea17df883ac38554));
    CHECK(hash_bytes(7, span_of(name)) == UINT64_C(0xf7e18e8be1abdb49));
    CHECK(hash_text(7, name) == UINT64_C(0x3f2fd87e234f8b29));
    CHECK(hash_number(UINT64_MAX, 7) == UINT64_C(0x5930736a223917fe));
    CHECK(hash_double(7, -1.5) == UINT64_C(0x4323c9f853431066));
    CHECK(hash_double(7, -0.0) == hash_double(7, 0.0));
    return 0;
}
