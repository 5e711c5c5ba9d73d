/* The parts of a program's argument that may be the name of a file. */
#ifndef PIPELINE_ARGUMENT_H
#define PIPELINE_ARGUMENT_H

#include "core/base/error.h"

typedef struct {
    const char *text; /* valid during the call */
    bool is_whole;    /* it is all of the argument */
    bool is_target;   /* it stands after a >, so a shell or awk would write it */
} argument_part;

typedef bool argument_visitor(void *context, argument_part part, error *err);

/* Visits the whole, the value in --option=VALUE and -oVALUE, and what stands between quotes,
 * operators, commas and blanks. A part may come twice. Stops if the visitor fails. */
bool argument_each_part(const char *argument, argument_visitor *visit, void *context, error *err);

#endif
