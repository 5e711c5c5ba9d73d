#include "core/stream/stream.h"

#include "core/base/number.h"
#include "core/model/lemma.h"

enum { TERM_BUFFER = 1 << 14, LONGEST_TERM = 3 * (NUMBER_CAPACITY + 1) };

static void write_line(sink *out, span line)
{
    sink_write(out, line);
    sink_write(out, span_of("\n"));
}

static bool write_records(sink *out, const record_list *list, error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < list->count; k++) {
        record whole = {0};
        const bool stowed = record_is(&list->items[k], "lemma");
        ok = !stowed || lemma_fetch(&list->items[k], &whole, err);
        if (ok)
            write_line(out, text_span(stowed ? &whole.line : &list->items[k].line));
        record_free(&whole);
    }
    return ok;
}

static void write_terms(sink *out, const form *f)
{
    char buffer[TERM_BUFFER];
    char *at = buffer;
    for (size_t k = 0; k < f->count; k++) {
        at = number_write_int(at, f->terms[k].i);
        *at++ = ' ';
        at = number_write_int(at, f->terms[k].j);
        *at++ = ' ';
        at = number_write(at, f->terms[k].value);
        *at++ = '\n';
        if (at > buffer + TERM_BUFFER - LONGEST_TERM || k + 1 == f->count) {
            sink_write(out, (span){buffer, (size_t)(at - buffer)});
            at = buffer;
        }
    }
}

/* Completes and frees the opening record of a problem or, with its terms, of a form. */
static bool write_head(sink *out, record head, const record *extra, const form *f, error *err)
{
    if (f != NULL)
        record_put_int(&head, "terms", (int64_t)f->count);
    text_add_span(&head.line, text_span(&extra->line));
    const bool ok = text_check(&head.line, err);
    if (ok)
        write_line(out, text_span(&head.line));
    if (ok && f != NULL)
        write_terms(out, f);
    record_free(&head);
    return ok;
}

static record named(const char *kind, const char *name)
{
    record head = record_start(kind);
    record_put_text(&head, "name", name);
    return head;
}

static bool write_objective(sink *out, const objective *o, error *err)
{
    record head = named("objective", o->name);
    record_put_text(&head, "sense", o->sense == SENSE_MAX ? "max" : "min");
    record_put_number(&head, "offset", o->function.offset);
    return write_head(out, head, &o->extra, &o->function, err);
}

static bool write_constraint(sink *out, const constraint *c, error *err)
{
    record head = named("constraint", c->name);
    record_put_number(&head, "lower", c->lower);
    record_put_number(&head, "upper", c->upper);
    return write_head(out, head, &c->extra, &c->row, err);
}

bool stream_write(sink *out, const problem *p, error *err)
{
    write_line(out, span_of(STREAM_HEADER));
    record head = named("problem", p->name);
    record_put_int(&head, "variables", p->n);
    record_put_text(&head, "domain", p->domain == DOMAIN_SPIN ? "spin" : "binary");
    bool ok = write_head(out, head, &p->extra, NULL, err);
    ok = ok && write_records(out, &p->variables, err);
    for (size_t k = 0; ok && k < p->objective_count; k++)
        ok = write_objective(out, &p->objectives[k], err);
    for (size_t k = 0; ok && k < p->constraint_count; k++)
        ok = write_constraint(out, &p->constraints[k], err);
    if (!ok || !write_records(out, &p->records, err))
        return false;
    write_line(out, span_of("end"));
    return sink_flush(out, err);
}

void stream_abandon(sink *out)
{
    error ignored;
    write_line(out, span_of(STREAM_HEADER "\n# the tool that was writing this stream failed"));
    sink_flush(out, &ignored);
}
