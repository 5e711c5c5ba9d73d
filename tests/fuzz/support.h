/* What the fuzz targets share. */
#ifndef FUZZ_SUPPORT_H
#define FUZZ_SUPPORT_H

#include "core/stream/stream.h"

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "failed: %s\n", what);
    abort();
}

static inline void ignore_notice(const char *format, ...)
{
    (void)format;
}

/* Starts zeroed. The readers take paths, so the bytes go into a file in memory. */
typedef struct {
    int fd;
    char path[32];
} memory_file;

static inline const char *file_fill(memory_file *file, const void *data, size_t size)
{
    if (file->path[0] == '\0') {
        file->fd = memfd_create("input", 0);
        snprintf(file->path, sizeof file->path, "/proc/self/fd/%d", file->fd);
    }
    require(ftruncate(file->fd, 0) == 0 && lseek(file->fd, 0, SEEK_SET) == 0 &&
                pwrite(file->fd, data, size, 0) == (ssize_t)size,
            "writing the input");
    return file->path;
}

/* Whatever was read can be written, and read again. */
static inline void check_copy(const problem *p)
{
    static memory_file file;
    error err;
    const char *const path = file_fill(&file, "", 0);
    sink *const out = sink_open(file.fd, path, false, &err);
    require(out != NULL && stream_write(out, p, &err), err.message);
    sink_free(out);
    line_reader in;
    problem again = {0};
    bool found = false;
    require(lines_open(&in, path, &err) && stream_read(&in, &again, &found, &err), err.message);
    require(again.n == p->n && again.records.count == p->records.count, "the copy is the same");
    problem_free(&again);
    lines_close(&in);
}

#endif
