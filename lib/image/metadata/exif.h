/* Reads and edits EXIF data. Wherever that is an argument, it may be NULL. */
#pragma once

#include "image/metadata/ifd.h"

/* Returns EXIF data without the prefix of JPEG's segment, which some writers leave on. */
GBytes *dp_exif_new (const void *data, gsize size);
/* Returns the EXIF data in a box that starts with its offset, or NULL if there is none. */
GBytes *dp_exif_new_from_box (const guint8 *data, gsize size);
/* Tells whether the first directory, or one of EXIF's below it, reaches past the end. */
gboolean dp_exif_is_cut (const DpTiff *tiff);

/* Returns 1, for upright, to 8. */
int dp_exif_get_orientation (GBytes *exif);
/* Returns the print resolution as DP_KIND_DENSITY, or NULL. */
GBytes *dp_exif_get_density (GBytes *exif);
gboolean dp_exif_has_thumbnail (GBytes *exif);
/* Finds the maker note, whose value is borrowed from the data of @tiff. */
gboolean dp_exif_find_maker_note (const DpTiff *tiff, DpField *note);

/* These leave every value where it is, because maker notes hold offsets. The result is NULL if
 * @exif is and nothing had to be said. A resolution that is there already stays. */
GBytes *dp_exif_set_orientation (GBytes *exif, int orientation);
GBytes *dp_exif_add_density (GBytes *exif, GBytes *density);

/* Tells whether to copy @field. @parent is the tag that points to its directory, or 0. */
typedef gboolean (*DpFieldFilter) (guint parent, const DpField *field);

/* Makes EXIF data of the first directory of @tiff and those below it, or NULL if no field is
 * wanted. Sets @moved_note, unless it is NULL, if a maker note could not keep its offset. Fields
 * are left out once the copy is past the limit on metadata. */
GBytes *dp_exif_copy (const DpTiff *tiff, DpFieldFilter is_wanted, gboolean *moved_note);
/* Keeps what it takes to show and print the picture: orientation, colour space and resolution. */
GBytes *dp_exif_strip (GBytes *exif);
/* Drops the thumbnail, the maker note and other long values. */
GBytes *dp_exif_shorten (GBytes *exif);
