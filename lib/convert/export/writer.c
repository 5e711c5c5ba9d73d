#include "convert/export/writer.h"

#include "core/base/number.h"

#include <math.h>

void put_word(text *out, span word)
{
    const bool apart = out->length > 0 && out->data[out->length - 1] != '\n';
    char *const room = text_extend(out, word.length + apart);
    if (room == NULL)
        return;
    room[0] = apart ? ' ' : '\0';
    memcpy(room + apart, word.text, word.length);
}

void put_int(text *out, int64_t value)
{
    char digits[NUMBER_CAPACITY];
    put_word(out, (span){digits, (size_t)(number_write_int(digits, value) - digits)});
}

void put_number(text *out, double value)
{
    char digits[NUMBER_CAPACITY];
    put_word(out, (span){digits, (size_t)(number_write(digits, value) - digits)});
}

void put_triple(text *out, int32_t i, int32_t j, double value)
{
    put_int(out, i);
    put_int(out, j);
    put_number(out, value);
    text_add(out, "\n");
}

double linear_term(const form *f, int32_t i, size_t *next)
{
    while (*next < f->count && f->terms[*next].i < i)
        ++*next;
    return *next < f->count && f->terms[*next].j == i ? f->terms[*next].value : 0;
}

double finite_limit(double limit)
{
    return isinf(limit) ? copysign(1e30, limit) : limit;
}

void put_aliases(const export_job *job, const char *mark)
{
    for (span rest = text_span(&job->aliases); rest.length > 0;) {
        const span line = span_take_until(&rest, '\n');
        text_format(job->out, "%s %.*s\n", mark, (int)line.length, line.text);
    }
}

void put_title(const export_job *job)
{
    enum { LONGEST_TITLE = 200 };
    span name = span_of(job->p->name[0] != '\0' ? job->p->name : "model");
    for (size_t at = 0; name.length > 0 && at < LONGEST_TITLE; at++) {
        const size_t size = utf8_length(name);
        const bool plain = size > 0 && (uint8_t)name.text[0] > ' ' &&
                           (at > 0 || strchr("!%#*\\{", name.text[0]) == NULL);
        text_add_span(job->out, plain ? (span){name.text, size} : span_of("_"));
        name = span_after(name, size > 0 ? size : 1);
    }
}
