#include "core/base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void error_set(error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(err->message, sizeof err->message, format, arguments);
    va_end(arguments);
}

void error_locate(error *err, const char *file, int64_t line)
{
    const error cause = *err;
    if (line > 0)
        error_set(err, "%s:%" PRId64 ": %s", file, line, cause.message);
    else
        error_set(err, "%s: %s", file, cause.message);
}
