#include "convert/import/lp_tokens.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

static const struct {
    const char *first, *second; /* the spellings of each word */
    token_kind kind;
    double value;
} sections[] = {
    {"minimize minimise minimum min", NULL, TOKEN_SENSE, SENSE_MIN},
    {"maximize maximise maximum max", NULL, TOKEN_SENSE, SENSE_MAX},
    {"subject", "to", TOKEN_ROWS, 0},
    {"such", "that", TOKEN_ROWS, 0},
    {"lazy", "constraints", TOKEN_ROWS, 0},
    {"st s.t. st.", NULL, TOKEN_ROWS, 0},
    {"bounds bound", NULL, TOKEN_BOUNDS, 0},
    {"binary binaries bin", NULL, TOKEN_BINARIES, 0},
    {"general", "constraints constraint", TOKEN_OTHER_SECTION, 0},
    {"general generals gen integer integers", NULL, TOKEN_GENERALS, 0},
    {"semi-continuous semi semis sos pwlobj pwl scenario", NULL, TOKEN_OTHER_SECTION, 0},
    {"user", "cuts", TOKEN_CUTS, 0},
    {"end", NULL, TOKEN_END, 0},
};

/* Takes a word that a blank, a colon or a comment ends. */
static span take_keyword(span *line)
{
    *line = span_trim(*line);
    size_t length = 0;
    while (length < line->length && !is_blank(line->text[length]) && line->text[length] != ':' &&
           line->text[length] != '\\')
        length++;
    const span word = {line->text, length};
    *line = span_trim(span_after(*line, length));
    return word;
}

/* The position in `sections` of the heading that starts the line, which is then taken off. */
static size_t take_heading(span *line)
{
    span rest = *line;
    const span first = take_keyword(&rest);
    if (first.length < 2 || is_numeral(first.text[0]) || is_numeral(first.text[first.length - 1]))
        return COUNT_OF(sections);
    for (size_t k = 0; k < COUNT_OF(sections); k++) {
        span after = rest;
        if (span_among(first, sections[k].first) &&
            (sections[k].second == NULL || span_among(take_keyword(&after), sections[k].second))) {
            *line = after;
            return k;
        }
    }
    return COUNT_OF(sections);
}

bool lp_opens_file(span line)
{
    const size_t k = take_heading(&line);
    return k < COUNT_OF(sections) && sections[k].kind <= TOKEN_BINARIES;
}

static bool starts_with(span s, const char *marks)
{
    return s.length > 0 && strchr(marks, s.text[0]) != NULL;
}

/* Rows and variables may be named "bin" or "max", and then stand where a heading could. */
static bool read_heading(lp_tokens *t)
{
    span rest = t->rest;
    const size_t k = take_heading(&rest);
    if (k == COUNT_OF(sections) || (t->started && sections[k].kind == TOKEN_SENSE))
        return false;
    const span word = span_trim((span){t->rest.text, (size_t)(rest.text - t->rest.text)});
    if (t->started && sections[k].second == NULL) {
        const bool indented = t->in->indented;
        if (starts_with(rest, sections[k].kind >= TOKEN_BINARIES ? "<>=*^+-" : "<>=*^") ||
            (starts_with(rest, ":") && (indented || rest.length > 1)) || t->kind == TOKEN_SIGN ||
            (indented && names_find(&t->model->names, word) != NO_NAME))
            return false;
    }
    t->kind = sections[k].kind;
    t->value = sections[k].value;
    t->word = word;
    t->rest = span_after(rest, starts_with(rest, ":"));
    /* Gurobi says how lazy they are. */
    if (span_starts_any_case(word, "lazy") && span_among(span_trim(t->rest), "1 2 3"))
        t->rest = span_after(t->rest, t->rest.length);
    return true;
}

static size_t number_length(span s)
{
    size_t at = 0;
    while (at < s.length && (is_numeral(s.text[at]) || s.text[at] == '.'))
        at++;
    if (at == s.length || (s.text[at] != 'e' && s.text[at] != 'E'))
        return at;
    size_t end = at + 1 + starts_with(span_after(s, at + 1), "+-");
    const size_t first = end;
    while (end < s.length && is_numeral(s.text[end]))
        end++;
    return end > first ? end : at;
}

static bool ends_name(char c)
{
    static const bool ends[256] = {
        [' '] = true, ['\t'] = true, ['+'] = true, ['-'] = true, ['*'] = true,  ['^'] = true,
        ['<'] = true, ['>'] = true,  ['='] = true, [':'] = true, ['\\'] = true, [']'] = true};
    return ends[(uint8_t)c];
}

/* A subscript, as in x[a-b,2], belongs to the name. This is its length, or 1 if it is left open. */
static size_t subscript_length(span s)
{
    const char open = s.text[0], close = open == '[' ? ']' : ')';
    int32_t depth = 0;
    for (size_t at = 0; at < s.length && at < MAX_NAME_BYTES && !is_blank(s.text[at]); at++) {
        depth += (s.text[at] == open) - (s.text[at] == close);
        if (depth == 0)
            return at + 1;
    }
    return 1;
}

static size_t name_length(span s, bool spaced)
{
    size_t at = 0;
    while (at < s.length && at <= MAX_NAME_BYTES &&
           (!ends_name(s.text[at]) || (spaced && strchr("+-*^<>=", s.text[at]) != NULL)))
        at += s.text[at] == '[' || s.text[at] == '(' ? subscript_length(span_after(s, at)) : 1;
    return at;
}

