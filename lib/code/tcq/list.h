/* List decoding of a short TCQ+IRA block, for when belief propagation has failed on it. */
#pragma once

#include "code/tcq/detector.h"

/* Returns whether the list decoder takes the code that has these parts. */
gboolean dp_tcq_list_suits (const DpTcq *tcq, const DpGraph *graph);
/* Does dp_code_decode_list for such a code. */
gboolean dp_tcq_list_decode (const DpTcq *tcq, const float shifts[4], const DpGraph *graph,
                             const float *received, const DpDecodeSettings *settings,
                             const DpListCheck *check, guint8 *bits);
