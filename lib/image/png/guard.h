/* libpng leaves by longjmp, so whatever must be freed is held by the caller of the function that
 * calls setjmp. Its error pointer is a buffer for the cause. */
#pragma once

#include <glib.h>
#include <png.h>

#define DP_PNG_CAUSE_BYTES 200

static inline void
dp_png_on_error (png_structp png, png_const_charp message)
{
    g_strlcpy (png_get_error_ptr (png), message, DP_PNG_CAUSE_BYTES);
    png_longjmp (png, 1);
}

static inline void
dp_png_on_warning (png_structp png G_GNUC_UNUSED, png_const_charp message G_GNUC_UNUSED)
{
}
