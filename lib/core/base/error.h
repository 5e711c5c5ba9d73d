/* Failures travel upwards as one line of text. Only lib/front prints them. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

enum { ERROR_CAPACITY = 2048 };

typedef struct {
    char message[ERROR_CAPACITY];
} error;

void error_set(error *err, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "FILE:LINE: " before the message, or "FILE: " when line is 0. */
void error_locate(error *err, const char *file, int64_t line);

/* Sets the message and is false, for `return FAIL(err, ...)`. */
#define FAIL(err, ...) (error_set(err, __VA_ARGS__), false)
#define FAIL_AT(err, file, line, ...) \
    (error_set(err, __VA_ARGS__), error_locate(err, file, line), false)

#define OUR_FAULT "this is a fault in qubopipe; please report it with the input"

/* Asserts what a claim rests on, in every build. If that is false, so is the macro, and the tool
 * ends with an error and no result. */
#define GUARD(condition, err) \
    ((condition) || FAIL(err, "a check of the result failed (%s); " OUR_FAULT, #condition))

/* An invariant that takes more than constant time to test. The test builds define the switch. */
#ifdef QUBOPIPE_COSTLY_ASSERTIONS
#define ASSERT_COSTLY(condition) assert(condition)
#else
#define ASSERT_COSTLY(condition) ((void)sizeof(condition))
#endif

/* Receives remarks that do not stop the work. */
typedef void (*notice_handler)(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
