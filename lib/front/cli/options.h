/* One table of options for each tool feeds the parser, the help pages, qpipe and the step record.
 */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "core/model/record.h"

typedef enum {
    OPTION_FLAG,   /* bool */
    OPTION_INT,    /* int64_t; unset while out of range */
    OPTION_NUMBER, /* double; unset while NaN */
    OPTION_TEXT,   /* const char *; unset while NULL */
    OPTION_CHOICE, /* the same, one of `choices` */
    OPTION_LIST,   /* text; each use is appended after `joiner` */
} option_kind;

extern const char *const option_kind_names[];

/* The default is the value that `target` starts with. */
typedef struct {
    const char *name;
    option_kind kind;
    void *target;
    int64_t least, most;
    double low, high;
    const char *const *choices;
    const char *meanings; /* a line for each choice: its name, a blank, and what it does */
    const char *joiner;
    const char *placeholder;
    const char *help;
    char letter;     /* a short form, as in -o */
    bool automatic;  /* an OPTION_INT that is "auto" while unset */
    bool input_file; /* its value names a file that the tool reads */
    bool unrecorded; /* it does not affect the result, so the step record omits it */
} cli_option;

/* The help text may be followed by further initialisers, such as `.unrecorded = true`. */
#define CLI_OPTION(name_, kind_, target_, ...)                             \
    {                                                                      \
        .name = (name_), .kind = (kind_), .target = (target_), __VA_ARGS__ \
    }
#define CLI_FLAG(name, target, ...) CLI_OPTION(name, OPTION_FLAG, target, .help = __VA_ARGS__)
#define CLI_INT(name, target, least_, most_, word, ...)                      \
    CLI_OPTION(name, OPTION_INT, target, .least = (least_), .most = (most_), \
               .placeholder = (word), .help = __VA_ARGS__)
#define CLI_NUMBER(name, target, low_, high_, word, ...)                                           \
    CLI_OPTION(name, OPTION_NUMBER, target, .low = (low_), .high = (high_), .placeholder = (word), \
               .help = __VA_ARGS__)
#define CLI_TEXT(name, target, word, ...) \
    CLI_OPTION(name, OPTION_TEXT, target, .placeholder = (word), .help = __VA_ARGS__)
#define CLI_CHOICE(name, target, choices_, word, ...)                                     \
    CLI_OPTION(name, OPTION_CHOICE, target, .choices = (choices_), .placeholder = (word), \
               .help = __VA_ARGS__)
#define CLI_LIST(name, target, joiner_, word, ...)                                    \
    CLI_OPTION(name, OPTION_LIST, target, .joiner = (joiner_), .placeholder = (word), \
               .help = __VA_ARGS__)
#define CLI_END      \
    {                \
        .name = NULL \
    }

/* Tables come in a list that ends with NULL. */
typedef const cli_option *const *option_tables;

/* Sets the targets, and moves the other arguments to argv[1..*operand_count]. */
bool options_parse(option_tables tables, int argc, char **argv, int32_t *operand_count, error *err);

/* Whether an option that is no flag would take this value. It sets nothing. */
bool option_check(const cli_option *option, const char *word, error *err);

/* Appends its help, and its present value as the default. */
void option_explain(const cli_option *option, text *out);

/* To go through the choices of an option with what each does. The second is false at the end. */
span option_meanings(const cli_option *option);
bool option_take_meaning(span *rest, span *choice, span *meaning);

/* Adds a field for each option that has a value and affects the result. */
void options_record(option_tables tables, record *step);

#endif
