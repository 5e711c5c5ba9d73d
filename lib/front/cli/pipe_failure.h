/* Lets one failure in a pipe make one message. A tool that fails marks the pipe that it writes to,
 * and the next tool then fails on its empty or unfinished input without saying so again.
 *
 * The mark is the sticky bit of an unnamed pipe. It adds nothing to the bytes, which other programs
 * read as they always did, and it cannot be stored: a copy of those bytes gets its own message. */
#ifndef CLI_PIPE_FAILURE_H
#define CLI_PIPE_FAILURE_H

#include "core/base/error.h"

/* Call it before the descriptor is closed. It does nothing to a file, a device or a named pipe. */
void pipe_mark_failed(int fd);

bool pipe_has_failed(int fd);

/* Whether the error only says that a marked input is empty or cut short. In a `foreign` format,
 * that may show as any error in the input. */
bool pipe_failure_explains(const error *err, bool foreign);

#endif
