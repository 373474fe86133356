// Preloaded, it takes away the buffering of messages.
#include <mpi.h>

// MPI may make any send wait for its receive.
int MPI_Send(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm group) {
    return PMPI_Ssend(data, count, type, rank, tag, group);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm group,
              MPI_Request* request) {
    return PMPI_Issend(data, count, type, rank, tag, group, request);
}
