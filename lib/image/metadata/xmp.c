#include "image/metadata/xmp.h"

#include <string.h>

#define NOTE_NAMESPACE "http://ns.adobe.com/xmp/note/"
#define CAMERA_NAMESPACE "http://ns.google.com/photos/1.0/camera/"
#define BLANKS " \t\r\n"
#define MOST_PREFIX_BYTES 64

static GString *
to_text (GBytes *xmp)
{
    gsize size;
    const char *data = g_bytes_get_data (xmp, &size);

    return g_string_new_len (size ? data : "", (gssize) size);
}

/* Returns the prefix that a declaration, xmlns:PREFIX="URI", gives to @uri; or NULL. */
static char *
find_prefix (const char *text, const char *uri)
{
    for (const char *at = text; (at = strstr (at, "xmlns:"));) {
        at += strlen ("xmlns:");
        gsize length = strcspn (at, "=:" BLANKS);
        const char *value = at + length + strspn (at + length, "=" BLANKS);
        if (length <= MOST_PREFIX_BYTES && *value && g_str_has_prefix (value + 1, uri) &&
            value[1 + strlen (uri)] == *value)
            return g_strndup (at, length);
    }
    return NULL;
}

/* These two return the end of the property whose @name has @length bytes, or NULL. */
static const char *
skip_attribute (const char *name, gsize length)
{
    const char *quote = name + length + strspn (name + length, "=" BLANKS);
    const char *end = *quote == '"' || *quote == '\'' ? strchr (quote + 1, *quote) : NULL;

    return end ? end + 1 : NULL;
}

static const char *
skip_element (const char *name, gsize length)
{
    const char *end = strchr (name, '>');

    if (end && end[-1] != '/') {
        g_autofree char *closing = g_strdup_printf ("</%.*s", (int) length, name);
        while ((end = strstr (end + 1, closing)) && !strchr (">" BLANKS, end[length + 2]))
            continue;
        end = end ? strchr (end, '>') : NULL;
    }
    return end ? end + 1 : NULL;
}

/* Removes the properties in the namespace @uri whose names begin with @start. */
static void
remove_properties (GString *text, const char *uri, const char *start)
{
    g_autofree char *prefix = find_prefix (text->str, uri);
    if (!prefix)
        return;
    g_autofree char *wanted = g_strconcat (prefix, ":", start, NULL);
    char *out = text->str;
    const char *in = text->str;

    for (const char *at = in; *at && (at = strstr (at + 1, wanted));) {
        if (at[-1] != '<' && !g_ascii_isspace (at[-1]))
            continue;
        gsize length = strcspn (at, "=/>" BLANKS);
        const char *end = (at[-1] == '<' ? skip_element : skip_attribute) (at, length);
        if (!end)
            break;
        memmove (out, in, (gsize) (at - 1 - in));
        out += at - 1 - in;
        at = in = end;
    }
    g_string_erase (text, out - text->str, in - out);
}

GBytes *
dp_xmp_drop_attachments (GBytes *xmp)
{
    GString *text = to_text (xmp);

    remove_properties (text, "http://ns.google.com/photos/1.0/container/", "Directory");
    remove_properties (text, "http://ns.adobe.com/hdr-gain-map/1.0/", "");
    remove_properties (text, CAMERA_NAMESPACE, "MotionPhoto");
    remove_properties (text, CAMERA_NAMESPACE, "MicroVideo");
    return g_string_free_to_bytes (text);
}

GBytes *
dp_xmp_merge (GBytes *xmp, GBytes *extension)
{
    g_autoptr (GString) text = to_text (xmp);
    g_autoptr (GString) more = to_text (extension);

    remove_properties (text, NOTE_NAMESPACE, "HasExtendedXMP");
    const char *place = g_strrstr (text->str, "</rdf:RDF>");
    const char *root = strstr (more->str, "<rdf:RDF");
    const char *start = root ? strchr (root, '>') : NULL;
    const char *end = start ? g_strrstr (start, "</rdf:RDF>") : NULL;
    if (!place || !end)
        return NULL;

    /* The extension's root may declare namespaces that its properties use. */
    g_autoptr (GString) declarations = g_string_new (NULL);
    const char *own_root = strstr (text->str, "<rdf:RDF");
    g_autofree char *own_tag = own_root ? g_strndup (own_root, strcspn (own_root, ">")) : NULL;
    if (!own_tag || own_root + strlen (own_tag) > place)
        return NULL;
    for (const char *at = root; (at = g_strstr_len (at, start - at, "xmlns:"));) {
        gsize length = strcspn (at, "=" BLANKS);
        g_autofree char *name = g_strdup_printf ("%.*s=", (int) length, at);
        const char *next = skip_attribute (at, length);
        if (!next || next > start)
            return NULL;
        if (!strstr (own_tag, name))
            g_string_append_printf (declarations, " %.*s", (int) (next - at), at);
        at = next;
    }
    gssize tag_end = own_root - text->str + (gssize) strlen (own_tag);
    g_string_insert_len (text, place - text->str, start + 1, end - start - 1);
    g_string_insert (text, tag_end, declarations->str);
    return g_string_free_to_bytes (g_steal_pointer (&text));
}

GBytes *
dp_xmp_new_pointer (const char *digest)
{
    char *text =
        g_strdup_printf ("<x:xmpmeta xmlns:x='adobe:ns:meta/'>"
                         "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
                         "<rdf:Description rdf:about='' xmlns:xmpNote='" NOTE_NAMESPACE
                         "' xmpNote:HasExtendedXMP='%s'/></rdf:RDF></x:xmpmeta>",
                         digest);

    return g_bytes_new_take (text, strlen (text));
}
