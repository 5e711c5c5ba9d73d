#include "prove/lp/clp.h"

#include "core/base/memory.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#define CLP_FILE "libClp.so.1"
/* std::set_terminate. */
#define SET_TERMINATE "_ZSt13set_terminatePFvvE"

typedef void (*terminate_handler)(void);

static clp_library library;
static error load_failure;
static _Thread_local jmp_buf *escape;

/* Clp's C interface catches nothing, and C cannot. An exception without a catcher comes here with
 * the stack as it was. */
static void leave_call(void)
{
    if (escape != NULL)
        longjmp(*escape, 1);
    abort();
}

static void find(void *handle, const char *name, void *pointer)
{
    void *const address = dlsym(handle, name);
    if (address == NULL)
        error_set(&load_failure, CLP_FILE " has no function %s", name);
    memcpy(pointer, (const void *)&address, sizeof address);
}

static void load(void)
{
    void *const handle = dlopen(CLP_FILE, RTLD_LAZY);
    if (handle == NULL) {
        error_set(&load_failure, "cannot load Clp, of the package coinor-libclp1: %s", dlerror());
        return;
    }
#define CLP_FIND(name) find(handle, "Clp_" #name, (void *)&library.name);
    CLP_FUNCTIONS(CLP_FIND)
#undef CLP_FIND
    terminate_handler (*set_terminate)(terminate_handler) = NULL;
    find(handle, SET_TERMINATE, (void *)&set_terminate);
    if (set_terminate != NULL)
        set_terminate(leave_call);
}

bool clp_call(void (*call)(const clp_library *clp, void *context), void *context, error *err)
{
    static pthread_once_t loaded = PTHREAD_ONCE_INIT;
    pthread_once(&loaded, load);
    if (load_failure.message[0] != '\0')
        return FAIL(err, "%s", load_failure.message);
    jmp_buf here;
    if (setjmp(here) != 0) {
        escape = NULL;
        return FAIL(err, "out of memory, or another failure in Clp");
    }
    escape = &here;
    call(&library, context);
    escape = NULL;
    return true;
}
