/* The codes that have names: those of the papers, and the project's own designs. */
#pragma once

#include "code/code.h"

typedef struct DpCatalogueEntry DpCatalogueEntry;

struct DpCatalogueEntry {
    const char *name;
    const char *description; /* one line: the construction, and where it is published */
    gsize k, n;              /* the usual block; another length keeps this rate */
    double snr_db;           /* published, for a bit error rate near 1e-5; or NAN */
    /* Builds the code for @k bits in @n samples. Both are multiples of the usual block's k and n
     * over their greatest common divisor, and k is at least 64. It may round both up, or
     * give NULL. */
    DpCode *(*build) (const DpCatalogueEntry *entry, gsize k, gsize n);
    gconstpointer design; /* the parameters that build reads */
};

/* Returns NULL past the last entry. */
const DpCatalogueEntry *dp_catalogue_entry (guint index);
/* Returns NULL if no code has that name. */
const DpCatalogueEntry *dp_catalogue_find (const char *name);

/* Builds the entries whose design is a DpTcqIraDesign. */
DpCode *dp_tcq_ira_build (const DpCatalogueEntry *entry, gsize k, gsize n);

/* Each list ends with an entry that has no name. */
extern const DpCatalogueEntry dp_tcq_ira_entries[];
extern const DpCatalogueEntry dp_tcq_ira_best_entries[];
extern const DpCatalogueEntry dp_multilevel_entries[];
extern const DpCatalogueEntry dp_nested_entries[];
extern const DpCatalogueEntry dp_tcq_sira_entries[];
extern const DpCatalogueEntry dp_vq_ra_entries[];
extern const DpCatalogueEntry dp_scalar_turbo_entries[];
extern const DpCatalogueEntry dp_binary_entries[];
extern const DpCatalogueEntry dp_family_entries[];
extern const DpCatalogueEntry dp_binary_family_entries[];
