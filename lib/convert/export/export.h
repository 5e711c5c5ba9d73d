/* Problems in other programs' formats, as formats/foreign.md describes them. */
#ifndef EXPORT_EXPORT_H
#define EXPORT_EXPORT_H

#include "core/model/problem.h"

/* Those that hold the user's model, then those that hold the working model. */
#define EXPORT_FORMATS                                                                           \
    "lp", "mps", "qplib", "bqm", "coo", "qbsolv", "mqlib", "biqmac", "maxcut", "bqpjson", "mtx", \
        "dense", "csv"

/* Appends the file, and tells `notice` of all that the format cannot hold. */
bool export_problem(const problem *p, const char *format, notice_handler notice, text *out,
                    error *err);

#endif
