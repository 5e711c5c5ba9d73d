#include "core/io/binary.h"

#include "core/base/number.h"

#include <endian.h>
#include <math.h>

enum { PIECE_BYTES = 1 << 17 };

static bool read_source(void *context, char *out, size_t capacity, size_t *got, error *err)
{
    return source_read(context, out, capacity, got, err);
}

byte_reader bytes_of(const line_reader *in)
{
    assert(in->number == 0 && in->end == 0);
    return (byte_reader){in->name, read_source, in->input->bytes};
}

static bool read_some(const byte_reader *in, char *out, size_t capacity, size_t *got, error *err)
{
    if (in->read(in->context, out, capacity, got, err))
        return true;
    error_locate(err, in->name, 0);
    return false;
}

bool bytes_read(const byte_reader *in, void *out, size_t length, const char *what, error *err)
{
    for (size_t done = 0, got = 0; done < length; done += got) {
        if (!read_some(in, (char *)out + done, length - done, &got, err))
            return false;
        if (got == 0)
            return FAIL_BYTES(in, err, "the file ends inside %s; it is cut short", what);
    }
    return true;
}

bool bytes_take(const byte_reader *in, uint64_t length, const char *what, text *out, error *err)
{
    out->length = 0;
    do {
        const size_t piece = length < PIECE_BYTES ? (size_t)length : PIECE_BYTES;
        char *const room = text_extend(out, piece);
        if (room == NULL)
            return FAIL_BYTES(in, err, "out of memory");
        if (!bytes_read(in, room, piece, what, err))
            return false;
        length -= piece;
    } while (length > 0);
    return true;
}

static uint64_t unsigned_at(const char *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t k = 0; k < size; k++)
        value = value << 8 | (uint8_t)bytes[big_endian ? k : size - 1 - k];
    return value;
}

bool bytes_unsigned(const byte_reader *in, size_t length, const char *what, uint64_t *value,
                    error *err)
{
    char bytes[sizeof *value] = {0};
    assert(length <= sizeof bytes);
    if (!bytes_read(in, bytes, length, what, err))
        return false;
    *value = unsigned_at(bytes, length, false);
    return true;
}

bool bytes_rest(const byte_reader *in, text *out, error *err)
{
    for (size_t got = 1; got > 0;) {
        char piece[1 << 15];
        if (!read_some(in, piece, sizeof piece, &got, err))
            return false;
        text_add_span(out, (span){piece, got});
        if (out->failed)
            return FAIL_BYTES(in, err, "out of memory");
    }
    return true;
}

bool bytes_expect_end(const byte_reader *in, const char *what, error *err)
{
    char byte = 0;
    size_t got = 0;
    return read_some(in, &byte, 1, &got, err) &&
           (got == 0 || FAIL_BYTES(in, err, "more bytes follow %s; a file holds one model", what));
}

bool number_type_of(span name, number_type *type)
{
    const bool spelled = name.length > 0 && strchr("<>|=", name.text[0]) == NULL;
    size_t letters = spelled ? 0 : 2;
    while (spelled && letters < name.length && !is_numeral(name.text[letters]))
        letters++;
    int64_t size = 0;
    if (letters >= name.length ||
        !number_parse_int(name.text + letters, name.length - letters, &size) ||
        (spelled && !span_among((span){name.text, letters}, "int uint float")))
        return false;
    size = spelled ? size / 8 : size;
    *type = (number_type){name.text[!spelled], (size_t)size, name.text[0] == '>'};
    if (type->kind == 'f')
        return size == 2 || size == 4 || size == 8 || size == (int64_t)sizeof(long double);
    if (type->kind == 'i' || type->kind == 'u')
        return size == 1 || size == 2 || size == 4 || size == 8;
    return type->kind == 'b' && size == 1;
}

static double half_of(uint64_t bits)
{
    const int32_t exponent = (int32_t)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    const double size = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 != 0 ? -size : size;
}

/* Its layout is that of the machine, as it is for NumPy. */
static double extended_of(const char *bytes, bool big_endian)
{
    char ordered[sizeof(long double)];
    const bool reversed = big_endian != (BYTE_ORDER == BIG_ENDIAN);
    for (size_t k = 0; k < sizeof ordered; k++)
        ordered[k] = bytes[reversed ? sizeof ordered - 1 - k : k];
    long double value = 0;
    memcpy(&value, ordered, sizeof value);
    return (double)value;
}

static inline double from_bits(char kind, size_t size, uint64_t bits)
{
    if (kind == 'f' && size == 8) {
        double value = 0;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    if (kind == 'f' && size == 4) {
        const uint32_t word = (uint32_t)bits;
        float value = 0;
        memcpy(&value, &word, sizeof value);
        return value;
    }
    if (kind == 'i') {
        const uint64_t sign = UINT64_C(1) << (8 * size - 1);
        return (double)(int64_t)((bits ^ sign) - sign);
    }
    return kind == 'f' ? half_of(bits) : kind == 'b' ? bits != 0 : (double)bits;
}

/* Inlined for each size, so that a number is one load. */
static inline void decode_all(number_type type, size_t size, const char *bytes, size_t count,
                              double *out)
{
    for (size_t k = 0; k < count; k++) {
        uint64_t word = 0;
        memcpy(&word, bytes + k * size, size);
        word = type.big_endian ? be64toh(word) >> (64 - 8 * size) : le64toh(word);
        out[k] = from_bits(type.kind, size, word);
    }
}

void numbers_decode(number_type type, const char *bytes, size_t count, double *out)
{
    if (type.size == 8)
        decode_all(type, 8, bytes, count, out);
    else if (type.size == 4)
        decode_all(type, 4, bytes, count, out);
    else if (type.size == 2)
        decode_all(type, 2, bytes, count, out);
    else if (type.size == 1)
        decode_all(type, 1, bytes, count, out);
    else
        for (size_t k = 0; k < count; k++)
            out[k] = extended_of(bytes + k * type.size, type.big_endian);
}

double number_decode(number_type type, const char *bytes)
{
    double value = 0;
    numbers_decode(type, bytes, 1, &value);
    return value;
}
