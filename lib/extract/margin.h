/* How far a decoded mark was from being lost. */
#pragma once

#include "code/code.h"
#include "extract/search.h"

/* Costa's scaling at the code's threshold. The decoder then stands a noise of (1 - alpha) * mse,
 * of which (1 - alpha)^2 * mse is the sender's own. */
double dp_code_alpha (const DpCodeInfo *info);

/* How much more channel noise @received, which decoded to @bits, would have stood. */
double dp_margin_db (const DpCode *code, const guint8 *bits, const float *received);
