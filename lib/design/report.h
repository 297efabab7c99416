/* How a tool fills in its report. Names must be static strings. */
#pragma once

#include "dirtypaper.h"

DpDesignReport *dp_design_report_new (void);
void dp_design_report_set_figure (DpDesignReport *report, const char *name, double value);
/* Appends to the curve @name, which it starts if need be. */
void dp_design_report_add_point (DpDesignReport *report, const char *name, double x, double y);
