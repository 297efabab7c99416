/* IPTC data comes as bare datasets, or as one of Photoshop's resource blocks. DP_KIND_IPTC is
 * always a run of such blocks. */
#pragma once

#include "image/metadata.h"

/* This is the join of a format that may hold IPTC data in either form, or in both. It makes one run
 * of blocks with the datasets once, or NULL. Of any other @kind it takes the first piece. */
GBytes *dp_iptc_join_kind (GPtrArray *pieces, DpKind kind, guint *n_used);
/* Returns the bare datasets in @blocks, or NULL. Sets @has_more if there are other blocks. */
GBytes *dp_iptc_get_datasets (GBytes *blocks, gboolean *has_more);
