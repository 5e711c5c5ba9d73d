#include "core/io/lines.h"

#include "core/base/memory.h"
#include "core/io/signature.h"

enum { PIECE_BYTES = 1 << 20 };

/* Takes over the source, which is NULL if it could not be opened. */
static bool start(line_reader *in, const char *path, source *bytes, error *err)
{
    *in = (line_reader){.name = strcmp(path, "-") == 0 ? "<stdin>" : path};
    if (bytes != NULL && RESERVE(in->buffer, in->capacity, DECODER_CHUNK + 1, err) &&
        NEW(in->input, 1, err)) {
        in->input->bytes = bytes;
        return true;
    }
    source_close(bytes);
    error_locate(err, in->name, 0);
    return false;
}

bool lines_open(line_reader *in, const char *path, error *err)
{
    return start(in, path, source_open(path, err), err) && lines_expect_text(in, err);
}

bool lines_open_foreign(line_reader *in, const char *path, const codec *const *codecs, error *err)
{
    return start(in, path, source_open_foreign(path, codecs, err), err);
}

bool lines_open_text(line_reader *in, const char *name, span all, error *err)
{
    *in = (line_reader){.name = name, .end = all.length, .drained = true};
    if (!RESERVE(in->buffer, in->capacity, all.length + 1, err))
        return false;
    memcpy(in->buffer, all.text, all.length);
    in->buffer[in->end] = '\0';
    in->has_nul = span_holds(all, '\0');
    return true;
}

bool lines_expect_text(line_reader *in, error *err)
{
    span first;
    const bool readable = signature_peek(in->input->bytes, &first, err);
    if (readable && signature_check_text(first, err))
        return true;
    error_locate(err, in->name, readable ? 0 : 1);
    return false;
}

/* Replaces the no-break space, the narrow one, the minus sign and zero-width spaces. */
static size_t tidy(char *bytes, size_t length)
{
    static const struct {
        const char *from, *to;
    } changes[] = {
        {"\302\240", " "}, {"\342\200\257", " "}, {"\342\210\222", "-"}, {"\342\200\213", ""}};
    if (memchr(bytes, '\302', length) == NULL && memchr(bytes, '\342', length) == NULL)
        return length;
    size_t kept = 0;
    for (size_t at = 0; at < length;) {
        size_t k = 0;
        while (k < COUNT_OF(changes) &&
               !span_starts_any_case((span){bytes + at, length - at}, changes[k].from))
            k++;
        const bool changed = k < COUNT_OF(changes);
        bytes[kept] = changed ? changes[k].to[0] : bytes[at];
        kept += !changed || changes[k].to[0] != '\0';
        at += changed ? strlen(changes[k].from) : 1;
    }
    return kept;
}

void lines_tidy(line_reader *in)
{
    in->tidies = true;
    in->end = in->begin + tidy(in->buffer + in->begin, in->end - in->begin);
    in->buffer[in->end] = '\0';
}

static bool read_more(line_reader *in, error *err)
{
    if (in->begin > 0) {
        in->end -= in->begin;
        memmove(in->buffer, in->buffer + in->begin, in->end);
        in->begin = 0;
    }
    size_t got = 0;
    if (!RESERVE(in->buffer, in->capacity, in->end + DECODER_CHUNK + 1, err) ||
        !decoder_read(in->input, in->buffer + in->end, &got, err)) {
        int64_t line = in->number + 1;
        for (size_t at = 0; at < in->end; at++)
            line += in->buffer[at] == '\n';
        error_locate(err, in->name, line);
        return false;
    }
    in->has_nul |= memchr(in->buffer + in->end, '\0', got) != NULL;
    in->drained = got == 0;
    in->end += in->tidies ? tidy(in->buffer + in->end, got) : got;
    in->buffer[in->end] = '\0';
    return true;
}

