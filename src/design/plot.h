/* Charts of the curves in a design report. */
#pragma once

#include <dirtypaper.h>

/* Draws the first chart that the report has curves for. */
GString *design_format_svg (const DpDesign *design, const DpDesignReport *report);
/* Draws all charts on a page, with the design and the figures. */
GString *design_format_html (const DpDesign *design, const DpDesignReport *report,
                             const char *command);
