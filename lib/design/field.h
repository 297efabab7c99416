/* The values of a design, as text and as members of a struct. */
#pragma once

#include "code/graph/graph.h"
#include "dirtypaper.h"

#include <stddef.h>

typedef struct DpField DpField;

typedef struct {
    /* @words, at least one, are the value split at blanks. */
    gboolean (*parse) (const DpField *field, char **words, gpointer value, GError **error);
    void (*format) (gconstpointer value, GString *text);
} DpFieldType;

struct DpField {
    const char *key;
    const DpFieldType *type;
    gsize offset;    /* in the scheme's struct */
    double min, max; /* of a number, or of a profile's degrees */
    gboolean required;
};

extern const DpFieldType dp_field_count;   /* guint */
extern const DpFieldType dp_field_number;  /* double; NAN is written as nothing */
extern const DpFieldType dp_field_share;   /* guint, in parts per million */
extern const DpFieldType dp_field_order;   /* DpCheckOrder */
extern const DpFieldType dp_field_profile; /* DpDegree[DP_MAX_DEGREES], in the order given */
extern const DpFieldType dp_field_sorted_profile;

#define DP_MAX_VARIABLE_DEGREE 2000
#define DP_MAX_CHECK_DEGREE 32
#define DP_MAX_PILOT_SHARE 0.8

/* These are the fields of a DpGraphDesign at offset @at. */
/* clang-format off */
#define DP_GRAPH_FIELDS(at)                                                                        \
    {"variables", &dp_field_sorted_profile, (at) + offsetof (DpGraphDesign, variables),            \
     2, DP_MAX_VARIABLE_DEGREE, TRUE},                                                             \
    {"checks", &dp_field_profile, (at) + offsetof (DpGraphDesign, checks),                         \
     1, DP_MAX_CHECK_DEGREE, TRUE},                                                                \
    {"check-order", &dp_field_order, (at) + offsetof (DpGraphDesign, order), 0, 0, FALSE},         \
    {"guarded-degree", &dp_field_count, (at) + offsetof (DpGraphDesign, guarded_degree),           \
     0, 8, FALSE},                                                                                 \
    {"reach", &dp_field_count, (at) + offsetof (DpGraphDesign, reach), 0, 200, FALSE},             \
    {"graph-seed", &dp_field_count, (at) + offsetof (DpGraphDesign, seed), 0, G_MAXUINT32, FALSE}
/* clang-format on */

/* Refuses a value, by setting @error to "KEY takes @what, not "WORDS"". */
gboolean dp_field_refuse (const DpField *field, char **words, GError **error, const char *what, ...)
    G_GNUC_PRINTF (4, 5);
/* Returns whether @word is a decimal number from @min to @max. */
gboolean dp_field_read_number (const char *word, double min, double max, double *number);
void dp_field_append_number (GString *text, double number);

double dp_profile_mean_degree (const DpDegree *profile);
/* Returns the share of all edges that the nodes of one @entry have. */
double dp_profile_edge_share (const DpDegree *profile, guint entry);
