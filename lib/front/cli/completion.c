#include "front/cli/completion.h"

/* Bash cuts --name=value into three words. */
static const char opening[] =
    "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=''\n"
    "    if [[ $word == = ]]; then\n"
    "        word=''\n"
    "    elif [[ $before == = ]]; then\n"
    "        before=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    elif [[ $word == -* ]]; then\n"
    "        before=-\n"
    "    fi\n"
    "    COMPREPLY=()\n"
    "    case $before in\n";

/* The names of the shipped pipelines, and after one its parameters; files in any case. */
static const char runner_operands[] =
    "    *)\n"
    "        [[ ${COMP_WORDS[COMP_CWORD]} == = || ${COMP_WORDS[COMP_CWORD - 1]} == = ]] && return\n"
    "        local given names\n"
    "        names=$(\"$1\" --list 2>/dev/null | sed -n 's/^\\([^ ][^ ]*\\).*/\\1/p')\n"
    "        words=$names\n"
    "        for given in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n"
    "            [[ $given == *.y*ml ]] || grep -qxFe \"$given\" <<<\"$names\" || continue\n"
    "            words=$(\"$1\" --describe -- \"$given\" 2>/dev/null |\n"
    "                sed -n 's/^  \\([A-Za-z0-9_-]*=\\).*/\\1/p')\n"
    "            compopt -o nospace 2>/dev/null\n"
    "            break\n"
    "        done\n"
    "        compopt -o filenames 2>/dev/null\n"
    "        mapfile -t COMPREPLY < <(compgen -f -- \"$word\")\n"
    "        ;;\n";

static void add_value(text *page, const cli_option *option)
{
    text_format(page, "    --%s", option->name);
    if (option->letter != '\0')
        text_format(page, " | -%c", option->letter);
    text_add(page, ") ");
    if (strcmp(option->placeholder, "FILE") == 0 || strcmp(option->placeholder, "DIR") == 0) {
        text_add(page, "return ;;\n");
        return;
    }
    text_format(page, "compopt +o default 2>/dev/null; words='%s", option->automatic ? "auto" : "");
    for (size_t k = 0; option->kind == OPTION_CHOICE && option->choices[k] != NULL; k++)
        text_format(page, "%s%s", k > 0 ? " " : "", option->choices[k]);
    text_add(page, "' ;;\n");
}

/* A generator's first operand is one of the choices of its first option. */
static void add_operands(text *page, const cli_tool *tool)
{
    if (tool->role == TOOL_RUNNER)
        text_add(page, runner_operands);
    if (tool->role != TOOL_GENERATOR || tool->options[0].kind != OPTION_CHOICE)
        return;
    text_add(page, "    *) words='");
    for (size_t k = 0; tool->options[0].choices[k] != NULL; k++)
        text_format(page, "%s%s", k > 0 ? " " : "", tool->options[0].choices[k]);
    text_add(page, "' ;;\n");
}

void completion_write(const cli_tool *tool, option_tables tables, text *page)
{
    text_format(page, "# Completion of %s for bash.\n_qubopipe_%s() {\n%s", tool->name, tool->name,
                opening);
    text names = {0};
    for (; *tables != NULL; tables++) {
        for (const cli_option *option = *tables; option->name != NULL; option++) {
            text_format(&names, "%s--%s", names.length > 0 ? " " : "", option->name);
            if (option->kind != OPTION_FLAG)
                add_value(page, option);
        }
    }
    text_format(page, "    -) words='%s' ;;\n", text_span(&names).text);
    page->failed |= names.failed;
    text_free(&names);
    add_operands(page, tool);
    text_format(page,
                "    esac\n"
                "    mapfile -t -O \"${#COMPREPLY[@]}\" COMPREPLY < <(compgen -W \"$words\" -- "
                "\"$word\")\n"
                "}\n"
                "complete -o default -F _qubopipe_%s %s\n",
                tool->name, tool->name);
}
