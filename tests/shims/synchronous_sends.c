// Preloaded, it takes away the buffering of messages.
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>

// Lets a test see that the program's sends really came here.
static void tell_once(void) {
    static bool told;
    if (!told) fputs("synchronous_sends: a send waits\n", stderr);
    told = true;
}

// MPI may make any send wait for its receive.
int MPI_Send(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm group) {
    tell_once();
    return PMPI_Ssend(data, count, type, rank, tag, group);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm group,
              MPI_Request* request) {
    tell_once();
    return PMPI_Issend(data, count, type, rank, tag, group, request);
}
