# No headers or libraries are installed: the commands and the file format are the interface.
set(shared ${CMAKE_INSTALL_DATADIR}/rpswave)

install(TARGETS rpswave)
install(DIRECTORY tools/rpswave_plot DESTINATION ${shared}/python FILES_MATCHING PATTERN "*.py"
        PATTERN pyproject.toml PATTERN __pycache__ EXCLUDE)
install(DIRECTORY configs jobs DESTINATION ${shared} USE_SOURCE_PERMISSIONS)
install(FILES tools/rpswave.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME rpswave)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The rpswave developers")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-h5py, python3-matplotlib")
include(CPack)
