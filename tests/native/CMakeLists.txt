# SPDX-License-Identifier: GPL-3.0-or-later

# tests/test_steady_state.py builds and runs it.
add_executable(steady_state EXCLUDE_FROM_ALL steady_state.cc)
target_link_libraries(steady_state PRIVATE gnuradio-postofdm ${CMAKE_DL_LIBS})
target_compile_options(steady_state PRIVATE -O1)

if(POSTOFDM_SANITIZE OR POSTOFDM_FUZZ)
  # The kernels once more. Preloaded, they take the place of the library's, so that blocks and
  # bindings need no second build. One Highway target, this machine's best, keeps it quick.
  get_target_property(sources gnuradio-postofdm SOURCES)
  list(FILTER sources EXCLUDE REGEX "/blocks/[^/]+$")
  add_library(sanitized_kernels SHARED EXCLUDE_FROM_ALL ${sources})
  target_include_directories(sanitized_kernels
    PUBLIC $<TARGET_PROPERTY:gnuradio-postofdm,INCLUDE_DIRECTORIES>)
  get_target_property(libraries gnuradio-postofdm LINK_LIBRARIES)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_link_libraries(sanitized_kernels PUBLIC ${libraries} ${sanitizers})
  target_compile_definitions(sanitized_kernels
    PRIVATE HWY_BROKEN_EMU128=0 HWY_COMPILE_ONLY_STATIC _GLIBCXX_ASSERTIONS)
  # GCC's warnings are unreliable under sanitizers, and the normal build gives them all.
  target_compile_options(sanitized_kernels
    PUBLIC ${sanitizers} -O1 -g1 -w
    PRIVATE -march=native $<TARGET_PROPERTY:gnuradio-postofdm,COMPILE_OPTIONS>)
endif()
