# SPDX-License-Identifier: GPL-3.0-or-later

if(NOT SKBUILD)
  install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE FILES_MATCHING PATTERN "*.h")
endif()
