/* Edits XMP packets as text, so that all else in them stays byte for byte. */
#pragma once

#include <glib.h>

/* Returns @xmp without the properties that point to a gain map or a video after the picture. */
GBytes *dp_xmp_drop_attachments (GBytes *xmp);

/* A JPEG's XMP may go on in an extension, which the main packet names by a digest. */
#define DP_XMP_DIGEST_BYTES 32

/* Returns one packet with the properties of both, or NULL if either is not XMP. */
GBytes *dp_xmp_merge (GBytes *xmp, GBytes *extension);
/* Returns a main packet that only names an extension. */
GBytes *dp_xmp_new_pointer (const char *digest);
