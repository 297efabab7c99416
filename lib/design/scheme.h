/* What a kind of code provides to the designer: the keys of its file, and its tools. */
#pragma once

#include "code/catalogue.h"
#include "design/field.h"
#include "design/report.h"

#define DP_MAX_FIELDS 24

typedef struct DpScheme DpScheme;

/* A scheme's own struct starts with this, and holds no memory: designs are copied as bytes. */
struct DpDesign {
    const DpScheme *scheme;
    guint k, n;
    guint lines[DP_MAX_FIELDS]; /* where a file gave each field, or 0 */
};

/* Every scheme's fields start with these. */
#define DP_BLOCK_FIELDS                                                                            \
    {"bits", &dp_field_count, offsetof (DpDesign, k), DP_CODEC_MIN_BITS, DP_CODEC_MAX_BITS, TRUE}, \
    {                                                                                              \
        "samples", &dp_field_count, offsetof (DpDesign, n), DP_CODEC_MIN_BITS, 1 << 26, TRUE       \
    }

struct DpDesignOptions {
    gsize n_samples;
    DpPriors priors;
    double min_intercept;
    guint max_degree, n_tries, n_threads;
    guint64 seed;
};

typedef enum {
    DP_TOOL_MEASURE,
    DP_TOOL_TUNE,
    DP_TOOL_FIT,
    DP_TOOL_SEARCH_TRELLIS,
    DP_TOOL_TRACE,
    DP_N_TOOLS,
} DpToolId;

/* A tool works on a copy of the design, kept only if it succeeds. @options is never NULL. */
typedef gboolean DpTool (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                         GError **error);

struct DpScheme {
    const char *name;
    gsize size;             /* of its struct */
    gsize code_offset;      /* of the part of it that a catalogue entry takes as its design */
    gconstpointer defaults; /* such a struct, with the values of the fields that are not required */
    const DpField *fields;  /* they are set in this order, and end with one that has no key */
    /* If @entry is a code of this scheme, fills in all but the DpDesign. */
    gboolean (*adopt) (DpDesign *design, const DpCatalogueEntry *entry);
    /* Checks that the fields agree, and fills in the entry's description, figure and build. Its
     * design is a copy of @design. */
    gboolean (*complete) (const DpDesign *design, DpCatalogueEntry *entry, GError **error);
    DpTool *tools[DP_N_TOOLS];
};

extern const DpScheme dp_tcq_ira_scheme, dp_binary_scheme;
extern const DpScheme *const dp_schemes[]; /* ends with NULL */

/* Sets @error if there is no such @key. */
const DpField *dp_scheme_find_field (const DpScheme *scheme, const char *key, GError **error);

/* Sets @error, with the line of @key if a file gave it, and returns FALSE. */
gboolean dp_design_fail (const DpDesign *design, const char *key, GError **error,
                         const char *format, ...) G_GNUC_PRINTF (4, 5);
/* Fails unless the profiles of @graph give @k variables and @n_checks checks the same edges. */
gboolean dp_design_check_graph (const DpDesign *design, const DpGraphDesign *graph, gsize k,
                                gsize n_checks, GError **error);
