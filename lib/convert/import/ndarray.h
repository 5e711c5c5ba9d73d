/* One array in NumPy's .npy layout, alone in its file or as a member of an .npz archive. */
#ifndef IMPORT_NDARRAY_H
#define IMPORT_NDARRAY_H

#include "convert/import/import.h"
#include "core/io/binary.h"

enum { KEPT_DIMENSIONS = 3 };

typedef struct {
    byte_reader in;
    char descr[16]; /* NumPy's name of the type, or its start */
    bool real;      /* the type is one of real numbers */
    number_type type;
    bool by_columns;
    int32_t dimensions;
    int64_t shape[KEPT_DIMENSIONS];
    int64_t count; /* of entries */
} ndarray;

/* Reads the header, and leaves the input at the first entry. */
bool ndarray_open(ndarray *a, byte_reader in, error *err);

/* Fails, with a remedy, unless the entries are real numbers. */
bool ndarray_check_real(const ndarray *a, error *err);

/* The next entries as they are stored, which must be finite, and exact unless the user has waived
 * that. `first` is the position of the first, for messages. */
bool ndarray_read(const import *job, const ndarray *a, int64_t first, size_t count, double *out,
                  error *err);

/* Reads all entries as a square matrix, and delivers its model. */
bool ndarray_deliver(import *job, const ndarray *a, error *err);

#endif
