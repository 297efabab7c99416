/* Published evaluations that bench can repeat. */
#pragma once

#include <glib.h>

/* One kind of attack at each of its strengths. */
typedef struct {
    const char *name, *chains;
} SuiteGroup;

typedef struct {
    const char *name;
    const char *bytes, *psnr; /* the defaults of those options */
    const SuiteGroup *groups;
    guint n_groups;
} Suite;

const Suite *suite_find (const char *name, GError **error);
