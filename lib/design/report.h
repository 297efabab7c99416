/* How a tool fills in its report. Names must be static strings. */
#pragma once

#include "dirtypaper.h"

DpDesignReport *dp_design_report_new (void);
void dp_design_report_set_figure (DpDesignReport *report, const char *name, double value);
/* Appends to the curve @name, which it starts if need be. */
void dp_design_report_add_point (DpDesignReport *report, const char *name, double x, double y);
/* Sets the figures of a real decoder's run on @k bits. */
void dp_design_report_set_outcome (DpDesignReport *report, const guint8 *sent,
                                   const guint8 *decoded, gsize k, guint iterations);
