/* The functions of libheif, which is loaded on first use. */
#pragma once

#include "image/heif/heif.h"

#include <libheif/heif.h>

/* clang-format off */
#define DP_HEIF_FUNCTIONS(F, to) \
    F (to, heif_context_add_XMP_metadata) \
    F (to, heif_context_add_exif_metadata) \
    F (to, heif_context_add_generic_metadata) \
    F (to, heif_context_alloc) \
    F (to, heif_context_encode_image) \
    F (to, heif_context_free) \
    F (to, heif_context_get_encoder_for_format) \
    F (to, heif_context_get_number_of_top_level_images) \
    F (to, heif_context_get_primary_image_handle) \
    F (to, heif_context_read_from_memory_without_copy) \
    F (to, heif_context_set_max_decoding_threads) \
    F (to, heif_context_set_maximum_image_size_limit) \
    F (to, heif_context_write) \
    F (to, heif_decode_image) \
    F (to, heif_encoder_release) \
    F (to, heif_encoder_set_lossless) \
    F (to, heif_encoder_set_lossy_quality) \
    F (to, heif_encoder_set_parameter) \
    F (to, heif_encoding_options_alloc) \
    F (to, heif_encoding_options_free) \
    F (to, heif_get_version) \
    F (to, heif_get_version_number_minor) \
    F (to, heif_have_decoder_for_format) \
    F (to, heif_have_encoder_for_format) \
    F (to, heif_image_add_plane) \
    F (to, heif_image_create) \
    F (to, heif_image_get_bits_per_pixel_range) \
    F (to, heif_image_get_content_light_level) \
    F (to, heif_image_get_height) \
    F (to, heif_image_get_mastering_display_colour_volume) \
    F (to, heif_image_get_nclx_color_profile) \
    F (to, heif_image_get_pixel_aspect_ratio) \
    F (to, heif_image_get_plane) \
    F (to, heif_image_get_width) \
    F (to, heif_image_handle_get_list_of_metadata_block_IDs) \
    F (to, heif_image_handle_get_metadata) \
    F (to, heif_image_handle_get_metadata_content_type) \
    F (to, heif_image_handle_get_metadata_size) \
    F (to, heif_image_handle_get_metadata_type) \
    F (to, heif_image_handle_get_nclx_color_profile) \
    F (to, heif_image_handle_get_number_of_metadata_blocks) \
    F (to, heif_image_handle_get_number_of_thumbnails) \
    F (to, heif_image_handle_get_raw_color_profile) \
    F (to, heif_image_handle_get_raw_color_profile_size) \
    F (to, heif_image_handle_is_premultiplied_alpha) \
    F (to, heif_image_handle_release) \
    F (to, heif_image_has_channel) \
    F (to, heif_image_has_content_light_level) \
    F (to, heif_image_has_mastering_display_colour_volume) \
    F (to, heif_image_release) \
    F (to, heif_image_set_content_light_level) \
    F (to, heif_image_set_mastering_display_colour_volume) \
    F (to, heif_image_set_nclx_color_profile) \
    F (to, heif_image_set_pixel_aspect_ratio) \
    F (to, heif_image_set_raw_color_profile) \
    F (to, heif_init) \
    F (to, heif_nclx_color_profile_alloc) \
    F (to, heif_nclx_color_profile_free)
/* clang-format on */

typedef struct {
    DP_HEIF_FUNCTIONS (DP_DECLARE_POINTER, )
} DpHeifFunctions;

extern DpHeifFunctions dp_heif;

/* This is the content of a DP_RECORD_HEADER. */
typedef struct {
    gboolean has_light_level, has_display;
    struct heif_content_light_level light_level;
    struct heif_mastering_display_colour_volume display;
    guint32 aspect[2];
} DpHeifHeader;

/* Sets an error that names the codec, if libheif was built or installed without it. */
gboolean dp_heif_check_codec (DpFormat format, gboolean for_writing, GError **error);
