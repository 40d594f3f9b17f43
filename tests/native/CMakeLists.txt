# SPDX-License-Identifier: GPL-3.0-or-later

# tests/project/test_steady_state.py builds and runs it.
add_executable(steady_state EXCLUDE_FROM_ALL steady_state.cc)
target_link_libraries(steady_state PRIVATE gnuradio-postofdm ${CMAKE_DL_LIBS})
target_compile_options(steady_state PRIVATE -O1)

# A code from outside the library, which a test builds and loads as a plug-in.
add_library(repetition_code MODULE EXCLUDE_FROM_ALL repetition_code.cc)
target_link_libraries(repetition_code PRIVATE gnuradio-postofdm)
target_compile_options(repetition_code PRIVATE -O1)

if(POSTOFDM_SANITIZE OR POSTOFDM_FUZZ)
  # The library once more. Preloaded, it takes the place of the other, so that the bindings, which
  # take longest, need no second build. One Highway target, this machine's best, keeps it quick.
  get_target_property(sources gnuradio-postofdm SOURCES)
  set(blocks ${sources})
  list(FILTER blocks INCLUDE REGEX "/blocks/[^/]+$")
  set_source_files_properties(${blocks} PROPERTIES UNITY_GROUP blocks)
  if(NOT POSTOFDM_SANITIZE)
    list(REMOVE_ITEM sources ${blocks})
  endif()
  add_library(sanitized_library SHARED EXCLUDE_FROM_ALL ${sources})
  set_target_properties(sanitized_library PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_include_directories(sanitized_library
    PUBLIC $<TARGET_PROPERTY:gnuradio-postofdm,INCLUDE_DIRECTORIES>)
  get_target_property(libraries gnuradio-postofdm LINK_LIBRARIES)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_link_libraries(sanitized_library PUBLIC ${libraries} ${sanitizers})
  target_compile_definitions(sanitized_library
    PRIVATE HWY_BROKEN_EMU128=0 HWY_COMPILE_ONLY_STATIC _GLIBCXX_ASSERTIONS)
  # GCC's warnings are unreliable under sanitizers, and the normal build gives them all.
  target_compile_options(sanitized_library
    PUBLIC ${sanitizers} -O1 -g1 -w
    PRIVATE -march=native $<TARGET_PROPERTY:gnuradio-postofdm,COMPILE_OPTIONS>)
endif()
