/* Binary files: so many bytes at a time, and the numbers that NumPy stores in them. */
#ifndef IO_BINARY_H
#define IO_BINARY_H

#include "core/io/lines.h"

typedef struct {
    const char *name; /* for messages */
    /* Like source_read(). */
    bool (*read)(void *context, char *out, size_t capacity, size_t *got, error *err);
    void *context;
} byte_reader;

/* The bytes of an input from which no line has been read. */
byte_reader bytes_of(const line_reader *in);

/* `what` names the bytes in the message if the input ends before them, as in "the header". */
bool bytes_read(const byte_reader *in, void *out, size_t length, const char *what, error *err);

/* The same, in place of what the text held. Memory is taken only as the bytes arrive. */
bool bytes_take(const byte_reader *in, uint64_t length, const char *what, text *out, error *err);

/* An unsigned number of at most 8 bytes, lowest first. */
bool bytes_unsigned(const byte_reader *in, size_t length, const char *what, uint64_t *value,
                    error *err);

/* Appends all that is left. */
bool bytes_rest(const byte_reader *in, text *out, error *err);

/* Fails if any are left. `what` names the last bytes read. */
bool bytes_expect_end(const byte_reader *in, const char *what, error *err);

#define FAIL_BYTES(in, err, ...) FAIL_AT(err, (in)->name, 0, __VA_ARGS__)

typedef struct {
    char kind; /* b, i, u or f: boolean, signed, unsigned or floating */
    size_t size;
    bool big_endian;
} number_type;

/* From a name such as "<f8" or "float64". False unless it is a type of real numbers. */
bool number_type_of(span name, number_type *type);

double number_decode(number_type type, const char *bytes);
void numbers_decode(number_type type, const char *bytes, size_t count, double *out);

#endif