static bool next_raw(line_reader *in, span *line, error *err)
{
    for (size_t scanned = 0;;) {
        const char *const first = in->buffer + in->begin;
        const size_t held = in->end - in->begin;
        const char *const newline = memchr(first + scanned, '\n', held - scanned);
        const size_t length = newline != NULL ? (size_t)(newline - first) : held;
        if (in->has_nul && memchr(first, '\0', length) != NULL)
            return FAIL_AT(err, in->name, in->number + 1,
                           "found a NUL byte; this is not a text file, or it is damaged");
        if (length > MAX_LINE_BYTES)
            return FAIL_AT(err, in->name, in->number + 1, "the line is longer than %d MiB",
                           MAX_LINE_BYTES >> 20);
        const bool whole = newline != NULL || in->drained;
        const char *const blank = !whole && in->wraps && held > PIECE_BYTES
                                      ? memrchr(first + scanned, ' ', held - scanned)
                                      : NULL;
        if (whole || blank != NULL) {
            *line = (span){held > 0 ? first : NULL, whole ? length : (size_t)(blank - first)};
            in->begin += line->length + (line->length < held);
            in->continued = in->cut;
            in->cut = !whole;
            in->number += held > 0 && !in->continued;
            return true;
        }
        scanned = held;
        if (!read_more(in, err))
            return false;
    }
}

span line_unmarked(span line)
{
    /* Marks turn up in the middle of an input when marked files are concatenated. */
    while (line.length >= 3 && memcmp(line.text, BYTE_ORDER_MARK, 3) == 0)
        line = span_after(line, 3);
    /* Old Windows programs end a file with Ctrl-Z. */
    line.length -= line.length > 0 && line.text[line.length - 1] == CONTROL_Z;
    return line;
}

span line_clean(span line)
{
    return span_trim(line_unmarked(line));
}

bool lines_next(line_reader *in, span *line, error *err)
{
    do {
        if (!next_raw(in, line, err))
            return false;
        if (line->text == NULL)
            return true;
        *line = line_unmarked(*line);
        in->indented = line->length > 0 && is_blank(line->text[0]);
        const span trimmed = span_trim(*line);
        *line = in->keeps_blanks && trimmed.length > 0 ? *line : trimmed;
    } while (line->length == 0);
    return true;
}

bool lines_next_whole(line_reader *in, span *line, error *err)
{
    do {
        if (!lines_next(in, line, err))
            return false;
    } while (line->text != NULL && in->continued);
    return true;
}

bool lines_peek(line_reader *in, size_t wanted, span *ahead, error *err)
{
    while (in->end - in->begin < wanted && !in->drained)
        if (!read_more(in, err))
            return false;
    *ahead = (span){in->buffer + in->begin, in->end - in->begin};
    return true;
}

bool lines_peek_text(line_reader *in, span *all, error *err)
{
    while (!in->drained && !in->has_nul)
        if (!read_more(in, err))
            return false;
    *all = (span){in->buffer + in->begin, in->end - in->begin};
    return !in->has_nul || FAIL_AT(err, in->name, in->number + 1,
                                   "found a NUL byte; this is not a text file, or it is damaged");
}

void lines_skip(line_reader *in, size_t count)
{
    assert(count <= in->end - in->begin);
    in->begin += count;
}

bool lines_read_file(const char *path, size_t limit, text *out, error *err)
{
    line_reader in;
    span all;
    bool ok = lines_open(&in, path, err) && lines_peek(&in, limit + 1, &all, err);
    if (ok && all.length > limit)
        ok = FAIL_AT(err, in.name, 0, "the file is larger than the limit of %zu KiB", limit >> 10);
    if (ok && in.has_nul)
        ok =
            FAIL_AT(err, in.name, 0, "found a NUL byte; this is not a text file, or it is damaged");
    if (ok) {
        all = span_after(all, span_starts_any_case(all, BYTE_ORDER_MARK) ? 3 : 0);
        all.length -= all.length > 0 && all.text[all.length - 1] == CONTROL_Z;
        text_add_span(out, all);
    }
    lines_close(&in);
    return ok && text_check(out, err);
}

void lines_close(line_reader *in)
{
    if (in->input != NULL)
        source_close(in->input->bytes);
    free(in->input);
    free(in->buffer);
    *in = (line_reader){0};
}
