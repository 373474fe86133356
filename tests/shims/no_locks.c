// Preloaded, it makes every file system one without flock, as some on clusters are.

#include <errno.h>

int flock(int descriptor, int operation) {
    (void)descriptor;
    (void)operation;
    errno = ENOLCK;
    return -1;
}
