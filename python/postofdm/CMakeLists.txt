# SPDX-License-Identifier: GPL-3.0-or-later

set(source_package ${CMAKE_CURRENT_SOURCE_DIR})
set(built_package ${PROJECT_BINARY_DIR}/site/gnuradio/postofdm)
add_subdirectory(bindings)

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
# gr_modtool puts a new block's test here, and leaves this file alone if it finds this line.
file(GLOB added_tests "qa_*.py")
list(TRANSFORM added_tests REPLACE ".*/" "")
list(REMOVE_ITEM package_files CMakeLists.txt bindings/CMakeLists.txt ${added_tests})
foreach(name IN LISTS package_files)
  get_filename_component(folder ${name} DIRECTORY)
  file(MAKE_DIRECTORY ${built_package}/${folder})
  file(CREATE_LINK ${source_package}/${name} ${built_package}/${name} SYMBOLIC)
  install(FILES ${source_package}/${name} DESTINATION ${installed_package}/${folder})
endforeach()
