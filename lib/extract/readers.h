/* The whole blind reader. */
#pragma once

#include "extract/search.h"

/* Runs the readers of one layout, and returns whether they found a message. */
gboolean dp_search_layout (DpSearch *search, DpLayout layout);
/* Runs every reader, from that of @first on, until one finds a message. Returns FALSE and sets
 * @error if there is none and a reader failed; an absent mark is no failure. */
gboolean dp_search_run (DpSearch *search, DpLayout first, GError **error);
