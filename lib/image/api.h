/* Part of dirtypaper.h: pictures and attacks. */

typedef enum {
    DP_FORMAT_SAME = 0, /* as the picture came; PNG for one that came as WebP or as pixels */
    DP_FORMAT_PNG = 1,
    DP_FORMAT_JPEG = 2,
    DP_FORMAT_WEBP = 3, /* read only */
} DpFormat;

DP_API DpLoadOptions *dp_load_options_new (void);
DP_API void dp_load_options_free (DpLoadOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpLoadOptions, dp_load_options_free)

/* A larger picture is refused before any memory is taken for it. The default is 256 million. */
DP_API void dp_load_options_set_max_pixels (DpLoadOptions *options, guint64 max_pixels);
/* Takes what is readable of a truncated or corrupt file, and leaves a warning on the picture. */
DP_API void dp_load_options_set_salvage (DpLoadOptions *options, gboolean salvage);

/* Decodes a PNG, JPEG or WebP file, told by its content. Errors do not name the file. */
DP_API DpImage *dp_image_new_from_data (const void *data, gsize size, const DpLoadOptions *options,
                                        GError **error);
DP_API DpImage *dp_image_new_from_file (const char *path, const DpLoadOptions *options,
                                        GError **error);
/* Copies 8-bit pixels of 1 to 4 channels: grey, grey and alpha, RGB, RGBA. */
DP_API DpImage *dp_image_new_from_pixels (const guint8 *pixels, guint width, guint height,
                                          guint n_channels, gsize stride, GError **error);
DP_API void dp_image_free (DpImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpImage, dp_image_free)

DP_API guint dp_image_get_width (const DpImage *image);
DP_API guint dp_image_get_height (const DpImage *image);
DP_API DpFormat dp_image_get_format (const DpImage *image);
/* What was wrong with a salvaged file, or NULL. */
DP_API const char *dp_image_get_warning (const DpImage *image);
/* The picture as packed 8-bit pixels of 1 to 4 channels; flattened onto white if alpha goes. */
DP_API GBytes *dp_image_to_pixels (const DpImage *image, guint n_channels, GError **error);
/* A file of the picture and its metadata. @quality, or 0, applies if it becomes a JPEG. */
DP_API GBytes *dp_image_encode (const DpImage *image, DpFormat format, int quality, GError **error);

/* PSNR and mean SSIM of BT.601 luma. Equal pictures give an infinite PSNR. Either may be NULL. */
DP_API gboolean dp_image_compare (const DpImage *original, const DpImage *changed, double *psnr_db,
                                  double *ssim, GError **error);
/* A grey picture of the change in luma, amplified about mid-grey until it is plain to see. */
DP_API DpImage *dp_image_new_difference (const DpImage *original, const DpImage *changed,
                                         GError **error);

/* ---- Attacks ---- */

/* The chains of an attack list, with presets expanded. Free the result with g_strfreev. */
DP_API char **dp_attack_expand (const char *list, GError **error);
/* Puts @image through one chain, such as "resize:0.5+jpeg:75". The result has no metadata. After
 * a final jpeg step it is that JPEG, so encoding it as one loses nothing more. */
DP_API DpImage *dp_attack (const DpImage *image, const char *chain, guint64 seed, GError **error);
