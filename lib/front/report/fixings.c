/* Fixings: how many by each rule, the least certain, and the variables that came closest. */
#include "front/report/sections.h"

#include "core/base/number.h"

enum { MAX_RULES = 8 };

static void add_totals(const problem *p, bool encoded, size_t total, block_list *s)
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
    text *const out = blocks_add_fact(s, "Fixed");
    text_format(out, "%zu of %d%s, %zu known to hold in every optimum", total, p->n,
                encoded ? " bits" : "", everywhere);
    for (size_t at = 0; at < kinds; at++) {
        text_format(out, "%s%zu by ", at == 0 ? ": " : ", ", counts[at]);
        say_value(out, rules[at].length > 0 ? rules[at] : span_of("hand"));
    }
    text_add(out, "\n");
}

static void add_margins(const problem_view *v, block_list *s)
{
    const record_selection least = view_select(v, "fix", "margin", SELECT_LEAST, v->limits.rows);
    if (least.count == 0)
        return;
    text *const out = blocks_add_fact(s, "Margins");
    text_add(out,
             "the narrowest; each fixing holds while its variable's terms move by less in all:\n");
    for (size_t k = 0; k < least.count; k++) {
        say_assignment(out, v, least.records[k]);
        text_format(out, ", margin %s (%s on an entry of the symmetric matrix)",
                    SHOW(least.numbers[k]), SHOW(least.numbers[k] / 2));
        text_add(out, count_in(least.records[k], "round") > 1 ? ", given earlier fixings\n" : "\n");
    }
}

void section_fixings(const problem_view *v, block_list *s)
{
    const problem *const p = v->problem;
    const size_t total = records_count(&p->records, "fix");
    if (total > 0) {
        add_totals(p, !encoding_is_plain(&v->encoding), total, s);
        add_margins(v, s);
    }
    const record_selection near = view_select(v, "near", "shortfall", SELECT_LEAST, MAX_SELECTED);
    if (near.count == 0)
        return;
    text *const out = blocks_add_fact(s, "Nearly");
    text_add(out, "closest to being fixed, by how far the linear term must move:\n");
    for (size_t k = 0; k < near.count; k++) {
        const record *const r = near.records[k];
        say_assignment(out, v, r);
        text_add(out, record_has(r, "value", "1") == (p->objectives[0].sense == SENSE_MAX)
                          ? " if it rises by over "
                          : " if it falls by over ");
        say_field(out, r, "shortfall");
        text_add(out, "\n");
    }
}
