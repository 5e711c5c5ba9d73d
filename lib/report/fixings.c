/* Fixings: how many by each rule, the least certain, and the variables that came closest. */
#include "report/page.h"

#include "base/number.h"

enum { MAX_RULES = 8, SHOWN = 8 };

static void add_variable(const problem *p, const record *r, text *out)
{
    const span index = record_find(r, "index");
    size_t k = 0;
    while (k < p->variables.count &&
           !span_equal(record_find(&p->variables.items[k], "index"), index))
        k++;
    page_label(out, "");
    if (k < p->variables.count && record_find(&p->variables.items[k], "name").text != NULL) {
        page_field(out, &p->variables.items[k], "name");
    } else {
        text_add(out, "x");
        page_text(out, index);
    }
    text_add(out, " = ");
    page_field(out, r, "value");
}

static void add_totals(const problem *p, size_t total, text *out)
{
    span rules[MAX_RULES];
    size_t counts[MAX_RULES] = {0}, kinds = 0, everywhere = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "fix"))
            continue;
        const span rule = record_find(r, "rule");
        size_t at = 0;
        while (at < kinds && !span_equal(rules[at], rule))
            at++;
        if (at < MAX_RULES) {
            kinds += at == kinds;
            rules[at] = rule;
            counts[at]++;
        }
        everywhere += record_has(r, "holds", "every");
    }
    page_label(out, "Fixed");
    text_format(out, "%zu of %d, %zu known to hold in every optimum", total, p->n, everywhere);
    for (size_t at = 0; at < kinds; at++) {
        text_format(out, "%s%zu by ", at == 0 ? ": " : ", ", counts[at]);
        page_value(out, rules[at].length > 0 ? rules[at] : span_of("hand"));
    }
    text_add(out, "\n");
}

static void add_margins(const problem *p, text *out)
{
    struct {
        const record *fixing;
        double margin;
    } least[SHOWN + 1];
    size_t count = 0;
    for (size_t k = 0; k < p->records.count; k++) {
        double margin = 0;
        if (!record_is(&p->records.items[k], "fix") ||
            !record_number(&p->records.items[k], "margin", &margin))
            continue;
        size_t at = count;
        for (; at > 0 && least[at - 1].margin > margin; at--)
            least[at] = least[at - 1];
        least[at].fixing = &p->records.items[k];
        least[at].margin = margin;
        count += count < SHOWN;
    }
    if (count > 0) {
        page_label(out, "Margins");
        text_add(
            out,
            "the narrowest; each fixing holds while its variable's terms move by less in all:\n");
    }
    for (size_t k = 0; k < count; k++) {
        int64_t round = 1;
        record_int(least[k].fixing, "round", &round);
        add_variable(p, least[k].fixing, out);
        text_format(out, ", margin %s (%s on an entry of the symmetric matrix)",
                    SHOW(least[k].margin), SHOW(least[k].margin / 2));
        text_add(out, round > 1 ? ", given earlier fixings\n" : "\n");
    }
}

void page_fixings(const problem *p, text *out)
{
    const size_t total = records_count(&p->records, "fix");
    if (total > 0) {
        add_totals(p, total, out);
        add_margins(p, out);
    }
    for (size_t k = 0, shown = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (!record_is(r, "near"))
            continue;
        if (shown++ == 0) {
            page_label(out, "Nearly");
            text_add(out, "closest to being fixed, by how far the linear term must move:\n");
        }
        add_variable(p, r, out);
        text_add(out, record_has(r, "value", "1") == (p->objectives[0].sense == SENSE_MAX)
                          ? " if it rises by over "
                          : " if it falls by over ");
        page_field(out, r, "shortfall");
        text_add(out, "\n");
    }
}
