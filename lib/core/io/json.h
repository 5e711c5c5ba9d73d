/* JSON, read as it arrives, so that a document on one long line costs no memory. */
#ifndef IO_JSON_H
#define IO_JSON_H

#include "core/base/names.h"
#include "core/io/lines.h"

enum { MAX_JSON_DEPTH = 64, MAX_JSON_STRING = 1 << 20 };

/* Starts zeroed, but for `in`, whose line number it keeps up for messages. */
typedef struct {
    line_reader *in;
    span ahead;
    size_t used; /* of `ahead` */
    int32_t depth;
    text word; /* the string or number last read */
} json_reader;

/* Each must read one value. The key is valid until it does. */
typedef bool json_member(json_reader *j, span key, void *context, error *err);
typedef bool json_item(json_reader *j, void *context, error *err);

/* Reads a whole input that is one object, and frees what the reader holds. */
bool json_document(json_reader *j, json_member *member, void *context, error *err);

/* Reads a text that is one value of any kind. */
bool json_parse_text(const char *file, span json, json_item *value, void *context, error *err);

bool json_object(json_reader *j, json_member *member, void *context, error *err);
bool json_array(json_reader *j, json_item *item, void *context, error *err);

/* The first character of the next value, or 0 at the end. */
bool json_peek(json_reader *j, char *next, error *err);

/* The string is valid until the next value is read. */
bool json_string(json_reader *j, span *string, error *err);
bool json_number(json_reader *j, double *value, error *err);
bool json_integer(json_reader *j, int64_t low, int64_t high, int64_t *value, error *err);
bool json_flag(json_reader *j, bool *value, error *err);
bool json_skip(json_reader *j, error *err);

/* Appends a string's text, or any other value but an object as JSON without blanks. */
bool json_label(json_reader *j, text *out, error *err);

/* Adds a key to those of its object, and fails if it is there already. */
bool json_note_key(const json_reader *j, name_table *keys, span key, error *err);

/* Fails unless the object had each of the blank-separated keys. */
bool json_need_keys(const json_reader *j, const name_table *keys, const char *needed, error *err);

/* Appends a string in quotes. */
void json_quote(text *out, span string);

#endif
