#include "convert/import/scanner.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"
#include "core/io/cells.h"

#include <inttypes.h>

scanner scanner_start(import *job, const char *comment_marks)
{
    return (scanner){.in = &job->in,
                     .notice = job->request->notice,
                     .title_lines = MAX_TITLE_LINES,
                     .comment_marks = comment_marks,
                     .rest = span_of(""),
                     .scale = 1};
}

/* Reads dimod's "vartype=SPIN" or "vartype: BINARY". */
static bool read_vartype(scanner *s, span comment, error *err)
{
    while (comment.length > 0 && !span_starts_any_case(comment, "vartype"))
        comment = span_after(comment, 1);
    span value = span_trim(span_after(comment, comment.length > 0 ? strlen("vartype") : 0));
    if (value.length == 0 || (value.text[0] != '=' && value.text[0] != ':'))
        return true;
    value = span_trim(span_after(value, 1));
    const entry_meaning said = span_starts_any_case(value, "SPIN") ? MEANING_ISING : MEANING_QUBO;
    if (said == MEANING_QUBO && !span_starts_any_case(value, "BINARY"))
        return FAIL_HERE(s->in, err, "the vartype is \"%.*s\", and must be BINARY or SPIN",
                         SPAN_SHOWN(value));
    if (s->vartype != MEANING_UNSAID && s->vartype != said)
        return FAIL_HERE(s->in, err, "this vartype contradicts that of line %" PRId64,
                         s->vartype_line);
    s->vartype = said;
    s->vartype_line = s->in->number;
    return true;
}

/* Reads "scale : v", "offset : v" and "ObjectiveOffset v". Other comments mean nothing. */
static bool read_comment(scanner *s, span comment, error *err)
{
    span value = comment;
    span key = span_trim(span_take_until(&value, ':'));
    if (value.text == NULL) {
        value = comment;
        key = span_take_word(&value);
        if (!span_is_any_case(key, "ObjectiveOffset"))
            return true;
    }
    const bool scale = span_is_any_case(key, "scale");
    if (!scale && !span_is_any_case(key, "offset") && !span_is_any_case(key, "ObjectiveOffset"))
        return true;
    value = span_trim(value);
    const number_status status =
        number_parse(value.text, value.length, scale ? &s->scale : &s->offset);
    const bool prose = value.length == 0 || strchr("+-.0123456789", value.text[0]) == NULL;
    return status == NUMBER_OK || (status == NUMBER_MALFORMED && prose) ||
           FAIL_HERE(s->in, err, "the %s \"%.*s\" %s", scale ? "scale" : "offset",
                     SPAN_SHOWN(value), number_fault(status));
}

bool scan_has_word(scanner *s)
{
    if (s->rest.text == NULL)
        return false;
    while (s->rest.length > 0 && is_blank(s->rest.text[0]))
        s->rest = (span){s->rest.text + 1, s->rest.length - 1};
    return s->rest.length > 0 && s->rest.text[0] != '#';
}

static bool is_title(span line)
{
    int32_t numbers = 0;
    if (strchr("+-.\"0123456789", line.text[0]) != NULL)
        return false;
    for (span word = span_take_word(&line); word.length > 0; word = span_take_word(&line))
        numbers += cell_is_number(word);
    return numbers < 2;
}

/* A line of numbers shows how they are separated, unless it has only one. */
static void choose_separator(scanner *s)
{
    span line = s->rest;
    line = span_trim(span_take_until(&line, '#'));
    const char *const comma = memchr(line.text, ',', line.length);
    const size_t first = strcspn(line.text, " \t");
    if (span_holds(line, ';'))
        s->separator = ';';
    else if (comma != NULL && (size_t)(comma - line.text) < first)
        s->separator = ',';
    else if (first < line.length)
        s->separator = ' ';
}

/* Rewrites a spreadsheet's line, in the reader's buffer, as numbers between blanks. */
static bool unwrap_cells(scanner *s, error *err)
{
    char *const line = s->in->buffer + (s->rest.text - s->in->buffer);
    bool quoted = false;
    for (size_t at = 0; at < s->rest.length; at++) {
        const char c = line[at];
        quoted ^= c == '"';
        if (c == ',' && quoted && s->separator == ',')
            return FAIL_HERE(s->in, err,
                             "a comma inside a number could mark decimals or thousands; "
                             "write decimals with a point");
        if (c == '.' && s->separator == ';' && at > 0 && strspn(line + at + 1, "0123456789") == 3 &&
            (line[at - 1] != '0' || (at > 1 && is_numeral(line[at - 2]))))
            return FAIL_HERE(s->in, err,
                             "beside semicolons, a point as in 1.234 could mark decimals "
                             "or thousands; write 1,234 or 1234");
        if (c == '"' || c == s->separator)
            line[at] = ' ';
        else if (c == ',')
            line[at] = '.';
    }
    s->rest = span_trim(s->rest);
    return true;
}

