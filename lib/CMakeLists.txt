# SPDX-License-Identifier: GPL-3.0-or-later
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/(iio|soapy)/[^/]+$")

# The standards' tables are compiled in: AREA/NAME.txt becomes the string kernel::NAME_table.
file(GLOB tables CONFIGURE_DEPENDS fec/*.txt mapping/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${tables})
foreach(table IN LISTS tables)
  get_filename_component(name ${table} NAME_WE)
  file(READ ${table} text)
  file(CONFIGURE OUTPUT tables/${name}.cc @ONLY CONTENT
    "namespace gr::postofdm::kernel {\nextern const char @name@_table[] = R\"table(@text@)table\";\n}\n")
  list(APPEND sources ${CMAKE_CURRENT_BINARY_DIR}/tables/${name}.cc)
endforeach()

add_library(gnuradio-postofdm SHARED ${sources})

# The blocks compile as one source, as they share GNU Radio's heavy headers. Highway sources include
# themselves and cannot be merged.
file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
set_source_files_properties(${block_sources} PROPERTIES UNITY_GROUP blocks)
set_target_properties(gnuradio-postofdm PROPERTIES
  UNITY_BUILD ON
  UNITY_BUILD_MODE GROUP
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR})

target_include_directories(gnuradio-postofdm
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(gnuradio-postofdm
  PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-digital
  PRIVATE gnuradio::gnuradio-fft hwy::hwy PkgConfig::fftw3f ${FFTW3F_THREADS_LIBRARY})

# The portable target is Highway's emulated 128-bit vector, so that every kernel may assume four
# float lanes. SSSE3 is left out: SSE4 covers the same processors in practice. So is SVE, as the
# kernels keep vectors in arrays and structs, which needs their size; NEON serves those processors.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm)")
  set(disabled_targets "(HWY_SVE|HWY_SVE_256|HWY_SVE2|HWY_SVE2_128)")
else()
  set(disabled_targets HWY_SSSE3)
endif()
target_compile_definitions(gnuradio-postofdm PRIVATE
  HWY_BROKEN_EMU128=0 HWY_DISABLED_TARGETS=${disabled_targets})
# Without these, GCC calls a library routine for each std::complex product and each sqrt.
target_compile_options(gnuradio-postofdm PRIVATE
  -fno-math-errno
  $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range -fno-semantic-interposition>)

target_compile_features(gnuradio-postofdm PUBLIC cxx_std_17)

install(TARGETS gnuradio-postofdm EXPORT postofdm_targets)

add_subdirectory(iio)
add_subdirectory(soapy)
