# SPDX-License-Identifier: GPL-3.0-or-later

# One extension module for each source file here.
function(postofdm_add_binding source)
  get_filename_component(name ${source} NAME_WE)
  pybind11_add_module(${name}_binding NO_EXTRAS ${source})
  target_include_directories(${name}_binding PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name}_binding PRIVATE gnuradio-postofdm ${ARGN})
  # Glue code gains nothing from optimisation, and builds much faster with little of it.
  target_compile_options(${name}_binding PRIVATE -O1)
  set_target_properties(${name}_binding PROPERTIES
    OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${built_package}/bindings)
  postofdm_install_module(${name}_binding ${installed_package}/bindings)
endfunction()

file(GLOB binding_sources CONFIGURE_DEPENDS *.cc)
list(FILTER binding_sources EXCLUDE REGEX "(/fec_coders|/iio_blocks|/python_bindings|_python)\\.cc$")
foreach(source IN LISTS binding_sources)
  postofdm_add_binding(${source})
endforeach()
postofdm_add_binding(fec_coders.cc gnuradio::gnuradio-fec)
if(TARGET postofdm_iio)
  postofdm_add_binding(iio_blocks.cc postofdm_iio)
endif()

# The blocks that gr_modtool added share one more.
file(GLOB added_bindings CONFIGURE_DEPENDS *_python.cc)
if(added_bindings)
  postofdm_add_binding(python_bindings.cc)
  target_sources(python_bindings_binding PRIVATE ${added_bindings})
  target_include_directories(python_bindings_binding PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  file(GLOB templates CONFIGURE_DEPENDS docstrings/*_pydoc_template.h)
  foreach(template IN LISTS templates)
    get_filename_component(header ${template} NAME)
    string(REPLACE _template "" header ${header})
    configure_file(${template} ${header} COPYONLY)
  endforeach()
endif()