static void take(lp_tokens *t, token_kind kind, size_t length, double value)
{
    t->kind = kind;
    t->value = value;
    t->word = (span){t->rest.text, length};
    t->rest = span_after(t->rest, length);
}

/* A row's name may hold dashes and start with a digit, if it starts a line and a colon ends it. */
static size_t label_length(const lp_tokens *t)
{
    if (!t->starts_line || t->rest.text[0] == '-')
        return 0;
    for (size_t at = 0; at < t->rest.length && strchr(" \t+*<>=\\", t->rest.text[at]) == NULL; at++)
        if (t->rest.text[at] == ':')
            return at;
    return 0;
}

static void read_name(lp_tokens *t, size_t length)
{
    take(t, TOKEN_NAME, length, 0);
    while (t->rest.length > 0 && is_blank(t->rest.text[0]))
        t->rest = span_after(t->rest, 1);
    if (t->rest.length > 0 && t->rest.text[0] == ':') {
        t->kind = TOKEN_LABEL;
        t->rest = span_after(t->rest, 1);
    }
}

static bool read_number(lp_tokens *t, error *err)
{
    take(t, TOKEN_NUMBER, number_length(t->rest), 0);
    if (t->rest.length > 0 && t->rest.text[0] == ',')
        return FAIL_HERE(t->in, err, "a comma follows the number %.*s; write decimals with a point",
                         SPAN_SHOWN(t->word));
    const number_status status = number_parse(t->word.text, t->word.length, &t->value);
    return status == NUMBER_OK ||
           FAIL_HERE(t->in, err, "\"%.*s\" %s", SPAN_SHOWN(t->word), number_fault(status));
}

static bool read_token(lp_tokens *t, error *err)
{
    const char c = t->rest.text[0];
    const span after = span_after(t->rest, 1);
    const size_t label = label_length(t);
    if (label > 0) {
        read_name(t, label);
    } else if (is_numeral(c) || c == '.') {
        return read_number(t, err);
    } else if (c == '-' && starts_with(after, ">")) {
        return FAIL_HERE(t->in, err,
                         "this is an indicator constraint, which cannot be "
                         "solved; write it as a linear or quadratic row");
    } else if (c == '+' || c == '-') {
        take(t, TOKEN_SIGN, 1, c == '+' ? 1 : -1);
    } else if (c == '<' || c == '>') {
        take(t, TOKEN_RELATION, 1 + (size_t)starts_with(after, "="), c == '<' ? -1 : 1);
    } else if (c == '=') {
        take(t, TOKEN_RELATION, 1 + (size_t)starts_with(after, "<>="),
             starts_with(after, ">") - starts_with(after, "<"));
    } else if (ends_name(c) || c == '[' || c == ';' || (c == '/' && t->after_bracket)) {
        take(t, TOKEN_MARK, 1, 0);
    } else {
        read_name(t, name_length(t->rest, t->spaced));
    }
    return true;
}

/* GLPK has the objective's constant only in a comment: "\* constant term = 10 *\". */
static bool read_constant(lp_tokens *t, span rest, error *err)
{
    const span word = span_take_word(&rest);
    double value = 0;
    const number_status status = number_parse(word.text, word.length, &value);
    t->model->function.offset += value;
    return status == NUMBER_OK || FAIL_HERE(t->in, err, "the constant term \"%.*s\" %s",
                                            SPAN_SHOWN(word), number_fault(status));
}

static bool read_comment(lp_tokens *t, error *err)
{
    static const char key[] = "Problem name:", constant[] = "* constant term =";
    const span comment = span_trim(span_after(t->rest, 1));
    if (span_starts_any_case(comment, constant))
        return read_constant(t, span_after(comment, strlen(constant)), err);
    t->spaced |= !t->started && span_starts_any_case(comment, "LP format - for model browsing");
    if (!t->started && t->model->title.length == 0 && span_starts_any_case(comment, key))
        text_add_span(&t->model->title, span_trim(span_after(comment, strlen(key))));
    return imported_note_alias(t->model, comment, err);
}

bool lp_next(lp_tokens *t, error *err)
{
    t->after_bracket = lp_at_mark(t, ']');
    t->starts_line = false;
    for (;;) {
        while (t->rest.length > 0 && is_blank(t->rest.text[0]))
            t->rest = span_after(t->rest, 1);
        if (t->rest.length > 0 && t->rest.text[0] != '\\')
            break;
        if (t->rest.length > 0 && !read_comment(t, err))
            return false;
        if (!(t->rest.length > 0 ? lines_next_whole : lines_next)(t->in, &t->rest, err))
            return false;
        t->starts_line = !t->in->continued;
        if (t->rest.text == NULL) {
            t->kind = TOKEN_EOF;
            return true;
        }
    }
    const bool ok = (t->starts_line && read_heading(t)) || read_token(t, err);
    t->started = true;
    return ok;
}

bool lp_expected(const lp_tokens *t, const char *what, error *err)
{
    if (t->kind == TOKEN_EOF)
        return FAIL_AT(err, t->in->name, max64(1, t->in->number),
                       "expected %s, found the end of the file; it may be cut short", what);
    return FAIL_HERE(t->in, err, "expected %s, found \"%.*s\"%s", what, SPAN_SHOWN(t->word),
                     span_holds(t->word, ';') ? "; this is CPLEX's LP format, not lp_solve's" : "");
}
