# SPDX-License-Identifier: GPL-3.0-or-later

# The command starts GNU Radio's Python, and knows the way to its package. pip sees to both itself.
set(launcher_source ${PROJECT_SOURCE_DIR}/apps/postofdm)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${launcher_source})
file(READ ${launcher_source} launcher)
if(NOT SKBUILD)
  postofdm_installed_path(to_site ${CMAKE_INSTALL_BINDIR} ${GR_PYTHON_DIR})
  string(REPLACE "/usr/bin/env python3" "${PYTHON_EXECUTABLE}" launcher "${launcher}")
  string(REPLACE [[SITE_FOLDER = ""]] "SITE_FOLDER = \"${to_site}\"" launcher "${launcher}")
endif()
file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/postofdm "${launcher}")
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/postofdm TYPE BIN)

if(SKBUILD)
  return()
endif()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)

include(CMakePackageConfigHelpers)
set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-postofdm)
write_basic_package_version_file(gnuradio-postofdmConfigVersion.cmake
  COMPATIBILITY SameMajorVersion)
install(EXPORT postofdm_targets
  NAMESPACE gnuradio:: FILE gnuradio-postofdmTargets.cmake DESTINATION ${cmake_folder})
install(FILES
  gnuradio-postofdmConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-postofdmConfigVersion.cmake
  DESTINATION ${cmake_folder})

set(POSTOFDM_BUNDLE missing CACHE STRING
  "Python packages to install inside gnuradio.postofdm: 'missing', a list of requirements, or OFF")
if(POSTOFDM_BUNDLE)
  configure_file(bundle.cmake.in bundle.cmake @ONLY)
  install(SCRIPT ${CMAKE_CURRENT_BINARY_DIR}/bundle.cmake)
endif()

if(POSTOFDM_DEB)
  include(debian/package.cmake)
endif()
