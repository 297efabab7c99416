#include "design/source.h"

#include "kit/input.h"

#include <string.h>

#define MAX_FILE_BYTES 1000000

/* A mistyped name should get the list of codes, and a mistyped path the system's error. */
static gboolean
names_file (const char *name)
{
    for (guint i = 0; dp_code_spec_list (i); i++)
        if (g_str_equal (name, dp_code_spec_list (i)))
            return FALSE;
    return g_str_equal (name, "-") || strpbrk (name, "./") ||
           g_file_test (name, G_FILE_TEST_EXISTS);
}

DpDesign *
design_open (const char *name, GError **error)
{
    if (!names_file (name))
        return dp_design_new (name, error);
    g_autoptr (GBytes) content = input_read (name, MAX_FILE_BYTES, "a design", error);
    if (!content)
        return NULL;
    DpDesign *design = dp_design_new_from_data (g_bytes_get_data (content, NULL),
                                                g_bytes_get_size (content), error);
    if (!design)
        g_prefix_error (error, "%s: ", input_name (name));
    return design;
}

DpCodeSpec *
code_open (const char *name, char **identity, GError **error)
{
    if (!names_file (name)) {
        *identity = g_strdup (name);
        return dp_code_spec_new (name, error);
    }
    g_autoptr (DpDesign) design = design_open (name, error);
    if (!design)
        return NULL;
    g_autofree char *text = dp_design_to_text (design);
    DpCodeSpec *spec = dp_code_spec_new_from_design (design, error);
    if (!spec)
        g_prefix_error (error, "%s: ", input_name (name));
    *identity = g_compute_checksum_for_string (G_CHECKSUM_SHA256, text, -1);
    return spec;
}
