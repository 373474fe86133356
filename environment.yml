# All that rpswave needs to build, run, plot and test, from conda-forge and without root.
# docs/install.md shows its use. For MPICH, replace openmpi with mpich throughout.
name: rpswave
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - git
  - openmpi
  - libboost-devel
  - libboost-mpi
  - hdf5=*=mpi_openmpi_*
  - fftw=*=mpi_openmpi_*
  - libhwy
  - xbyak
  - eigen
  - fmt
  - nlohmann_json
  - zlib
  # For pictures
  - python
  - h5py
  - matplotlib-base
  # For tools/test
  - gtest
  - gmock
  - pytest
  - pytest-xdist
  - scipy
  - xarray
  - netcdf4