/* Sets `skip` for a comment, a title or a row of empty cells. */
static bool prepare_line(scanner *s, bool *skip, error *err)
{
    const char first = s->rest.text[0];
    *skip = !is_numeral(first) && strchr(s->comment_marks, first) != NULL;
    if (s->aliased != NULL)
        return !*skip || imported_note_alias(s->aliased, span_after(s->rest, 1), err);
    if (*skip) {
        while (s->rest.length > 1 && strchr(",;", s->rest.text[s->rest.length - 1]) != NULL)
            s->rest.length--;
        return read_vartype(s, s->rest, err) && read_comment(s, span_after(s->rest, 1), err);
    }
    *skip = !is_numeral(first) && strspn(s->rest.text, ",; \t") >= s->rest.length;
    if (!*skip && s->title_lines > 0) {
        *skip = is_title(s->rest);
        s->title_lines = *skip ? s->title_lines - 1 : 0;
        if (*skip)
            s->notice("%s:%" PRId64 ": skipped the title \"%.*s\"", s->in->name, s->in->number,
                      SPAN_SHOWN(s->rest));
    }
    if (*skip || s->separator == ' ')
        return true;
    if (s->separator == '\0' && (is_numeral(first) || first == '"'))
        choose_separator(s);
    if (s->separator != ';' && s->separator != ',')
        return true;
    const bool ok = unwrap_cells(s, err);
    *skip = s->rest.length == 0;
    return ok;
}

bool scan_advance(scanner *s, error *err)
{
    if (s->free_flow && scan_has_word(s))
        return true;
    for (bool skip = true; skip;) {
        if (!lines_next(s->in, &s->rest, err))
            return false;
        if (scan_at_end(s))
            return true;
        if (!prepare_line(s, &skip, err))
            return false;
    }
    return true;
}

static bool take_word(scanner *s, const char *what, span *word, error *err)
{
    if (s->free_flow && !scan_advance(s, err))
        return false;
    if (!scan_has_word(s))
        return FAIL_AT(err, s->in->name, max64(1, s->in->number),
                       "expected %s, found the end of the %s", what,
                       scan_at_end(s) ? "file" : "line");
    *word = span_take_word(&s->rest);
    return true;
}

static bool parse_word(const scanner *s, const char *what, span word, double *value, error *err)
{
    const number_status status = number_parse(word.text, word.length, value);
    if (status == NUMBER_OK)
        return true;
    const bool comma = memchr(word.text, ',', word.length) || memchr(word.text, ';', word.length);
    return FAIL_HERE(s->in, err, "expected %s, but \"%.*s\" %s%s", what, SPAN_SHOWN(word),
                     number_fault(status),
                     comma ? "; separate numbers by blanks, and write decimals with a point" : "");
}

bool scan_number(scanner *s, const char *what, double *value, error *err)
{
    span word;
    return take_word(s, what, &word, err) && parse_word(s, what, word, value, err);
}

bool scan_int(scanner *s, const char *what, int64_t low, int64_t high, int64_t *value, error *err)
{
    span word;
    if (!take_word(s, what, &word, err))
        return false;
    if (!number_parse_int(word.text, word.length, value)) {
        /* NumPy and spreadsheets write whole numbers as 1.0 or 1e+00. */
        double real = 0;
        if (!parse_word(s, what, word, &real, err))
            return false;
        if (!is_whole(real))
            return FAIL_HERE(s->in, err, "expected %s, but %.*s is not a whole number", what,
                             SPAN_SHOWN(word));
        *value = real >= 0 && real < EXACT_LIMIT ? (int64_t)real : -1;
    }
    return (*value >= low && *value <= high) ||
           FAIL_HERE(s->in, err, "%.*s is out of range: expected %s from %" PRId64 " to %" PRId64,
                     SPAN_SHOWN(word), what, low, high);
}

bool scan_entry(scanner *s, int64_t low, int64_t high, int64_t *i, int64_t *j, double *value,
                error *err)
{
    if (s->rest.text != NULL && number_parse_triple(s->rest.text, s->rest.length, i, j, value) &&
        min64(*i, *j) >= low && max64(*i, *j) <= high) {
        s->rest = span_after(s->rest, s->rest.length);
        return true;
    }
    return scan_int(s, "an index", low, high, i, err) &&
           scan_int(s, "an index", low, high, j, err) &&
           scan_number(s, "a coefficient", value, err) && scan_line_end(s, err);
}

bool scan_line_end(scanner *s, error *err)
{
    return s->free_flow || !scan_has_word(s) ||
           FAIL_HERE(s->in, err, "expected the end of the line, found \"%.*s\"; check --format",
                     SPAN_SHOWN(s->rest));
}
