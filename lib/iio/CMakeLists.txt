# SPDX-License-Identifier: GPL-3.0-or-later
# The AD-FMCOMMS boards' streams. They stay out of the library, as GNU Radio may lack gr-iio.
find_library(GNURADIO_IIO_LIBRARY gnuradio-iio HINTS ${Gnuradio_DIR}/../..)
if(NOT GNURADIO_IIO_LIBRARY)
  message(WARNING "This GNU Radio has no gr-iio, so AD-FMCOMMS boards will not work")
  return()
endif()
pkg_check_modules(libiio IMPORTED_TARGET libiio<1)
if(NOT libiio_FOUND)
  message(FATAL_ERROR "The headers of libiio 0.x are missing. Debian's package is libiio-dev.")
endif()

file(GLOB board_sources CONFIGURE_DEPENDS *.cc)
add_library(postofdm_iio STATIC ${board_sources})
target_include_directories(postofdm_iio PUBLIC ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(postofdm_iio PUBLIC gnuradio-postofdm ${GNURADIO_IIO_LIBRARY} PkgConfig::libiio)
set_target_properties(postofdm_iio PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON)
