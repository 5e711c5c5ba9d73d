#include "front/cli/console.h"

#include "core/base/monitor.h"
#include "core/base/text.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

/* Work that ends sooner than one tick shows nothing. */
enum { TICK_NANOSECONDS = 250000000, SECOND = 1000000000 };

static struct {
    const char *tool;
    bool quiet, terminal;
    pthread_mutex_t lock;
    pthread_cond_t closing;
    pthread_t painter;
    bool painter_started, closed, painted;
    char state[200];
    double since;
    int64_t done;
    bool (*hold)(const char *line);
} console = {.lock = PTHREAD_MUTEX_INITIALIZER, .closing = PTHREAD_COND_INITIALIZER};

void console_open(const char *tool, bool quiet)
{
    console.tool = tool;
    console.quiet = quiet;
    console.terminal = isatty(STDERR_FILENO);
}

bool console_has_progress(void)
{
    return console.terminal && !console.quiet;
}

static void erase(void)
{
    if (console.painted)
        fputs(ERASE_LINE, stderr);
    console.painted = false;
}

static void paint(void)
{
    const double elapsed = clock_seconds() - console.since;
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (console.state[0] == '\0' || elapsed * SECOND < TICK_NANOSECONDS ||
        (foreground > 0 && foreground != getpgrp()))
        return;
    char line[300];
    char done[40] = "";
    if (console.done > 1)
        snprintf(done, sizeof done, "%" PRId64 " problems done, ", console.done);
    snprintf(line, sizeof line, "%s: %.1f s, %s%s", console.tool, elapsed, done, console.state);
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    const size_t width = window.ws_col > 0 ? window.ws_col - 1U : 79;
    const size_t length = strnlen(line, width);
    make_printable(line, length);
    fprintf(stderr, ERASE_LINE "%.*s", (int)length, line);
    console.painted = true;
}

static void *keep_painting(void *unused)
{
    pthread_mutex_lock(&console.lock);
    while (!console.closed) {
        paint();
        struct timespec wake;
        clock_gettime(CLOCK_REALTIME, &wake);
        wake.tv_nsec += TICK_NANOSECONDS;
        wake.tv_sec += wake.tv_nsec / SECOND;
        wake.tv_nsec %= SECOND;
        pthread_cond_timedwait(&console.closing, &console.lock, &wake);
    }
    pthread_mutex_unlock(&console.lock);
    return unused;
}

void console_progress(const char *state)
{
    pthread_mutex_lock(&console.lock);
    if (console.state[0] == '\0')
        console.since = clock_seconds();
    snprintf(console.state, sizeof console.state, "%s", state);
    if (!console.painter_started)
        console.painter_started = pthread_create(&console.painter, NULL, keep_painting, NULL) == 0;
    pthread_mutex_unlock(&console.lock);
}

void console_progress_clear(void)
{
    pthread_mutex_lock(&console.lock);
    console.state[0] = '\0';
    erase();
    pthread_mutex_unlock(&console.lock);
}

void console_progress_count(void)
{
    pthread_mutex_lock(&console.lock);
    console.done++;
    pthread_mutex_unlock(&console.lock);
}

void console_close(void)
{
    pthread_mutex_lock(&console.lock);
    console.closed = true;
    erase();
    pthread_cond_signal(&console.closing);
    pthread_mutex_unlock(&console.lock);
    if (console.painter_started)
        pthread_join(console.painter, NULL);
}

void console_divert(bool (*hold)(const char *line))
{
    console.hold = hold;
}

static PRINTF_LIKE(2, 0) void print_line(bool (*hold)(const char *line), const char *format,
                                         va_list arguments)
{
    char line[ERROR_CAPACITY];
    vsnprintf(line, sizeof line, format, arguments);
    make_printable(line, strlen(line));
    if (hold != NULL && hold(line))
        return;
    pthread_mutex_lock(&console.lock);
    erase();
    fprintf(stderr, "%s: %s\n", console.tool, line);
    pthread_mutex_unlock(&console.lock);
}

void console_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(NULL, format, arguments);
    va_end(arguments);
}

void console_notice(const char *format, ...)
{
    if (console.quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_line(console.hold, format, arguments);
    va_end(arguments);
}
