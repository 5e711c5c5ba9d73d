/* QAPLIB: n, and two matrices of n by n. Line breaks are free. */
#include "convert/import/qap.h"
#include "convert/import/scanner.h"

#include "core/base/number.h"

#include <inttypes.h>

static bool read_size(const import *job, scanner *s, qap *a, error *err)
{
    int64_t n = 0;
    if (!scan_int(s, "the number of facilities", 1, INT32_MAX, &n, err) ||
        !qap_start(a, s->in, n, err))
        return false;
    /* Some copies have the optimum beside the size. */
    scanner ahead = *s;
    if (!scan_has_word(&ahead))
        return true;
    const span word = span_take_word(&ahead.rest);
    if (n > 1 && !scan_has_word(&ahead)) {
        job->request->notice("%s:%" PRId64 ": ignored the %.*s after the size", job->in.name,
                             job->in.number, SPAN_SHOWN(word));
        s->rest = ahead.rest;
    }
    return true;
}

static bool read_matrices(scanner *s, qap *a, error *err)
{
    for (int32_t k = 0; k < a->n * a->n; k++)
        if (!scan_number(s, "an entry of the first matrix", &a->between_items[k], err))
            return false;
    for (int32_t k = 0; k < a->n * a->n; k++)
        if (!scan_number(s, "an entry of the second matrix", &a->between_places[k], err))
            return false;
    if (!scan_advance(s, err))
        return false;
    return scan_at_end(s) ||
           FAIL_HERE(s->in, err, "found \"%.*s\" after two matrices of %d by %d; check the size",
                     SPAN_SHOWN(s->rest), a->n, a->n);
}

bool read_qaplib(import *job, error *err)
{
    scanner s = scanner_start(job, "#");
    s.free_flow = true;
    qap a = {.item = "facility", .place = "location"};
    imported_model model = {.sense = SENSE_MIN};
    bool ok = read_size(job, &s, &a, err);
    model.largest_line = job->in.number;
    ok = ok && read_matrices(&s, &a, err);
    ok = ok && qap_to_model(&a, &job->in, &model, err);
    ok = ok && import_deliver(job, &model, err);
    qap_free(&a);
    imported_free(&model);
    return ok;
}

/* What a file has from its first number on. */
typedef struct {
    int64_t size, words, lines, widths[2];
    bool numeric;
} word_count;

static word_count count_words(span all)
{
    word_count count = {.numeric = true};
    while (all.text != NULL && count.numeric) {
        span line = line_clean(span_take_until(&all, '\n'));
        line = span_take_until(&line, '#');
        const int64_t before = count.words;
        for (span word = span_take_word(&line); word.length > 0; word = span_take_word(&line)) {
            count.numeric &= strchr("+-.0123456789", word.text[0]) != NULL;
            if (count.words++ == 0)
                count.numeric &= number_parse_int(word.text, word.length, &count.size);
        }
        if (count.words > before && count.lines++ < 2)
            count.widths[count.lines - 1] = count.words - before;
    }
    return count;
}

/* Only the count of its numbers tells it from a matrix that follows its size. */
bool detect_qaplib(import *job, span head, bool *found, error *err)
{
    enum { LARGEST_SIZE = 1000, MOST_BYTES_PER_ENTRY = 64 };
    word_count count = count_words(head);
    const int64_t n = count.size, entries = n >= 2 && n <= LARGEST_SIZE ? 2 * n * n : 0;
    /* OR-Library has "n m" on its second line, and a list of entries has a triple there. */
    const bool plausible = count.widths[0] == 1 ? count.widths[1] != 2 || n == 2
                                                : count.widths[0] == 2 && count.widths[1] != 3;
    *found = false;
    if (!count.numeric || entries == 0 || !plausible)
        return true;
    if (!job->in.drained) {
        if (!lines_peek(&job->in, head.length + (size_t)entries * MOST_BYTES_PER_ENTRY, &head, err))
            return false;
        count = count_words(head);
    }
    *found = count.numeric && job->in.drained && count.words - count.widths[0] == entries;
    return true;
}
