#include "front/html/markup.h"

/* A longer table scrolls inside a box. */
enum { UNBOXED_ROWS = 30 };

void markup_text(text *out, span words)
{
    for (size_t at = 0; at < words.length; at++) {
        const char c = words.text[at];
        const char *const entity = c == '<'    ? "&lt;"
                                   : c == '>'  ? "&gt;"
                                   : c == '&'  ? "&amp;"
                                   : c == '"'  ? "&quot;"
                                   : c == '\'' ? "&#39;"
                                               : NULL;
        text_add_span(out, entity != NULL ? span_of(entity) : (span){words.text + at, 1});
    }
}

void markup_take(text *out, text *words)
{
    markup_text(out, text_span(words));
    out->failed |= words->failed;
    text_free(words);
}

void markup_advice(text *out, span words)
{
    /* A longer word is a name from the stream, which may need to break. */
    enum { LONGEST_OPTION = 20 };
    while (words.text != NULL) {
        const span word = span_take_until(&words, ' ');
        const bool whole = span_holds(word, '-') && word.length <= LONGEST_OPTION;
        text_add(out, whole ? "<span>" : "");
        markup_text(out, word);
        text_format(out, "%s%s", whole ? "</span>" : "", words.text != NULL ? " " : "");
    }
}

static void add_fact(text *out, const block *b, bool repeated)
{
    text_format(out, "<dl%s><dt>%s</dt><dd>", b->kind == BLOCK_WARNING ? " class=\"warning\"" : "",
                repeated ? "" : b->label);
    for (span rest = text_span(&b->body); rest.length > 0;) {
        markup_text(out, span_take_until(&rest, '\n'));
        text_add(out, rest.length > 0 ? "<br>" : "");
    }
    text_add(out, "</dd></dl>\n");
}

static void add_row(text *out, const block *b, span line, const char *tag)
{
    text_add(out, "<tr>");
    for (size_t column = 0; line.text != NULL; column++) {
        const char style = block_column(b, column);
        text_format(out, style == 'r' ? "<%s>" : "<%s class=\"%c\">", tag, style);
        markup_text(out, span_take_until(&line, '\t'));
        text_format(out, "</%s>", tag);
    }
    text_add(out, "</tr>\n");
}

static void add_table(text *out, const block *b)
{
    span rest = text_span(&b->body);
    size_t rows = 0;
    for (size_t at = 0; at < rest.length; at++)
        rows += rest.text[at] == '\n';
    text_format(out, "<div class=\"table%s\"><table>\n", rows > UNBOXED_ROWS ? " long" : "");
    for (const char *tag = "th"; rest.length > 0; tag = "td") {
        const span line = span_take_until(&rest, '\n');
        if (line.length > 0)
            add_row(out, b, line, tag);
    }
    text_add(out, "</table></div>\n");
}

void markup_blocks(text *out, block_list *s)
{
    for (size_t k = 0; k < s->count; k++) {
        if (s->blocks[k].kind == BLOCK_TABLE)
            add_table(out, &s->blocks[k]);
        else
            add_fact(out, &s->blocks[k],
                     k > 0 && strcmp(s->blocks[k].label, s->blocks[k - 1].label) == 0);
    }
    blocks_close(s, out);
}
