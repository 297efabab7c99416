/* Sim's error curves, beside the limit that capacity sets. @results holds a JsonObject for each
 * point, and is not empty. */
#pragma once

#include <glib.h>

GString *sim_format_svg (const GPtrArray *results);
GString *sim_format_html (const GPtrArray *results);
