#include "embed/order.h"

#include "collection.h"
#include "kit/console.h"
#include "kit/hex.h"
#include "kit/input.h"
#include "picture.h"

#include <string.h>

static void
order_clear (gpointer data)
{
    Order *order = data;
    g_free (order->input);
    g_free (order->output);
    g_free (order->message_path);
    g_bytes_unref (order->message);
}

GArray *
orders_new (void)
{
    GArray *orders = g_array_new (FALSE, FALSE, sizeof (Order));
    g_array_set_clear_func (orders, order_clear);
    return orders;
}

Order *
orders_add (GArray *orders, const char *input, const char *output, GBytes *message, DpFormat format)
{
    Order order = {g_strdup (input), g_strdup (output), NULL, g_bytes_ref (message), format};
    g_array_append_val (orders, order);
    return &g_array_index (orders, Order, orders->len - 1);
}

GArray *
orders_for_folder (const char *const *operands, guint n_operands, const char *folder,
                   GBytes *message, DpFormat format, GError **error)
{
    if (g_strv_contains (operands, "-")) {
        fail (error, "\"-\" stands for one picture, and cannot be used with a folder or a list");
        return NULL;
    }
    if (g_file_test (folder, G_FILE_TEST_EXISTS) && !is_folder (folder)) {
        fail (error, "%s: for several pictures, the last argument must be a folder", folder);
        return NULL;
    }
    g_autoptr (Collection) pictures = collection_new (operands, n_operands, folder, FALSE, error);
    if (!pictures)
        return NULL;
    GArray *orders = orders_new ();
    for (guint i = 0; i < pictures->size; i++) {
        g_autofree char *name = picture_rename (pictures->names[i], format);
        g_autofree char *output = g_build_filename (folder, name, NULL);
        orders_add (orders, pictures->paths[i], output, message, format);
    }
    return orders;
}

static gboolean
check_not_written (GHashTable *by_output, const char *path, GError **error)
{
    g_autofree char *place = path ? resolve_path (path) : NULL;
    const Order *writer = place ? g_hash_table_lookup (by_output, place) : NULL;
    return !writer || fail (error, "%s: this is also an input, and would be lost. Write elsewhere.",
                            writer->output);
}

gboolean
orders_check (const GArray *orders, GError **error)
{
    g_autoptr (GHashTable) by_output =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < orders->len; i++) {
        Order *order = &g_array_index (orders, Order, i);
        char *output = resolve_path (order->output);
        const Order *other = g_hash_table_lookup (by_output, output);
        g_hash_table_insert (by_output, output, order);
        if (other)
            return fail (error, "%s: both %s and %s would be written here. Rename one.",
                         order->output, other->input, order->input);
    }
    for (guint i = 0; i < orders->len; i++) {
        const Order *order = &g_array_index (orders, Order, i);
        if (!check_not_written (by_output, order->input, error) ||
            !check_not_written (by_output, order->message_path, error))
            return FALSE;
    }
    return TRUE;
}

GBytes *
message_new (const char *text, const char *path, const char *hex, GError **error)
{
    if (text)
        return g_bytes_new (text, strlen (text));
    if (path)
        return input_read (path, DP_MAX_MESSAGE_BYTES, "a message", error);
    GBytes *message = hex_decode (hex);
    if (!message)
        fail (error, "\"%s\" is not hexadecimal: each byte takes two of 0-9 and a-f", hex);
    return message;
}
