/* The phrases that reports are made of. */
#ifndef REPORT_PHRASES_H
#define REPORT_PHRASES_H

#include "core/model/record.h"

/* These append text from the stream, with nothing in it that could control a terminal. */
void say_text(text *out, span words);
void say_value(text *out, span encoded);
void say_field(text *out, const record *r, const char *key);

/* The prefix and the field, if the record has it. */
void say_if_present(text *out, const char *prefix, const record *r, const char *key);

/* "1 variable", "2 variables". */
void say_count(text *out, size_t count, const char *noun);

/* To six digits, but for large whole parts. NaN is a dash. */
void say_number(text *out, double value);

/* A percentage that is 0% or 100% only if the fraction is exactly 0 or 1. */
void say_percentage(text *out, double fraction);

/* NaN if the record is NULL or lacks the field. */
double number_in(const record *r, const char *key);

/* 0 if the record is NULL or lacks the field. */
size_t count_in(const record *r, const char *key);

/* The columns that UTF-8 text takes, with two for a wide East Asian character. */
size_t shown_width(span words);

#endif
