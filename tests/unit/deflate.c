/* What a sink packs, with each of its three coders in any order, zlib must unpack. */
#include "support.h"

#include "core/io/sink.h"

#include <unistd.h>
#include <zlib.h>

enum { SIZE = 600000 };

static char original[SIZE + 200000], unpacked[sizeof original];

/* Appends copies of earlier text at any distance and of any length, with bytes between them. */
static size_t add_repeats(size_t end, size_t count, rng *r)
{
    for (const size_t last = end + count; end < last;) {
        const size_t back = 1 + (size_t)rng_below(r, 1 << rng_below(r, 17));
        for (int k = rng_below(r, 600); k > 0 && back <= end; k--, end++)
            original[end] = original[end - back];
        for (int k = 1 + rng_below(r, 12); k > 0; k--)
            original[end++] = (char)rng_below(r, 256);
    }
    return end;
}

static size_t add_piece(size_t end, bool mixed, rng *r)
{
    const int kind = mixed ? rng_below(r, 12) : 2;
    if (kind > 1)
        return add_repeats(end, (size_t)rng_below(r, 2 << rng_below(r, 16)), r);
    for (int k = kind == 0 ? 140000 : rng_below(r, 300); k > 0; k--)
        original[end++] = (char)(kind == 0 ? '0' + rng_below(r, 10) : rng_below(r, 256));
    return end;
}

int main(void)
{
    rng r = rng_seeded(7);
    for (trial_number = 0; trial_number < 8; trial_number++) {
        FILE *const file = tmpfile();
        CHECK(file != NULL);
        sink *const out = sink_open(fileno(file), "test", true, &failure);
        CHECK(out != NULL);
        size_t length = 0;
        while (length < SIZE) {
            const size_t end = add_piece(length, trial_number % 2 == 0, &r);
            sink_write(out, (span){original + length, end - length});
            CHECK(rng_below(&r, 3) == 0 || sink_flush(out, &failure));
            length = end;
        }
        CHECK(sink_finish(out, &failure));
        sink_free(out);
        CHECK(trial_number % 2 == 0 || lseek(fileno(file), 0, SEEK_END) < SIZE / 3);
        CHECK(lseek(fileno(file), 0, SEEK_SET) == 0);
        gzFile in = gzdopen(dup(fileno(file)), "r");
        CHECK(gzread(in, unpacked, sizeof unpacked) == (int)length && !gzdirect(in));
        CHECK(gzclose(in) == Z_OK && memcmp(original, unpacked, length) == 0);
        fclose(file);
    }
    return 0;
}
