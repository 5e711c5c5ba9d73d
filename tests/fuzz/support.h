/* What the fuzz targets share. */
#ifndef FUZZ_SUPPORT_H
#define FUZZ_SUPPORT_H

#include "base/error.h"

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

#endif
