/* A memo keeps results by name, so that each is worked out once. Threads may share it. */
#pragma once

#include <glib.h>

typedef struct DpMemo DpMemo;

typedef struct {
    gpointer (*make) (gconstpointer data, GError **error);
    GDestroyNotify free;
} DpMemoType;

DpMemo *dp_memo_new (void);
/* Frees the results too, the latest first, so a result may borrow from those that it asked for. */
void dp_memo_free (DpMemo *memo);

/* Gives the result whose name @format prints. The first caller makes it from @data, while others
 * wait. The name must hold all that the result depends on. NULL is not kept: the next caller tries
 * again. */
gconstpointer dp_memo_get (DpMemo *memo, const DpMemoType *type, gconstpointer data, GError **error,
                           const char *format, ...) G_GNUC_PRINTF (5, 6);
/* Frees one result, if there is one. Nobody may be using the memo or that result. */
void dp_memo_forget (DpMemo *memo, const char *name);
