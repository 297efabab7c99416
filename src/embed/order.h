/* An order is one file for embed to write. */
#pragma once

#include <dirtypaper.h>

typedef struct {
    char *input, *output;
    char *message_path; /* or NULL */
    GBytes *message;
    DpFormat format;
} Order;

/* Returns an empty GArray of Order. */
GArray *orders_new (void);
Order *orders_add (GArray *orders, const char *input, const char *output, GBytes *message,
                   DpFormat format);

/* Makes orders for the pictures of @operands, each to its own name in @folder. */
GArray *orders_for_folder (const char *const *operands, guint n_operands, const char *folder,
                           GBytes *message, DpFormat format, GError **error);
/* Fails if two orders have one output, or an output is any order's input. */
gboolean orders_check (const GArray *orders, GError **error);

/* Returns the message that exactly one of @text, @path and @hex gives. */
GBytes *message_new (const char *text, const char *path, const char *hex, GError **error);
