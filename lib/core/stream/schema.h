/* The fields that each known kind of record must have, and their types. */
#ifndef STREAM_SCHEMA_H
#define STREAM_SCHEMA_H

#include "core/model/record.h"

/* Checks a record of a problem with n variables. The caller adds the place to the message. */
bool schema_check(const record *r, int32_t n, error *err);

/* Whether the specification gives this field of this kind a meaning. */
bool schema_knows(span kind, span key);

#endif
