/* One variant on one picture. Its results are rows, added to a record's list "rows". */
#pragma once

#include "bench/subject.h"
#include "kit/record.h"

/* This NULL-terminated list has the members that a row can have. */
extern const char *const row_members[];

/* Marks the original once, and adds a row for each attack, for the unmarked original and for a
 * wrong key.
 * @with_views also adds "original", "marked" and "difference": PNG cut-outs in Base64. */
gboolean run_trials (const Subject *subject, gboolean with_views, JsonObject *record,
                     GError **error);
/* Adds one row, for the largest message found to come back after all the variant's attacks. */
gboolean run_search (const Subject *subject, JsonObject *record, GError **error);
