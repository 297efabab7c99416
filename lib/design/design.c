/* A design as keys and values, and the code that it stands for. */
#include "code/codec.h"
#include "design/scheme.h"

#include <math.h>
#include <string.h>

const DpScheme *const dp_schemes[] = {&dp_tcq_ira_scheme, &dp_binary_scheme, NULL};

DpDesign *
dp_design_new (const char *name, GError **error)
{
    g_autoptr (DpCodeSpec) spec = dp_code_spec_new (name, error);

    if (!spec)
        return NULL;
    for (guint i = 0; dp_schemes[i]; i++) {
        g_autoptr (DpDesign) design = g_memdup2 (dp_schemes[i]->defaults, dp_schemes[i]->size);
        design->k = spec->entry.k;
        design->n = spec->entry.n;
        if (design->scheme->adopt (design, &spec->entry))
            return g_steal_pointer (&design);
    }
    g_set_error (error, DP_ERROR, DP_ERROR_UNSUPPORTED,
                 "no design file can express %s; start from a code such as tcq256-ira", name);
    return NULL;
}

void
dp_design_free (DpDesign *design)
{
    g_free (design);
}

static char **
split_at_blanks (const char *text)
{
    g_auto (GStrv) pieces = g_strsplit_set (text, " \t", 0);
    g_autoptr (GStrvBuilder) words = g_strv_builder_new ();

    for (guint i = 0; pieces[i]; i++)
        if (*pieces[i])
            g_strv_builder_add (words, pieces[i]);
    return g_strv_builder_end (words);
}

gboolean
dp_design_set (DpDesign *design, const char *key, const char *value, GError **error)
{
    const DpScheme *scheme = design->scheme;
    const DpField *field = dp_scheme_find_field (scheme, key, error);
    /* This turns typographic blanks and digits into plain ones. */
    g_autofree char *valid = g_utf8_make_valid (value, -1);
    g_autofree char *normal = g_utf8_normalize (valid, -1, G_NORMALIZE_NFKC);
    g_autoptr (GString) plain = g_string_new (normal);
    g_autoptr (DpDesign) changed = g_memdup2 (design, scheme->size);

    g_string_replace (plain, "\u2212", "-", 0);
    g_auto (GStrv) words = split_at_blanks (plain->str);
    if (!field)
        return FALSE;
    if (!words[0]) {
        g_set_error (error, DP_ERROR, DP_ERROR_INVALID, "%s has no value", field->key);
        return FALSE;
    }
    if (!field->type->parse (field, words, (char *) changed + field->offset, error))
        return FALSE;
    changed->lines[field - scheme->fields] = 0;
    memcpy (design, changed, scheme->size);
    return TRUE;
}

char *
dp_design_get (const DpDesign *design, const char *key)
{
    const DpField *field = dp_scheme_find_field (design->scheme, key, NULL);

    if (!field)
        return g_ascii_strcasecmp (key, "scheme") == 0 ? g_strdup (design->scheme->name) : NULL;
    GString *text = g_string_new (NULL);
    field->type->format ((const char *) design + field->offset, text);
    return g_string_free (text, FALSE);
}

DpCodeSpec *
dp_code_spec_new_from_design (const DpDesign *design, GError **error)
{
    DpCatalogueEntry entry = {.name = "design", .k = design->k, .n = design->n, .snr_db = NAN};

    if (!design->scheme->complete (design, &entry, error))
        return NULL;
    DpCodeSpec *spec = g_new0 (DpCodeSpec, 1);
    spec->entry = entry;
    spec->own_design = g_memdup2 (design, design->scheme->size);
    spec->entry.design = (const char *) spec->own_design + design->scheme->code_offset;
    return spec;
}
