/* What dimod's binary files share: a header with JSON in it, and sections with a length. */
#ifndef IMPORT_DIMOD_FILE_H
#define IMPORT_DIMOD_FILE_H

#include "convert/import/imported.h"
#include "core/io/binary.h"

typedef struct {
    int32_t version;
    int64_t variables, interactions, constraints;
    number_type bias, index, start; /* dtype, itype and ntype */
    bool spin;
    bool labels_follow;
    text bytes; /* all of the header */
} dimod_header;

/* Labels in the header go to `labels`, which may be NULL. Free header->bytes in any case. */
bool dimod_read_header(const byte_reader *in, const char *magic, dimod_header *header,
                       imported_model *labels, error *err);

/* Replaces the text by a section, which must hold `count` records of `size` bytes. */
bool dimod_read_section(const byte_reader *in, const char *magic, int64_t count, size_t size,
                        text *out, error *err);

/* Gives a model without names `count` variables, from a JSON list of their labels. */
bool dimod_parse_labels(const char *file, span json, int64_t count, imported_model *model,
                        error *err);

/* Fails unless it is finite. */
bool dimod_bias(const byte_reader *in, number_type type, const char *bytes, double *value,
                error *err);

#define DIMOD_DAMAGED "the model is damaged; save it again with to_file()"

#endif
