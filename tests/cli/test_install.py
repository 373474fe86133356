import re
import shutil
import sys
from pathlib import Path

import pytest
import rpswave_plot
from program import BUILD, ROOT, SMALL, rpswave, run

IN_CONDA = (Path(sys.prefix) / "include/fftw3-mpi.h").exists() and sys.prefix != "/usr"


def use_installation(prefix):
    program, shared = prefix / "bin/rpswave", prefix / "share/rpswave"
    for config in ("fig7.ini", "models/predator-prey.ini"):
        result, picture = (Path(config).stem + ending for ending in (".h5", ".png"))
        run([program, "run", shared / "configs" / config, *SMALL.split(), "-o", result])
        run([program, "plot", result, "-o", picture])
        assert Path(picture).stat().st_size > 10_000
    assert (shared / "jobs/site.sh").exists()


def test_an_installation_works_after_being_moved():
    run(["cmake", "--install", BUILD, "--prefix", Path("first").absolute()])
    use_installation(Path("first").rename("moved à côté").absolute())


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs Debian's packaging tools")
@pytest.mark.skipif(IN_CONDA, reason="needs a build against Debian's libraries")
def test_the_debian_package_works_and_names_its_libraries():
    run(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd()])
    (package,) = Path().glob("rpswave_*.deb")
    assert "libhdf5-openmpi" in run(["dpkg-deb", "--field", package, "Depends"]).stdout
    run(["dpkg-deb", "--extract", package, "root"])
    use_installation(Path("root/usr").absolute())


def test_the_program_the_plotting_package_and_the_citation_have_one_version():
    version = rpswave("--version").stdout.split()[1]
    assert rpswave_plot.__version__ == version
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()


def test_each_missing_library_gets_its_remedy():
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("HDF5", "boost_mpi")]
    absent += [f"-D{name}_INCLUDE_DIR=" for name in ("FFTW_MPI", "Random123", "Highway")]
    errors = " ".join(run(["cmake", "-S", ROOT, "-B", "build", *absent], status=1).stderr.split())
    for package in ("hdf5-openmpi", "boost-mpi", "fftw3-mpi", "random123", "hwy"):
        assert f"apt install lib{package}-dev" in errors
    assert "module load random123 " in errors  # EasyBuild spells it in lower case


def test_every_file_that_joins_with_fmt_includes_its_header():
    """Older versions of fmt bring it in with the others, and newer ones do not."""
    for path in ROOT.glob("[ist]*/**/*.[ch]pp"):
        text = path.read_text()
        assert "fmt::join" not in text or "<fmt/ranges.h>" in text, path


def test_a_root_given_later_wins_over_what_was_found():
    def found(*options):
        run(["cmake", "-S", ROOT, "-B", "build", *options], status=None)
        return re.search(
            "Random123_INCLUDE_DIR:PATH=(.*)", Path("build/CMakeCache.txt").read_text()
        )[1]

    mine = Path("mine/include").absolute()
    shutil.copytree(Path(found()) / "Random123", mine / "Random123")
    assert found(f"-DRandom123_ROOT={mine.parent}") == str(mine)
