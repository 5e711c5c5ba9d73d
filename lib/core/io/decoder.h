/* Text as people save it, turned into UTF-8 with "\n" line ends: UTF-16, Windows-1252, CRLF
 * and lone CR. */
#ifndef IO_DECODER_H
#define IO_DECODER_H

#include "core/io/source.h"

enum { DECODER_CHUNK = 3 << 15 };

typedef enum { ENCODING_UNKNOWN, ENCODING_UTF8, ENCODING_UTF16LE, ENCODING_UTF16BE } encoding;

/* Starts zeroed, but for the source. */
typedef struct {
    source *bytes;
    encoding found;
    bool after_return;              /* the last character was CR */
    bool windows_1252;              /* some bytes were taken for Windows-1252 */
    size_t held;                    /* bytes in `raw` that await decoding */
    uint8_t raw[DECODER_CHUNK / 3]; /* a byte becomes at most three */
} decoder;

/* Like source_read(), with room for DECODER_CHUNK bytes at `out`. */
bool decoder_read(decoder *d, char *out, size_t *got, error *err);

#endif
