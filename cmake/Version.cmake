# Run at every build, so that the commit stored in results is the one that was built.
set(commit unknown)
if(EXISTS ${source_dir}/.git)
  execute_process(
    COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY ${source_dir}
    OUTPUT_VARIABLE described
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(described)
    set(commit ${described})
  endif()
endif()
configure_file(${source_dir}/src/support/version.cpp.in ${output} @ONLY)
