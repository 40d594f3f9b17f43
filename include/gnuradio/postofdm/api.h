// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks that gr_modtool adds mark their classes with this. The library exports all its names.
#pragma once

#include <gnuradio/attributes.h>

#define POSTOFDM_API __GR_ATTR_EXPORT
