// Kills a process just before a chosen change to the names of its files.
//
// FATAL_FROM=ENDING  Step 1 is the first rename to a name with this ending.
// FATAL_STEP=N       Each later rename or removal is a step too, and step N never happens.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int steps;

static void take_step(void) {
    if (++steps == atoi(getenv("FATAL_STEP"))) raise(SIGKILL);
}

int rename(const char* from, const char* to) {
    const char* ending = getenv("FATAL_FROM");
    const size_t length = strlen(ending);
    if (steps > 0 || (strlen(to) >= length && strcmp(to + strlen(to) - length, ending) == 0))
        take_step();
    return REAL(rename)(from, to);
}

int remove(const char* path) {
    if (steps > 0) take_step();
    return REAL(remove)(path);
}
