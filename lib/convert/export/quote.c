#include "convert/export/quote.h"

#include "core/base/number.h"

static void write_cell(text *out, const char *guard, span cell)
{
    bool quoted = span_trim(cell).length != cell.length;
    for (size_t at = 0; at < cell.length && !quoted; at++)
        quoted = strchr(",;\"#\t\r\n", cell.text[at]) != NULL;
    text_add(out, quoted ? "\"" : "");
    text_add(out, guard);
    for (span rest = cell; rest.text != NULL;) {
        text_add_span(out, span_take_until(&rest, '"'));
        text_add(out, rest.text != NULL ? "\"\"" : "");
    }
    text_add(out, quoted ? "\"" : "");
}

void quote_csv(text *out, span cell)
{
    write_cell(out, "", cell);
}

void quote_csv_name(text *out, span name)
{
    write_cell(out, looks_like_formula(name) ? "'" : "", name);
}

bool is_json_number(span s)
{
    double value = 0;
    const number_status status = number_parse(s.text, s.length, &value);
    if (status != NUMBER_OK && status != NUMBER_INEXACT)
        return false;
    s = span_after(s, s.text[0] == '-');
    const char *const point = memchr(s.text, '.', s.length);
    return is_numeral(s.text[0]) && !(s.text[0] == '0' && s.length > 1 && is_numeral(s.text[1])) &&
           (point == NULL || (point + 1 < s.text + s.length && is_numeral(point[1])));
}
