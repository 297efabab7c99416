/* Carries out embed's orders, and reports on each. */
#pragma once

#include "keyring.h"
#include "recipe.h"

typedef struct {
    const GArray *orders;
    const Keyring *keyring;
    Recipe recipe; /* less the format, which each order has */
    guint64 max_pixels;
    const char *difference_path; /* or NULL */
    const char *source_path;     /* of the message or the manifest, or NULL */
    gboolean is_batch, force, skip_existing, json, quiet;
} Marking;

/* One order's failure does not stop the others; the result is the worst of their statuses. */
Status marking_run (const Marking *marking, Job *job, GError **error);
