#include "core/model/lemma.h"

#include "core/base/hash.h"
#include "core/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
    int64_t key; /* a hash of the line, above 0; 0 in an empty slot */
    off_t offset;
    size_t length;
} place;

/* The file has no name, so it goes with the process, however that ends. */
static struct {
    pthread_mutex_t lock;
    int file;
    off_t size;
    place *places; /* open hashing, at most half full */
    size_t count, slots;
} spool = {.lock = PTHREAD_MUTEX_INITIALIZER, .file = -1};

static const char *folder(void)
{
    const char *const name = getenv("TMPDIR");
    return name != NULL && name[0] != '\0' ? name : "/tmp";
}

static bool fail_on_file(error *err)
{
    return FAIL(err, "cannot keep the proof in %s: %s; set TMPDIR to a folder with room for it",
                folder(), strerror(errno));
}

static bool open_file(error *err)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/qubopipe-proof-XXXXXX", folder());
    spool.file = mkstemp(path);
    if (spool.file < 0)
        return fail_on_file(err);
    unlink(path);
    fcntl(spool.file, F_SETFD, FD_CLOEXEC);
    return true;
}

static place *slot_for(place *places, size_t slots, int64_t key)
{
    size_t k = (size_t)key / 2 % slots;
    while (places[k].key != 0 && places[k].key != key)
        k = (k + 1) % slots;
    return &places[k];
}

static bool make_room(error *err)
{
    if (2 * spool.count < spool.slots)
        return true;
    const size_t slots = 2 * spool.slots + 256;
    place *places = NULL;
    if (!NEW(places, slots, err))
        return false;
    for (size_t k = 0; k < spool.slots; k++)
        if (spool.places[k].key != 0)
            *slot_for(places, slots, spool.places[k].key) = spool.places[k];
    free(spool.places);
    spool.places = places;
    spool.slots = slots;
    return true;
}

static bool keep(span line, int64_t key, error *err)
{
    if ((spool.file < 0 && !open_file(err)) || !make_room(err))
        return false;
    place *const slot = slot_for(spool.places, spool.slots, key);
    if (slot->key != 0)
        return true;
    for (size_t done = 0; done < line.length;) {
        const ssize_t count =
            pwrite(spool.file, line.text + done, line.length - done, spool.size + (off_t)done);
        if (count < 0 && errno != EINTR)
            return fail_on_file(err);
        done += count < 0 ? 0 : (size_t)count;
    }
    *slot = (place){key, spool.size, line.length};
    spool.size += (off_t)line.length;
    spool.count++;
    return true;
}

bool lemma_stow(record *r, error *err)
{
    if (!text_check(&r->line, err))
        return false;
    const int64_t key = (int64_t)(hash_span(0, text_span(&r->line)) >> 1 | 1);
    pthread_mutex_lock(&spool.lock);
    const bool ok = keep(text_span(&r->line), key, err);
    pthread_mutex_unlock(&spool.lock);
    record stub = record_start("lemma");
    record_put_encoded(&stub, span_of("node"), record_find(r, "node"));
    record_put_int(&stub, "stowed", key);
    stub.number = r->number;
    record_free(r);
    *r = stub;
    return ok && text_check(&r->line, err);
}

bool lemma_fetch(const record *stub, record *whole, error *err)
{
    int64_t key = 0;
    record_int(stub, "stowed", &key);
    assert(key != 0);
    pthread_mutex_lock(&spool.lock);
    const place at = *slot_for(spool.places, spool.slots, key);
    pthread_mutex_unlock(&spool.lock);
    *whole = (record){.number = stub->number};
    char *const line = text_extend(&whole->line, at.length);
    if (line == NULL)
        return text_check(&whole->line, err);
    for (size_t done = 0; done < at.length;) {
        const ssize_t count =
            pread(spool.file, line + done, at.length - done, at.offset + (off_t)done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return fail_on_file(err);
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}
