// Makes a program's stopwatches run FAST_CLOCK times as fast, so that hours of a job take a minute.
// It replaces std::chrono::steady_clock::now of GCC's library; sleeps and dates stay as they are.
#define _GNU_SOURCE
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

static int64_t start, factor;

static int64_t nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

__attribute__((constructor)) static void configure(void) {
    const char* given = getenv("FAST_CLOCK");
    factor = given ? atoll(given) : 1;
    start = nanoseconds();
}

int64_t steady_now(void) __asm__("_ZNSt6chrono3_V212steady_clock3nowEv");
int64_t steady_now(void) { return start + (nanoseconds() - start) * factor; }
