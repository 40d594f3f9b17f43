# SPDX-License-Identifier: GPL-3.0-or-later
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-postofdm authors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GNU Radio blocks and tools for waveforms beyond OFDM")
set(CPACK_PACKAGE_DESCRIPTION [[
FBMC, UF-OFDM and other multicarrier waveforms, a packet link over any of them,
channel models, pulse design and a simulator. Holds the postofdm command, the
Python package, GRC blocks and examples, and the C++ library with its headers.]])
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# The bindings load only into the Python, and beside the GNU Radio, that they were built for.
postofdm_ask_python(minor "import sys; print(sys.version_info.minor)")
math(EXPR next_minor "${minor} + 1")
string(REGEX MATCH "^([0-9]+\\.[0-9]+)\\.([0-9]+)" release ${Gnuradio_VERSION})
math(EXPR next_release "${CMAKE_MATCH_2} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  "gnuradio (>= ${release})" "gnuradio (<< ${CMAKE_MATCH_1}.${next_release})"
  "python3 (>= 3.${minor})" "python3 (<< 3.${next_minor})"
  python3-h5py python3-matplotlib python3-numpy python3-pil python3-rich python3-scipy
  python3-threadpoolctl python3-yaml
  # For the bundled loky and sigmf.
  python3-cloudpickle python3-defusedxml python3-jsonschema)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, libliquid1, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA postinst prerm triggers)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
include(CPack)
