#include "foreign/import.h"

#include "base/number.h"

enum { HEAD_BYTES = 1 << 16 };

/* The number of words in a line that has only numbers, or else 0. */
static int32_t count_numbers(span line)
{
    int32_t count = 0;
    for (span word = span_take_word(&line); word.length > 0 && word.text[0] != '#'; count++) {
        double value = 0;
        if (number_parse(word.text, word.length, &value) == NUMBER_MALFORMED)
            return 0;
        word = span_take_word(&line);
    }
    return count;
}

static bool is_qbsolv_header(span line)
{
    return span_is_any_case(span_take_word(&line), "p") &&
           span_is_any_case(span_take_word(&line), "qubo");
}

static const char *format_by_words(span rest)
{
    while (rest.text != NULL) {
        span line = line_clean(span_take_until(&rest, '\n'));
        if (span_starts_any_case(line, "* #variable=") || span_starts_any_case(line, "min:"))
            return "opb";
        if (line.length > 0 && line.text[0] != '\\' && line.text[0] != '*')
            return span_among(span_take_word(&line), "minimize minimise minimum min maximize "
                                                     "maximise maximum max subject")
                       ? "lp"
                       : NULL;
    }
    return NULL;
}

bool detect_format(import *job, error *err)
{
    span rest;
    if (!lines_peek(&job->in, HEAD_BYTES, &rest, err))
        return false;
    const span head = rest;
    span first[2] = {{"", 0}, {"", 0}};
    int64_t first_number = 0;
    size_t found = 0;
    for (int64_t number = 1; rest.text != NULL; number++) {
        const span line = line_clean(span_take_until(&rest, '\n'));
        if (is_qbsolv_header(line)) {
            job->format = "qbsolv";
            return true;
        }
        if (line.length > 0 && line.text[0] != '#' && found < 2) {
            first_number = found == 0 ? number : first_number;
            first[found++] = line;
        }
    }
    if (count_numbers(first[0]) == 1 && count_numbers(first[1]) == 2) {
        job->format = "orlib";
        return true;
    }
    job->format = format_by_words(head);
    if (job->format != NULL)
        return true;
    if (found == 2 && count_numbers(first[1]) == 1) {
        job->format = "qkp";
        return true;
    }
    const char *const name = job->in.name;
    if (found == 0)
        return FAIL_AT(err, name, 1, "the file is empty");
    if (span_is(first[0], "qst 1"))
        return FAIL_AT(err, name, first_number,
                       "this is a stream already; give it to the other tools as it is");
    if (count_numbers(first[0]) == 2)
        return FAIL_AT(err, name, first_number,
                       "\"n m\" and triples can mean three things; choose --format biqmac "
                       "(minimise x'Qx, pairs count twice), mqlib (maximise x'Qx, pairs count "
                       "twice) or maxcut (maximise the cut of a graph)");
    return FAIL_AT(err, name, first_number,
                   "cannot tell the format from \"%.*s\"; choose --format orlib, biqmac, mqlib, "
                   "maxcut or qbsolv",
                   SPAN_SHOWN(first[0]));
}
