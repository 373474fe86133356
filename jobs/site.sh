# shellcheck shell=bash disable=SC2034,SC2154
# Everything that depends on the cluster. Every job reads this file, with $jobs set to its
# folder. Options such as the partition go in SBATCH_PARTITION and the like, or on the sbatch line.

# An example for CECI/PTCI (Hercules), put together from public job scripts and EasyBuild's names.
# It has NOT been checked on that cluster; `module spider HDF5` shows what is really there.
#   export SBATCH_PARTITION=batch      # in your shell, before sbatch
#   module load releases/2023a
#   module load foss Boost.MPI HDF5 FFTW.MPI Highway fmt

# How to start ranks on several nodes: pmix suits Open MPI, and pmi2 most builds of MPICH.
# `srun --mpi=list` shows the choices.
launcher=(srun --mpi="${RPSWAVE_SRUN_MPI:-pmix}")

# The program: $RPSWAVE, or the one built or installed beside these scripts, or the one on the PATH.
rpswave=${RPSWAVE:-rpswave}
for candidate in "$jobs/../build/rpswave" "$jobs/../../../bin/rpswave"; do
    if [[ -z ${RPSWAVE:-} && -x $candidate ]]; then
        rpswave=$candidate
    fi
done
