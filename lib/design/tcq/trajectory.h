/* The real decoder's trajectory through the EXIT chart. */
#pragma once

#include "design/tcq/test-block.h"

/* Decodes one block of random bits, of the length that @plan gives. Reports the curves "trajectory"
 * and "steps", and the figures "iterations", "bit_errors" and "decoded". */
gboolean dp_trajectory_report (const DpTcqIraPlan *plan, const DpDesignOptions *options,
                               DpDesignReport *report, GError **error);
