/* Standard error: messages, and on a terminal a line of progress. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include "core/base/error.h"

void console_open(const char *tool, bool quiet);
void console_close(void);

/* Each prints one line that starts with the tool's name. --quiet silences notices. */
void console_error(const char *format, ...) PRINTF_LIKE(1, 2);
void console_notice(const char *format, ...) PRINTF_LIKE(1, 2);

/* From now on, a notice is printed only if `hold` does not take it. Call it before threads start.
 */
void console_divert(bool (*hold)(const char *line));

bool console_has_progress(void);

/* Sets the state that the progress line shows, if the work lasts. Any thread may call it. */
void console_progress(const char *state);
void console_progress_clear(void);

/* Counts a problem as done. From the second on, the progress line shows their number. */
void console_progress_count(void);

#endif
