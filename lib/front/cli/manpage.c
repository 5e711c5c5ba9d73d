#include "front/cli/manpage.h"

#include "core/base/version.h"

#include <ctype.h>

/* Text that roff shows as it is, so that a command can be copied from the page. */
static void add_escaped(text *page, span s)
{
    static const char special[] = "\\-'`^~\"";
    static const char *const escapes[] = {"\\e",   "\\-",   "\\(aq", "\\(ga",
                                          "\\(ha", "\\(ti", "\\(dq"};
    for (size_t k = 0; k < s.length; k++) {
        const char *const found = strchr(special, s.text[k]);
        if (s.text[k] == '.' && (k == 0 || s.text[k - 1] == '\n'))
            text_add(page, "\\&");
        text_add_span(page,
                      found != NULL ? span_of(escapes[found - special]) : (span){s.text + k, 1});
    }
}

static void add_paragraph(text *page, const char *request, const char *words)
{
    text_format(page, "%s\n", request);
    add_escaped(page, span_of(words));
    text_add(page, "\n");
}

/* The summary up to its first stop or colon, as the one line that whatis shows. */
static void add_name(text *page, const cli_tool *tool)
{
    const char *const summary = tool->summary;
    text_add(page, ".SH NAME\n");
    add_escaped(page, span_of(tool->name));
    text_format(page, " \\- %c", tolower((uint8_t)summary[0]));
    add_escaped(page, (span){summary + 1, strcspn(summary + 1, ".:")});
    text_add(page, "\n.SH SYNOPSIS\n\\fB");
    add_escaped(page, span_of(tool->name));
    text_add(page, "\\fR [OPTION...] ");
    add_escaped(page, span_of(tool->operands != NULL ? tool->operands : "[FILE...]"));
    text_add(page, "\n");
}

static void add_option(text *page, const cli_option *option)
{
    text_add(page, ".TP\n");
    if (option->letter != '\0')
        text_format(page, "\\fB\\-%c\\fR, ", option->letter);
    text_add(page, "\\fB\\-\\-");
    add_escaped(page, span_of(option->name));
    text_add(page, "\\fR");
    if (option->placeholder != NULL) {
        text_add(page, " \\fI");
        add_escaped(page, span_of(option->placeholder));
        text_add(page, "\\fR");
    }
    text help = {0};
    option_explain(option, &help);
    add_paragraph(page, "", text_span(&help).text);
    text_free(&help);

    span choice;
    span meaning;
    for (span rest = option_meanings(option); option_take_meaning(&rest, &choice, &meaning);) {
        text_add(page, ".RS\n.TP\n\\fB");
        add_escaped(page, choice);
        text_add(page, "\\fR\n");
        add_escaped(page, meaning);
        text_add(page, "\n.RE\n");
    }
}

static const char *input_and_output(tool_role role)
{
    switch (role) {
    case TOOL_IMPORTER:
        return "It reads each FILE, or standard input, and writes a stream to standard output, in "
               "gzip unless that is a terminal.";
    case TOOL_GENERATOR:
        return "It writes a stream to standard output, in gzip unless that is a terminal.";
    case TOOL_REPORTER:
        return "It reads streams from each FILE, or standard input, and writes text to standard "
               "output once all of them have been read without error.";
    case TOOL_RUNNER:
        return "The pipeline file is described in qubopipe-pipeline(5).";
    default:
        return "It reads streams from each FILE, or standard input, and writes a stream to "
               "standard output, in gzip unless that is a terminal.";
    }
}

static void add_example(text *page, const char *example)
{
    text_add(page, ".SH EXAMPLES\n.EX\n");
    for (span rest = span_of(example); rest.text != NULL;) {
        span line = span_take_until(&rest, '\n');
        /* In --help the first line is indented by the page, and the others by themselves. */
        if (line.length > 2 && is_blank(line.text[0]) && is_blank(line.text[1]))
            line = (span){line.text + 2, line.length - 2};
        add_escaped(page, line);
        text_add(page, "\n");
    }
    text_add(page, ".EE\n");
}

void manpage_write(const cli_tool *tool, option_tables tables, text *page)
{
    text_add(page, ".TH ");
    for (const char *at = tool->name; *at != '\0'; at++)
        add_escaped(page, (span){&(char){(char)toupper((uint8_t)*at)}, 1});
    text_add(page, " 1 \"\" \"qubopipe " QUBOPIPE_VERSION "\" \"qubopipe manual\"\n.nh\n.ad l\n");
    add_name(page, tool);
    add_paragraph(page, ".SH DESCRIPTION", tool->summary);
    if (tool->details != NULL)
        add_paragraph(page, ".PP", tool->details);
    add_paragraph(page, ".PP", input_and_output(tool->role));
    text_add(page, ".SH OPTIONS\n");
    for (; *tables != NULL; tables++)
        for (const cli_option *option = *tables; option->name != NULL; option++)
            add_option(page, option);
    text_add(page, ".SH \"EXIT STATUS\"\n");
    add_paragraph(page, ".TP\n0",
                  "The tool did its job. If it reached a limit or missed a goal, the status in "
                  "the result record says so.");
    add_paragraph(page, ".TP\n1", "Bad data, a false claim, or failed input or output.");
    add_paragraph(page, ".TP\n2", "Bad usage.");
    add_paragraph(page, ".TP\n128 + N", "Interrupted by signal N.");
    if (tool->role == TOOL_SOLVER)
        add_paragraph(page, ".SH ENVIRONMENT\n.TP\n.B QUBOPIPE_SIMD",
                      "portable, avx2 or avx512 forces one set of vector kernels.");
    add_example(page, tool->example);
    text_add(page, ".SH \"SEE ALSO\"\n");
    text_add(page, tool->role == TOOL_RUNNER ? "" : ".BR qpipe (1),\n");
    text_add(page, ".BR qubopipe\\-pipeline (5),\n.BR qubopipe\\-stream (5)\n");
    add_paragraph(page, ".PP",
                  "The folders docs and formats are installed in share/qubopipe, beside bin.");
}
