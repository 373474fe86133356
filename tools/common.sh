# shellcheck shell=bash disable=SC2034
# What the scripts in tools/ share. Sourcing it moves to the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

build_packages=(
    g++ cmake ninja-build openmpi-bin libopenmpi-dev libboost-dev libboost-mpi-dev
    libboost-program-options-dev libboost-serialization-dev libhdf5-openmpi-dev libfftw3-dev
    libfftw3-mpi-dev librandom123-dev libhwy-dev libfmt-dev zlib1g-dev nlohmann-json3-dev
    libeigen3-dev libxbyak-dev python3-h5py python3-matplotlib
)
test_packages=(
    libgtest-dev libgmock-dev python3-pytest python3-pytest-xdist python3-scipy python3-xarray python3-netcdf4
    dpkg-dev file
)
slurm_packages=(slurmctld slurmd slurm-client iproute2)

# Whether the libraries come from the conda environment of environment.yml.
in_conda() { [[ -n ${CONDA_PREFIX:-} && -e $CONDA_PREFIX/include/fftw3-mpi.h ]]; }

# Debian's modules belong to this interpreter, whichever python3 is first on the PATH.
python=${RPSWAVE_PYTHON:-$(in_conda && echo "$CONDA_PREFIX/bin/python" || echo /usr/bin/python3)}

# Open MPI refuses to run as root unless told twice.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
# Open MPI 4 and 5 each have their own way to allow more ranks than cores.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

# Installs those of the Debian packages that are missing, or says how to.
install_packages() {
    if in_conda; then
        # It has everything but Random123, which CMake looks for in this folder.
        [[ -e random123 || -n ${Random123_ROOT:-} ]] ||
            git clone --quiet -b v1.14.0 https://github.com/DEShawResearch/random123
        return
    elif ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu; docs/install.md lists what must be installed." >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) != *"ok installed"* ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! sudo -n true 2>/dev/null && ! { [[ -t 0 ]] && sudo -v; }; then
            echo "Packages are missing. Have an administrator run this, and then try again:" >&2
            echo "  apt-get install ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Configures and builds in a folder; further arguments go to CMake.
build_in() {
    local folder=$1 generator=()
    shift
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
    cmake --build "$folder" --parallel "$(nproc)"
}

# Makes a virtual environment that also sees Debian's modules, with these packages from PyPI.
make_environment() {
    local folder=$1
    shift
    install_packages python3-venv
    [[ -x $folder/bin/pip ]] || "$python" -m venv --system-site-packages "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# Runs the built program with a rank on each hardware thread that we may use.
on_all_cores() {
mpirun --bind-to none -n "$(nproc)" build/rpswave "$@"
}
