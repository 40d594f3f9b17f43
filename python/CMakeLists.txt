# SPDX-License-Identifier: GPL-3.0-or-later

# Bindings built with any other pybind11 than GNU Radio's fail at import with "unknown base type".
find_program(GNURADIO_CONFIG_INFO gnuradio-config-info REQUIRED)
execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind
  OUTPUT_VARIABLE gnuradio_pybind11_version OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
find_package(pybind11 ${gnuradio_pybind11_version} EXACT REQUIRED)

set(source_package ${CMAKE_CURRENT_SOURCE_DIR}/postofdm)
set(built_package ${PROJECT_BINARY_DIR}/site/gnuradio/postofdm)

# One extension module for each source file of bindings/.
function(postofdm_add_binding source)
  get_filename_component(name ${source} NAME_WE)
  pybind11_add_module(${name}_binding NO_EXTRAS ${source})
  target_include_directories(${name}_binding PRIVATE ${source_package}/bindings)
  target_link_libraries(${name}_binding PRIVATE gnuradio-postofdm ${ARGN})
  # Glue code gains nothing from optimisation, and builds much faster with little of it.
  target_compile_options(${name}_binding PRIVATE -O1)
  set_target_properties(${name}_binding PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${built_package}/bindings)
  postofdm_install_module(${name}_binding ${installed_package}/bindings)
endfunction()

file(GLOB binding_sources CONFIGURE_DEPENDS ${source_package}/bindings/*.cc)
list(FILTER binding_sources EXCLUDE REGEX "/iio_blocks.cc$")
foreach(source IN LISTS binding_sources)
  postofdm_add_binding(${source})
endforeach()
if(TARGET postofdm_iio)
  postofdm_add_binding(${source_package}/bindings/iio_blocks.cc postofdm_iio)
endif()

# What the bindings were built against, for "postofdm doctor".
postofdm_ask_python(numpy_version "import numpy; print(numpy.__version__)")
file(CONFIGURE OUTPUT ${built_package}/built_with.json CONTENT [[
{"gnuradio": "@Gnuradio_VERSION@", "pybind11": "@pybind11_VERSION@", "numpy": "@numpy_version@",
 "python": "@PYTHON_EXECUTABLE@"}
]])
install(FILES ${built_package}/built_with.json DESTINATION ${installed_package})

# The build tree's package links to the sources, so that Python edits need no build.
file(GLOB_RECURSE old_links ${built_package}/*)
foreach(link IN LISTS old_links)
  if(NOT EXISTS ${link})
    file(REMOVE ${link})
  endif()
endforeach()
set(patterns *.py *.pyi *.typed *.toml *.json *.csv *.txt *.html *.css *.png)
list(TRANSFORM patterns PREPEND ${source_package}/)
file(GLOB_RECURSE package_files CONFIGURE_DEPENDS RELATIVE ${source_package} ${patterns})
foreach(name IN LISTS package_files)
  get_filename_component(folder ${name} DIRECTORY)
  file(MAKE_DIRECTORY ${built_package}/${folder})
  file(CREATE_LINK ${source_package}/${name} ${built_package}/${name} SYMBOLIC)
  install(FILES ${source_package}/${name} DESTINATION ${installed_package}/${folder})
endforeach()
