# SPDX-License-Identifier: GPL-3.0-or-later
# The simulated radio: a module that SoapySDR loads for "driver=postofdm_sim".
find_package(SoapySDR 0.7 CONFIG REQUIRED)

# SoapySDR searches this folder under /usr and /usr/local. The Python package adds its own folder
# "soapy" to the search, which serves the build tree and any install that puts the module there.
set(POSTOFDM_SOAPY_DIR ${CMAKE_INSTALL_LIBDIR}/SoapySDR/modules${SOAPY_SDR_ABI_VERSION}
  CACHE STRING "Where the simulated radio is installed")

file(GLOB module_sources CONFIGURE_DEPENDS *.cc)
add_library(postofdm_sim MODULE ${module_sources})
target_include_directories(postofdm_sim PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(postofdm_sim PRIVATE gnuradio-postofdm SoapySDR $<$<PLATFORM_ID:Linux>:rt>)
set_target_properties(postofdm_sim PROPERTIES
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/site/gnuradio/postofdm/soapy)
postofdm_install_module(postofdm_sim ${POSTOFDM_SOAPY_DIR})
