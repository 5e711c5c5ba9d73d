/* The members that dimod's models and sample sets share. */
#ifndef IMPORT_DIMOD_H
#define IMPORT_DIMOD_H

#include "convert/import/imported.h"
#include "core/io/json.h"

typedef struct {
    const char *type;       /* that the document must have */
    imported_model *labels; /* takes the variables */
    bool spin, numbers;     /* the second if samples may hold any number */
} dimod_common;

/* Reads one of those members, or skips one that it does not know. */
bool dimod_member(json_reader *j, span key, dimod_common *common, error *err);

/* Reads a list of labels, as further variables of an imported_model. */
bool dimod_labels(json_reader *j, void *model, error *err);

#endif
