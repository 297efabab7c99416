/* The real decoder's way through the EXIT chart. */
#pragma once

#include "design/report.h"
#include "design/tcq/test-block.h"

/* Decodes one block of @k random bits, sent as @settings say. Reports the curves "trajectory" and
 * "steps", and the figures "iterations", "bit_errors" and "decoded". */
gboolean dp_trajectory_report (const DpTcqIraDesign *code, gsize k, DpTestBlockSettings settings,
                               DpDesignReport *report, GError **error);
