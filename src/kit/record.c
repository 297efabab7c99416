/* json-glib parses. Its generator is not used: it prints 0.1 with 17 digits, "inf" as a number,
 * and some control characters bare. */
#include "kit/record.h"

#include <csv.h>
#include <math.h>
#include <string.h>

void
record_set_text (JsonObject *record, const char *name, const char *text)
{
    g_autofree char *valid = text ? g_utf8_make_valid (text, -1) : NULL;
    json_object_set_string_member (record, name, valid);
}

void
record_set_rounded (JsonObject *record, const char *name, double value, int decimals)
{
    double scale = pow (10, decimals);
    if (isfinite (value))
        json_object_set_double_member (record, name, round (value * scale) / scale);
    else
        json_object_set_null_member (record, name);
}

static GType
type_of (JsonNode *node)
{
    return node && JSON_NODE_HOLDS_VALUE (node) ? json_node_get_value_type (node) : G_TYPE_NONE;
}

double
record_get_number (JsonObject *record, const char *name)
{
    JsonNode *node = json_object_get_member (record, name);
    return type_of (node) == G_TYPE_NONE ? NAN : json_node_get_double (node);
}

const char *
record_get_text (JsonObject *record, const char *name)
{
    JsonNode *node = json_object_get_member (record, name);
    return type_of (node) == G_TYPE_STRING ? json_node_get_string (node) : NULL;
}

JsonObject *
record_add_child (JsonObject *record, const char *name)
{
    if (!json_object_has_member (record, name))
        json_object_set_array_member (record, name, json_array_new ());
    JsonObject *child = json_object_new ();
    json_array_add_object_element (json_object_get_array_member (record, name), child);
    return child;
}

JsonObject *
record_get_child (JsonObject *record, const char *name, guint index)
{
    JsonNode *node = json_object_get_member (record, name);
    JsonArray *list = node && JSON_NODE_HOLDS_ARRAY (node) ? json_node_get_array (node) : NULL;
    return list && index < json_array_get_length (list)
               ? json_array_get_object_element (list, index)
               : NULL;
}

void
record_copy_members (JsonObject *record, JsonObject *source)
{
    g_autoptr (GList) names = json_object_get_members (source);
    for (GList *name = names; name; name = name->next)
        json_object_set_member (record, name->data, json_object_dup_member (source, name->data));
}

static void
append_double (GString *text, double value)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    for (int precision = 15; precision <= 17; precision++) {
        g_snprintf (digits, sizeof digits, "%.*g", precision, value);
        if (g_ascii_strtod (digits, NULL) == value)
            break;
    }
    g_string_append (text, digits);
}

/* Appends a number or a truth value, or else @otherwise. */
static void
append_plain (GString *text, JsonNode *node, const char *otherwise)
{
    GType type = type_of (node);
    if (type == G_TYPE_BOOLEAN)
        g_string_append (text, json_node_get_boolean (node) ? "true" : "false");
    else if (type == G_TYPE_INT64)
        g_string_append_printf (text, "%" G_GINT64_FORMAT, json_node_get_int (node));
    else if (type == G_TYPE_DOUBLE && isfinite (json_node_get_double (node)))
        append_double (text, json_node_get_double (node));
    else
        g_string_append (text, otherwise);
}

static void
append_json_string (GString *text, const char *string)
{
    g_autofree char *valid = g_utf8_make_valid (string, -1);
    g_string_append_c (text, '"');
    for (const char *p = valid; *p; p = g_utf8_next_char (p)) {
        gunichar character = g_utf8_get_char (p);
        if (character == '"' || character == '\\')
            g_string_append_printf (text, "\\%c", *p);
        else if (character == '\n')
            g_string_append (text, "\\n");
        else if (is_control_character (character))
            g_string_append_printf (text, "\\u%04x", character);
        else
            g_string_append_unichar (text, character);
    }
    g_string_append_c (text, '"');
}

static void append_json_object (GString *text, JsonObject *object);

static void
append_json_value (GString *text, JsonNode *node)
{
    if (type_of (node) == G_TYPE_STRING) {
        append_json_string (text, json_node_get_string (node));
    } else if (JSON_NODE_HOLDS_OBJECT (node)) {
        append_json_object (text, json_node_get_object (node));
    } else if (JSON_NODE_HOLDS_ARRAY (node)) {
        g_autoptr (GList) elements = json_array_get_elements (json_node_get_array (node));
        g_string_append_c (text, '[');
        for (GList *element = elements; element; element = element->next) {
            g_string_append (text, element->prev ? "," : "");
            append_json_value (text, element->data);
        }
        g_string_append_c (text, ']');
    } else {
        append_plain (text, node, "null");
    }
}

static void
append_json_object (GString *text, JsonObject *object)
{
    g_autoptr (GList) names = json_object_get_members (object);
    g_string_append_c (text, '{');
    for (GList *name = names; name; name = name->next) {
        g_string_append (text, name->prev ? "," : "");
        append_json_string (text, name->data);
        g_string_append_c (text, ':');
        append_json_value (text, json_object_get_member (object, name->data));
    }
    g_string_append_c (text, '}');
}

void
record_append_json (GString *text, JsonObject *record)
{
    append_json_object (text, record);
    g_string_append_c (text, '\n');
}

static void
append_csv_string (GString *text, const char *string)
{
    char first = string[strspn (string, " ")];
    gboolean is_formula = first && strchr ("=+-@\t\r\n", first);
    g_autofree char *cell = g_strconcat (is_formula ? "'" : "", string, NULL);
    gsize length = strlen (cell);
    if (!strpbrk (cell, ",;\"\t\r\n ")) {
        g_string_append (text, cell);
        return;
    }
    gsize start = text->len;
    g_string_set_size (text, start + csv_write (NULL, 0, cell, length));
    csv_write (text->str + start, text->len - start, cell, length);
}

void
record_append_csv (GString *text, JsonObject *record, const char *const *columns)
{
    for (; *columns; columns++) {
        const char *string = record ? record_get_text (record, *columns) : *columns;
        if (string)
            append_csv_string (text, string);
        else if (record)
            append_plain (text, json_object_get_member (record, *columns), "");
        g_string_append_c (text, columns[1] ? ',' : '\n');
    }
}

void
record_set_error (JsonObject *record, const GError *error)
{
    /* A file's name need not be UTF-8, and must still be told from others. */
    g_autofree char *text = escape_controls (error->message, strlen (error->message), TRUE);
    record_set_text (record, "error", text);
    json_object_set_int_member (record, "status", status_of_error (error));
}

Status
record_report_error (JsonObject *record)
{
    const char *message = record_get_text (record, "error");
    if (!message)
        return STATUS_DONE;
    note ("%s", message);
    return (Status) json_object_get_int_member (record, "status");
}

void
record_print (JsonObject *record)
{
    g_autoptr (GString) line = g_string_new (NULL);
    record_append_json (line, record);
    print_bytes (line->str, line->len);
}

JsonObject *
record_parse (const char *line)
{
    g_autoptr (JsonNode) node = json_from_string (line, NULL);
    return node && JSON_NODE_HOLDS_OBJECT (node) ? json_node_dup_object (node) : NULL;
}
