// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks that "gr_modtool add" makes. It edits the lines between the marks.
#include <pybind11/pybind11.h>

namespace py = pybind11;

// BINDING_FUNCTION_PROTOTYPES(
// ) END BINDING_FUNCTION_PROTOTYPES

PYBIND11_MODULE(python_bindings, m)
{
    m.doc() = "The blocks that gr_modtool added.";
    // BINDING_FUNCTION_CALLS(
    // ) END BINDING_FUNCTION_CALLS
}
