# SPDX-License-Identifier: GPL-3.0-or-later
# Refuses a GNU Radio or a Python under which the module would build, but not work.

# Runs code in GNU Radio's Python, apart from the user's packages and pip's build environment.
function(postofdm_ask_python result code)
  execute_process(COMMAND ${PYTHON_EXECUTABLE} -I -c "${code}" ${ARGN}
    OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  set(${result} "${answer}" PARENT_SCOPE)
endfunction()

set(supported "Debian 12 and 13 have what it needs.")
if(Gnuradio_VERSION VERSION_LESS 3.10 OR Gnuradio_VERSION VERSION_GREATER_EQUAL 3.11)
  message(FATAL_ERROR
    "This system's GNU Radio is ${Gnuradio_VERSION}, but gr-postofdm needs 3.10. ${supported}")
endif()

set(print_version "import sys; print('%d.%d' % sys.version_info[:2], end='')")
postofdm_ask_python(gnuradio_python "${print_version}")
if(gnuradio_python VERSION_LESS 3.11)
  message(FATAL_ERROR
    "GNU Radio's Python is ${gnuradio_python}, but gr-postofdm needs 3.11 or later. ${supported}")
endif()
