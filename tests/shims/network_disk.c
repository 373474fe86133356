// Makes one folder behave like a network file system, for tests. Linux only.
//
//   mpirun -np 3 env LD_PRELOAD=build/libnetwork_disk.so NETWORK_DISK=$PWD NETWORK_DISK_STALE=1 rpswave ...
//
// NETWORK_DISK=FOLDER       The folder, with all below it. As on NFS before 4.2, it has no fallocate.
// NETWORK_DISK_STALE=1      Ranks other than 0 cache names: a path opened before leads to the file
//                           that it led to then, even after a rename, until that file is deleted.
// NETWORK_DISK_TELL=1       Each name is printed as it is cached, so that a test can see it happen.
// NETWORK_DISK_QUOTA=BYTES  What each process may write. A write that does not fit is dropped but
//                           seems to succeed; fsync and close on that descriptor then give EDQUOT.
// NETWORK_DISK_PROMPT=1     Such a write itself fails with EDQUOT instead, as on Lustre. MPI-IO may hide
//                           that from its caller, who then learns of it only by reading back.
// NETWORK_DISK_RATE=BYTES   What each process can write in a second.
//
// Only the calls defined below are covered; stdio, mmap and aio go straight to the real disk.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define ALIAS(other, name) __typeof__(other) other __attribute__((alias(#name)))

enum { max_names = 256, max_descriptors = 65536 };

static char folder[PATH_MAX];
static bool stale, prompt, tell;
static size_t room = SSIZE_MAX;
static long long rate;
static bool lost[max_descriptors];
static struct { char* path; int file; } names[max_names];
static unsigned names_seen;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static long long number(const char* name, long long otherwise) {
    const char* text = getenv(name);
    return text && *text ? atoll(text) : otherwise;
}

__attribute__((constructor)) static void configure(void) {
    const char* given = getenv("NETWORK_DISK");
    if (given && realpath(given, folder)) strcat(folder, "/");
    else folder[0] = '\0';
    const long long rank = number("OMPI_COMM_WORLD_RANK", number("PMIX_RANK", number("PMI_RANK", 0)));
    stale = number("NETWORK_DISK_STALE", 0) && rank != 0;
    prompt = number("NETWORK_DISK_PROMPT", 0);
    tell = number("NETWORK_DISK_TELL", 0);
    room = (size_t)number("NETWORK_DISK_QUOTA", SSIZE_MAX);
    rate = number("NETWORK_DISK_RATE", 0);
}

static int fail(int error) { return errno = error, -1; }

static char* link_to(int file, char link[32]) { return sprintf(link, "/proc/self/fd/%d", file), link; }

static bool on_disk(int file) {
    char link[32], path[PATH_MAX] = "";
    return folder[0] && file < max_descriptors && readlink(link_to(file, link), path, PATH_MAX - 1) > 0 &&
           strncmp(path, folder, strlen(folder)) == 0;
}

// A handle on a deleted file is refused by the server, and the client then looks the name up again.
static int open_cached(const char* path, int flags, mode_t mode) {
    char link[32];
    struct stat status;
    unsigned at = 0;
    while (at < max_names && !(names[at].path && strcmp(names[at].path, path) == 0)) ++at;
    if (at < max_names && !(flags & O_EXCL) && fstat(names[at].file, &status) == 0 && status.st_nlink > 0)
        return REAL(open)(link_to(names[at].file, link), flags & ~O_NOFOLLOW, mode);
    const int file = REAL(open)(path, flags, mode);
    if (file >= 0 && on_disk(file)) {
        if (at == max_names) at = names_seen++ % max_names;
        if (names[at].path) REAL(close)(names[at].file);
        free(names[at].path);
        names[at].path = strdup(path);
        names[at].file = REAL(open)(link_to(file, link), O_PATH | O_CLOEXEC);
        if (tell) fprintf(stderr, "network_disk: cached %s\n", path);
    }
    return file;
}

int open(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if (!stale) return REAL(open)(path, flags, mode);
    pthread_mutex_lock(&mutex);
    const int file = open_cached(path, flags, mode);
    pthread_mutex_unlock(&mutex);
    return file;
}

static void wait_for_disk(size_t size) {
    const long long nanoseconds = (long long)(1e9 * (double)size / (double)rate);
    nanosleep(&(struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000}, NULL);
}

static bool fits(int file, size_t size) {
    if (!on_disk(file)) return true;
    if (rate > 0) wait_for_disk(size);
    pthread_mutex_lock(&mutex);
    const bool enough = size <= room;
    if (enough) room -= size;
    pthread_mutex_unlock(&mutex);
    return enough;
}

static ssize_t drop(int file, size_t size) {
    if (prompt) return fail(EDQUOT);
    lost[file] = true;
    return (ssize_t)size;
}

ssize_t write(int file, const void* data, size_t size) {
    if (fits(file, size)) return REAL(write)(file, data, size);
    if (!prompt) lseek(file, (off_t)size, SEEK_CUR);
    return drop(file, size);
}

ssize_t pwrite(int file, const void* data, size_t size, off_t at) {
    return fits(file, size) ? REAL(pwrite)(file, data, size, at) : drop(file, size);
}

ssize_t pwritev(int file, const struct iovec* parts, int count, off_t at) {
    size_t size = 0;
    for (int i = 0; i < count; ++i) size += parts[i].iov_len;
    return fits(file, size) ? REAL(pwritev)(file, parts, count, at) : drop(file, size);
}

static bool has_lost(int file) { return file >= 0 && file < max_descriptors && lost[file]; }

int fsync(int file) { return has_lost(file) ? fail(EDQUOT) : REAL(fsync)(file); }

int fdatasync(int file) { return has_lost(file) ? fail(EDQUOT) : REAL(fdatasync)(file); }

int close(int file) {
    if (!has_lost(file)) return REAL(close)(file);
    lost[file] = false;
    REAL(close)(file);
    return fail(EDQUOT);
}

int fallocate(int file, int mode, off_t at, off_t size) {
    return on_disk(file) ? fail(EOPNOTSUPP) : REAL(fallocate)(file, mode, at, size);
}

ALIAS(open64, open);
ALIAS(pwrite64, pwrite);
ALIAS(pwritev64, pwritev);
ALIAS(fallocate64, fallocate);
