/* One line of a stream: a kind and key=value fields. It is kept as written, so that fields that a
 * tool does not know pass through it unchanged. */
#ifndef MODEL_RECORD_H
#define MODEL_RECORD_H

#include "core/base/text.h"

typedef struct {
    text line;
    int64_t number; /* of the input line that it came from, or 0 */
} record;

record record_start(const char *kind);
record record_copy(span line, int64_t number);
void record_free(record *r);

/* These append a field. A failed allocation surfaces when the record joins a problem. */
void record_put_text(record *r, const char *key, const char *value);
void record_put_int(record *r, const char *key, int64_t value);
void record_put_number(record *r, const char *key, double value);
void record_put_flag(record *r, const char *key, bool value);
void record_put_bits(record *r, const char *key, const uint64_t *x, int32_t n);
void record_put_encoded(record *r, span key, span value);

/* Drops a field, if it is there. */
void record_remove(record *r, const char *key);

/* Of its whole line. Checkpoints store it. */
uint64_t record_hash(const record *r);

span record_kind(const record *r);
bool record_is(const record *r, const char *kind);

/* All that follows the kind, for record_next_field(). */
span record_fields(const record *r);

/* Takes a field off the front of `rest`. A word without '=' gives a value whose text is NULL. */
bool record_next_field(span *rest, span *key, span *value);

/* The value as written, still percent-encoded. Its text is NULL if there is no such field. */
span record_find(const record *r, const char *key);
bool record_has(const record *r, const char *key, const char *value);

/* Whether it is the `step` record of that tool. */
bool record_is_step_of(const record *r, span tool);

/* False if the field is missing or is not such a number; then `value` is left alone. */
bool record_int(const record *r, const char *key, int64_t *value);
bool record_number(const record *r, const char *key, double *value);

/* Appends the decoded form of a value. */
void record_decode(span value, text *out);

#endif
