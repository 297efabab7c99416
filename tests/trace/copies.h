/* Marked copies for the tests of tracing. */
#pragma once

#include "embed/support.h"

/* Gives DpImage copies of @host for "edit", under key 1. Copy i holds the 8 bytes of seed i. */
GPtrArray *make_copies (const DpImage *host, guint count);
/* Gives a finished tracer of @count copies, from @first on, for @image after the @chain. */
DpTracer *trace_after (const DpImage *image, const char *chain, guint seed, const GPtrArray *copies,
                       guint first, guint count);
