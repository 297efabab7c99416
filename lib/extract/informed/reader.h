/* Reading with the unmarked original at hand.
 *
 * A dirty-paper decoder wants the whole host plus the whole mark. A part of a picture lacks the
 * rest of the host, which the mark was made to cancel, and the original supplies it. */
#pragma once

#include "extract/search.h"

/* Holds the two pictures, lined up. */
typedef struct DpInformed DpInformed;

/* Returns NULL if @found shows nothing of @original. It must outlive the result. */
DpInformed *dp_informed_new (DpPlanes *found, const DpImage *original);
void dp_informed_free (DpInformed *informed);

/* Returns whether @search's finding has a message. A mark of the original itself does not count. */
gboolean dp_informed_search (DpInformed *informed, DpSearch *search);
