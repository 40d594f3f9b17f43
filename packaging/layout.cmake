# SPDX-License-Identifier: GPL-3.0-or-later
# Where things are installed: under a prefix, or in a wheel when pip builds (SKBUILD).

if(SKBUILD)
  execute_process(COMMAND ${Python_EXECUTABLE} -c "${print_version}" OUTPUT_VARIABLE pip_python)
  if(NOT pip_python STREQUAL gnuradio_python)
    message(FATAL_ERROR
      "pip runs on Python ${pip_python}, but GNU Radio on ${gnuradio_python}. Use the pip of an "
      "environment made by: ${PYTHON_EXECUTABLE} -m venv --system-site-packages DIR")
  endif()
  set(GR_PYTHON_DIR .)
  set(CMAKE_INSTALL_BINDIR ${SKBUILD_SCRIPTS_DIR})
  set(CMAKE_INSTALL_DATADIR ${SKBUILD_DATA_DIR}/share)
  set(CMAKE_INSTALL_LIBDIR gnuradio/postofdm/lib)
  set(POSTOFDM_SOAPY_DIR gnuradio/postofdm/soapy CACHE STRING "")
  # A wheel holds no symbolic links.
  set(CMAKE_PLATFORM_NO_VERSIONED_SONAME ON)
elseif(NOT DEFINED CACHE{GR_PYTHON_DIR})
  # For the prefix /usr, GNU Radio's own answer is a folder that Debian's Python does not search.
  postofdm_ask_python(GR_PYTHON_DIR [[
import os, site, sys
prefix, fallback = sys.argv[1:]
searched = (os.path.relpath(folder, prefix) for folder in site.getsitepackages())
print(next((folder for folder in searched if folder.startswith("lib")), fallback))
]] ${CMAKE_INSTALL_PREFIX} ${GR_PYTHON_DIR})
endif()
set(installed_package ${GR_PYTHON_DIR}/gnuradio/postofdm)

# The way from one installed folder to another. Each is absolute, or relative to the prefix.
function(postofdm_installed_path result from to)
  get_filename_component(from ${from} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  get_filename_component(to ${to} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
  file(RELATIVE_PATH path ${from} ${to})
  set(${result} "${path}" PARENT_SCOPE)
endfunction()

# A loadable module finds the library relative to itself, so that no ldconfig is needed.
function(postofdm_install_module target destination)
  postofdm_installed_path(to_library ${destination} ${CMAKE_INSTALL_LIBDIR})
  set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${to_library}")
  install(TARGETS ${target} DESTINATION ${destination})
endfunction()

# The build tree links to a data folder where an installation has it, so both are searched alike.
function(postofdm_add_data folder destination)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/${folder}/
    DESTINATION ${CMAKE_INSTALL_DATADIR}/${destination}
    REGEX "/(grc/CMakeLists.txt|__pycache__)$" EXCLUDE)
  set(link ${PROJECT_BINARY_DIR}/share/${destination})
  get_filename_component(parent ${link} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${link} SYMBOLIC)
endfunction()
