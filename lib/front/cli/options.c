#include "front/cli/options.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"
#include "front/cli/spelling.h"

#include <inttypes.h>
#include <math.h>

const char *const option_kind_names[] = {"flag", "int", "number", "text", "choice", "list"};

static bool set_int(const cli_option *option, const char *word, error *err)
{
    int64_t *const target = option->target;
    if (option->automatic && strcmp(word, "auto") == 0) {
        *target = option->least - 1;
        return true;
    }
    double real = 0;
    bool valid = number_parse_int(word, strlen(word), target);
    if (!valid && number_parse(word, strlen(word), &real) == NUMBER_OK &&
        fabs(real) < EXACT_LIMIT && is_whole(real)) {
        *target = (int64_t)real;
        valid = true;
    }
    return (valid && *target >= option->least && *target <= option->most) ||
           FAIL(err, "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not \"%s\"",
                option->name, option->least, option->most, word);
}

static bool set_number(const cli_option *option, const char *word, error *err)
{
    double *const target = option->target;
    const number_status status = number_parse(word, strlen(word), target);
    if (status != NUMBER_OK)
        return FAIL(err, "--%s: \"%s\" %s", option->name, word, number_fault(status));
    return (*target >= option->low && *target <= option->high) ||
           FAIL(err, "--%s takes a number from %s to %s, not %s", option->name, SHOW(option->low),
                SHOW(option->high), word);
}

static void option_list_choices(const cli_option *option, text *out)
{
    for (const char *const *choice = option->choices; *choice != NULL; choice++) {
        const char *const separator = choice[1] == NULL ? " or " : ", ";
        text_format(out, "%s%s", choice == option->choices ? "" : separator, *choice);
    }
}

static bool set_choice(const cli_option *option, const char *word, error *err)
{
    for (const char *const *choice = option->choices; *choice != NULL; choice++) {
        if (strcasecmp(*choice, word) == 0) {
            *(const char **)option->target = *choice;
            return true;
        }
    }
    text list = {0};
    option_list_choices(option, &list);
    error_set(err, "--%s takes %s, not \"%s\"", option->name, text_span(&list).text, word);
    text_free(&list);
    return false;
}

static bool set_value(const cli_option *option, const char *word, error *err)
{
    switch (option->kind) {
    case OPTION_INT:
        return set_int(option, word, err);
    case OPTION_NUMBER:
        return set_number(option, word, err);
    case OPTION_CHOICE:
        return set_choice(option, word, err);
    case OPTION_LIST: {
        text *const list = option->target;
        text_format(list, "%s%s", list->length > 0 ? option->joiner : "", word);
        return text_check(list, err);
    }
    default:
        *(const char **)option->target = word;
        return true;
    }
}

bool option_check(const cli_option *option, const char *word, error *err)
{
    union {
        int64_t whole;
        double real;
        const char *choice;
    } scratch = {0};
    cli_option copy = *option;
    copy.target = &scratch;
    return option->kind == OPTION_LIST || set_value(&copy, word, err);
}

/* `name` is what follows the dashes. */
static const cli_option *find_option(option_tables tables, span name, bool is_letter, error *err)
{
    spelling guess = spelling_of(name);
    for (; *tables != NULL; tables++) {
        for (const cli_option *option = *tables; option->name != NULL; option++) {
            if (is_letter ? option->letter == name.text[0] : span_is(name, option->name))
                return option;
            spelling_try(&guess, option->name);
        }
    }
    const char *const dashes = is_letter ? "-" : "--";
    if (guess.nearest != NULL)
        error_set(err, "unknown option %s%.*s; did you mean --%s?", dashes, SPAN_SHOWN(name),
                  guess.nearest);
    else
        error_set(err, "unknown option %s%.*s", dashes, SPAN_SHOWN(name));
    return NULL;
}

/* Takes the option at argv[*at], and its value, which is attached or the next argument. */
static bool take_option(option_tables tables, char **argv, int32_t *at, error *err)
{
    const bool is_letter = argv[*at][1] != '-';
    span attached = span_of(argv[*at] + (is_letter ? 1 : 2));
    const span name = is_letter ? attached : span_take_until(&attached, '=');
    if (is_letter)
        attached.text = name.length > 1 ? name.text + 1 : NULL;
    const cli_option *const option = find_option(tables, name, is_letter, err);
    if (option == NULL)
        return false;
    if (option->kind == OPTION_FLAG) {
        *(bool *)option->target = true;
        return attached.text == NULL || FAIL(err, "--%s takes no value", option->name);
    }
    const char *const word = attached.text != NULL ? attached.text : argv[++*at];
    if (word == NULL || *word == '\0')
        return FAIL(err, "--%s needs a value, %s", option->name, option->placeholder);
    return set_value(option, word, err);
}

bool options_parse(option_tables tables, int argc, char **argv, int32_t *operand_count, error *err)
{
    bool only_operands = false;
    *operand_count = 0;
    for (int32_t at = 1; at < argc; at++) {
        if (only_operands || argv[at][0] != '-' || argv[at][1] == '\0')
            argv[++*operand_count] = argv[at];
        else if (strcmp(argv[at], "--") == 0)
            only_operands = true;
        else if (!take_option(tables, argv, &at, err))
            return false;
    }
    return true;
}

/* Appends the option's value, and is false if it has none. */
static bool option_show(const cli_option *option, text *out)
{
    const size_t before = out->length;
    const void *const target = option->target;
    switch (option->kind) {
    case OPTION_FLAG:
        text_add(out, *(const bool *)target ? "yes" : "");
        break;
    case OPTION_INT:
        if (*(const int64_t *)target >= option->least)
            text_format(out, "%" PRId64, *(const int64_t *)target);
        else if (option->automatic)
            text_add(out, "auto");
        break;
    case OPTION_NUMBER:
        if (!isnan(*(const double *)target))
            text_add(out, SHOW(*(const double *)target));
        break;
    case OPTION_LIST:
        text_add_span(out, text_span(target));
        break;
    default:
        if (*(const char *const *)target != NULL)
            text_add(out, *(const char *const *)target);
    }
    return out->length > before;
}

void option_explain(const cli_option *option, text *out)
{
    text_add(out, option->help);
    text value = {0};
    if (option_show(option, &value))
        text_format(out, " (default %s)", value.data);
    text_free(&value);
}

span option_meanings(const cli_option *option)
{
    return span_of(option->meanings != NULL ? option->meanings : "");
}

bool option_take_meaning(span *rest, span *choice, span *meaning)
{
    if (rest->text == NULL || rest->length == 0)
        return false;
    *meaning = span_take_until(rest, '\n');
    *choice = span_take_until(meaning, ' ');
    return true;
}

void options_record(option_tables tables, record *step)
{
    for (; *tables != NULL; tables++) {
        for (const cli_option *option = *tables; option->name != NULL; option++) {
            text value = {0};
            if (!option->unrecorded && option_show(option, &value))
                record_put_text(step, option->name, value.data);
            step->line.failed |= value.failed;
            text_free(&value);
        }
    }
}
