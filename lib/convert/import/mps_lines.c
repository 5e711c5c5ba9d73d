#include "convert/import/mps_lines.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

mps_section mps_heading(span line)
{
    static const char *const keywords[] = {
        [MPS_NAME] = "NAME",
        [MPS_OBJSENSE] = "OBJSENSE OBJSENS",
        [MPS_OBJNAME] = "OBJNAME",
        [MPS_ROWS] = "ROWS LAZYCONS",
        [MPS_USERCUTS] = "USERCUTS",
        [MPS_COLUMNS] = "COLUMNS",
        [MPS_RHS] = "RHS",
        [MPS_RANGES] = "RANGES",
        [MPS_BOUNDS] = "BOUNDS",
        [MPS_QUADOBJ] = "QUADOBJ",
        [MPS_QMATRIX] = "QMATRIX",
        [MPS_QSECTION] = "QSECTION",
        [MPS_QCMATRIX] = "QCMATRIX",
        [MPS_ENDATA] = "ENDATA",
        [MPS_OTHER] = "SOS SETS INDICATORS GENCONS PWLOBJ CSECTION",
    };
    const span word = span_take_word(&line);
    for (mps_section section = MPS_NAME; section <= MPS_OTHER; section++)
        if (span_among(word, keywords[section]))
            return section;
    return MPS_START;
}

static void split_free(mps_lines *m)
{
    span rest = m->line;
    for (m->count = 0; m->count < MPS_FIELDS; m->count++) {
        m->fields[m->count] = span_take_word(&rest);
        /* GLPK puts comments after a dollar sign. */
        if (m->fields[m->count].length == 0 || (m->count == 3 && span_is(m->fields[3], "$")))
            break;
    }
}

static bool is_number(span field)
{
    double value = 0;
    return number_parse(field.text, field.length, &value) != NUMBER_MALFORMED;
}

/* Names with blanks need the fixed columns, so a line that keeps to them and has such a name is
 * cut by them. */
static void split_fixed(mps_lines *m, span raw)
{
    static const size_t begins[MPS_FIELDS] = {1, 4, 14, 24, 39, 49};
    static const size_t ends[MPS_FIELDS] = {3, 12, 22, 36, 47, 61};
    span fields[MPS_FIELDS];
    bool blanks = false;
    if (raw.length <= begins[2] || raw.text[0] != ' ')
        return;
    for (size_t k = 0; k < MPS_FIELDS; k++) {
        const size_t begin = raw.length < begins[k] ? raw.length : begins[k];
        const size_t end = raw.length < ends[k] ? raw.length : ends[k];
        const size_t next =
            k + 1 < MPS_FIELDS && begins[k + 1] < raw.length ? begins[k + 1] : raw.length;
        if (span_trim((span){raw.text + end, next - end}).length > 0)
            return;
        fields[k] = span_trim((span){raw.text + begin, end - begin});
        blanks |= span_holds(fields[k], ' ');
    }
    const bool bound = m->section == MPS_BOUNDS;
    if (!blanks || (fields[0].length > 0) != bound || fields[2].length == 0 ||
        !(bound ? names_find(&m->model->names, fields[2]) != NO_NAME : is_number(fields[3])))
        return;
    m->count = 0;
    for (size_t k = 0; k < MPS_FIELDS; k++)
        if (fields[k].length > 0)
            m->fields[m->count++] = fields[k];
}

static void note_writer(mps_lines *m)
{
    span rest = span_after(m->line, 1);
    const span key = span_take_word(&rest);
    rest = span_trim(rest);
    if (span_is_any_case(key, "Format:") &&
        (span_is_any_case(rest, "Free MPS") || span_is_any_case(rest, "Fixed MPS")))
        m->writer = MPS_BY_GLPK;
    if (span_starts_any_case(key, "ENCODING="))
        m->writer = MPS_BY_CPLEX;
}

/* PuLP states the sense in a comment. */
static bool read_comment(mps_lines *m, error *err)
{
    if (m->section == MPS_START)
        note_writer(m);
    if (span_among(m->line, "*SENSE:Maximize *SENSE:Minimize")) {
        m->model->sense = span_is_any_case(m->line, "*SENSE:Maximize") ? SENSE_MAX : SENSE_MIN;
        m->model->sense_source = SENSE_STATED;
    }
    return imported_note_alias(m->model, span_after(m->line, 1), err);
}

/* A row, a variable or a set of right-hand sides may be named like a section. */
static bool opens_section(const mps_lines *m, span raw, mps_section *section)
{
    const bool early = m->section < MPS_ROWS;
    if (!early && m->count > (is_blank(raw.text[0]) ? 1 : 2))
        return false;
    *section = mps_heading(m->line);
    return *section != MPS_START;
}

bool mps_next(mps_lines *m, error *err)
{
    span raw;
    do {
        if (!lines_next(m->in, &raw, err))
            return false;
        if (raw.text == NULL)
            return FAIL_AT(err, m->in->name, max64(1, m->in->number),
                           "expected ENDATA, found the end of the file; it may be cut short");
        m->line = span_trim(raw);
        if (m->line.text[0] == '*' && !read_comment(m, err))
            return false;
    } while (m->line.text[0] == '*' &&
             (raw.text[0] == '*' || m->line.length == 1 || is_blank(m->line.text[1])));
    split_free(m);
    mps_section section = MPS_START;
    m->heading = opens_section(m, raw, &section);
    if (m->heading) {
        m->section = section;
        if (section != MPS_OTHER)
            span_take_word(&m->line);
        m->line = span_trim(m->line);
        split_free(m);
    } else if (m->section >= MPS_COLUMNS) {
        split_fixed(m, raw);
    }
    return true;
}
