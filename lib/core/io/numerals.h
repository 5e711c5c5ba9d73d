/* Deflates text that has only numbers in it, as the terms of a large model do. Such text has few
 * long repeats, so a fixed Huffman code packs it nearly as well as zlib, ten times faster. */
#ifndef IO_NUMERALS_H
#define IO_NUMERALS_H

#include <stddef.h>
#include <stdint.h>

/* The bytes that packing needs beyond the length of the text. */
enum { NUMERALS_OVERHEAD = 128 };

/* Writes deflate blocks (RFC 1951) that start and end at a byte and are not final, and returns
 * their size. It returns 0 if the text has any other character. */
size_t numerals_deflate(const uint8_t *text, size_t length, uint8_t *out);

#endif
