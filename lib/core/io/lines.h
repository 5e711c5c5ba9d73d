/* The lines of an input, decoded, trimmed and numbered. Every reader starts from here. */
#ifndef IO_LINES_H
#define IO_LINES_H

#include "core/base/text.h"
#include "core/io/decoder.h"

/* Enough for a solution of the largest model, small enough to refuse a runaway line early. */
enum { MAX_LINE_BYTES = 32 << 20 };

typedef struct {
    const char *name; /* for messages */
    int64_t number;   /* of the line last returned */
    char *buffer;
    size_t begin, end, capacity;
    bool keeps_blanks; /* set by a reader for which those at the ends of a line count */
    bool wraps;        /* set by a reader that takes a very long line in pieces, cut at blanks */
    bool continued;    /* the piece last returned is not the first of its line */
    bool indented;     /* it started with a blank */
    bool cut;          /* more of its line follows */
    bool tidies, drained;
    bool has_nul; /* a NUL byte is somewhere ahead */
    decoder *input;
} line_reader;

/* "-" is standard input. The path must outlive the reader. Close it even after a failure. */
bool lines_open(line_reader *in, const char *path, error *err);

/* The same with source_open_foreign(). The input may be binary, so check it before reading lines.
 */
bool lines_open_foreign(line_reader *in, const char *path, const codec *const *codecs, error *err);

/* The same for a copy of some text in UTF-8, such as a part of a binary file. */
bool lines_open_text(line_reader *in, const char *name, span all, error *err);

/* Fails, with a remedy, if the input starts like a known kind of file that is no text. */
bool lines_expect_text(line_reader *in, error *err);

/* From here on, takes a word processor's minus and no-break space for plain ones. */
void lines_tidy(line_reader *in);

/* The next line that is not blank, valid until the next call. At the end, line->text is NULL. */
bool lines_next(line_reader *in, span *line, error *err);

/* The same, but what is left of a line that came in pieces is skipped. */
bool lines_next_whole(line_reader *in, span *line, error *err);

/* The text ahead, left unread: at least `wanted` bytes if there are so many. */
bool lines_peek(line_reader *in, size_t wanted, span *ahead, error *err);

/* All that is left, for a reader that needs it in one piece. It has no NUL byte. */
bool lines_peek_text(line_reader *in, span *all, error *err);

/* Moves past bytes that lines_peek() has shown, for a reader that does not go by lines. */
void lines_skip(line_reader *in, size_t count);

/* Appends a whole file of at most `limit` bytes, decoded, with its blanks and lines as they are. */
bool lines_read_file(const char *path, size_t limit, text *out, error *err);

void lines_close(line_reader *in);

#define BYTE_ORDER_MARK "\357\273\277"
#define CONTROL_Z '\032'

/* A line without the marks that editors put at the ends of a file. */
span line_unmarked(span line);

/* The same, without its outer blanks. */
span line_clean(span line);

#define FAIL_HERE(in, err, ...) FAIL_AT(err, (in)->name, (in)->number, __VA_ARGS__)

#endif
