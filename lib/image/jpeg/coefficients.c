/* libjpeg reaches whole-picture arrays through two methods of its memory manager. They are
 * replaced here, so that it works on a DpComponent's blocks and no second copy is held. */
#include "image/jpeg/coefficients.h"

#include "base/memory.h"
#include "image/jpeg/codec.h"
#include "image/jpeg/jpeg.h"

#include <jerror.h>
#include <string.h>

/* Progressive decoding looks at up to five rows of MCUs at once. */
#define MAX_ROWS_AT_ONCE (5 * MAX_SAMP_FACTOR)

typedef struct {
    DpCoefficients *coefficients;
    const DpImage *like;
    gsize n_blocks; /* how many blocks are wanted, or 0 for all */
    int n_mcu_rows; /* how many rows of MCUs hold them, or 0 for all */
    JBLOCKROW rows[DP_MAX_COMPONENTS][MAX_ROWS_AT_ONCE];
} Transfer;

gboolean
dp_component_allocate (DpComponent *component)
{
    gsize n_blocks = (gsize) component->blocks_wide * component->blocks_high;

    component->blocks =
        dp_memory_advise (g_try_new0 (DpBlock, n_blocks), n_blocks * sizeof (DpBlock));
    return component->blocks != NULL;
}

static jvirt_barray_ptr
request_blocks (j_common_ptr codec, int pool G_GNUC_UNUSED, boolean zeroed G_GNUC_UNUSED,
                JDIMENSION blocks_wide, JDIMENSION blocks_high, JDIMENSION n_rows G_GNUC_UNUSED)
{
    const Transfer *transfer = codec->client_data;
    DpCoefficients *coefficients = transfer->coefficients;
    DpComponent *component = &coefficients->components[coefficients->n_components++];

    if (transfer->n_mcu_rows)
        blocks_high = (transfer->n_mcu_rows + 1) * MAX_SAMP_FACTOR;
    component->blocks_wide = (int) blocks_wide;
    component->blocks_high = (int) blocks_high;
    if (!dp_component_allocate (component))
        ERREXIT1 (codec, JERR_OUT_OF_MEMORY, 0);
    return (jvirt_barray_ptr) component;
}

static gboolean
ends_scan (int marker)
{
    return marker != 0 && marker != 0xFF && (marker & ~7) != JPEG_RST0;
}

/* Skips to the next marker. libjpeg would do this too, but only a byte at a time. */
static void
skip_rest_of_scan (j_decompress_ptr decoder)
{
    struct jpeg_source_mgr *source = decoder->src;
    const guint8 *at = source->next_input_byte, *end = at + source->bytes_in_buffer;

    if (ends_scan (decoder->unread_marker))
        return;
    while (end - at > 1 && (at = memchr (at, 0xFF, end - at - 1))) {
        if (ends_scan (at[1])) {
            source->next_input_byte = at;
            source->bytes_in_buffer = end - at;
            return;
        }
        at++;
    }
}

/* Ends each scan one row of MCUs after the wanted ones. That last row is given no data. */
static void
limit_rows (j_decompress_ptr decoder, Transfer *transfer)
{
    const jpeg_component_info *first = decoder->comp_info;
    gsize per_row = (gsize) first->width_in_blocks * first->v_samp_factor;
    gsize n_rows = (transfer->n_blocks + per_row - 1) / per_row;

    if (n_rows && n_rows + 1 < decoder->total_iMCU_rows) {
        transfer->n_mcu_rows = (int) n_rows;
        decoder->total_iMCU_rows = n_rows + 1;
    }
}

static JBLOCKARRAY
access_blocks (j_common_ptr codec, jvirt_barray_ptr array, JDIMENSION first_row, JDIMENSION n_rows,
               boolean writable G_GNUC_UNUSED)
{
    Transfer *transfer = codec->client_data;
    const DpComponent *component = (const DpComponent *) array;
    JBLOCKROW *rows = transfer->rows[component - transfer->coefficients->components];

    if (n_rows > MAX_ROWS_AT_ONCE || first_row + n_rows > (JDIMENSION) component->blocks_high)
        ERREXIT (codec, JERR_BAD_VIRTUAL_ACCESS);
    if (transfer->n_mcu_rows && (int) first_row >= transfer->n_mcu_rows * (int) n_rows)
        skip_rest_of_scan ((j_decompress_ptr) codec);
    for (JDIMENSION i = 0; i < n_rows; i++)
        rows[i] = component->blocks + (gsize) (first_row + i) * component->blocks_wide;
    return rows;
}

static void
read_blocks (j_decompress_ptr decoder, gpointer data, GError **error)
{
    DpCoefficients *coefficients = ((Transfer *) data)->coefficients;

    decoder->client_data = data;
    decoder->mem->request_virt_barray = request_blocks;
    decoder->mem->access_virt_barray = access_blocks;
    limit_rows (decoder, data);
    jpeg_read_coefficients (decoder);

    coefficients->space = decoder->jpeg_color_space == JCS_RGB    ? DP_SPACE_RGB
                          : decoder->jpeg_color_space == JCS_CMYK ? DP_SPACE_CMYK
                          : decoder->jpeg_color_space == JCS_YCCK ? DP_SPACE_YCCK
                                                                  : DP_SPACE_LUMA;
    coefficients->progressive = decoder->progressive_mode;
    coefficients->arithmetic = decoder->arith_code;
    coefficients->restart_interval = decoder->restart_interval;
    for (int c = 0; c < coefficients->n_components; c++) {
        const jpeg_component_info *info = &decoder->comp_info[c];
        DpComponent *component = &coefficients->components[c];

        if (!info->quant_table) {
            dp_report_damage ("JPEG", "a component has no scan", FALSE, NULL, error);
            return;
        }
        component->id = info->component_id;
        component->h_sampling = info->h_samp_factor;
        component->v_sampling = info->v_samp_factor;
        component->width = (int) info->downsampled_width;
        component->height = (int) info->downsampled_height;
        for (int k = 0; k < DP_BLOCK_AREA; k++)
            component->steps[k] = MAX (info->quant_table->quantval[k], 1);
    }
}

DpCoefficients *
dp_coefficients_read (const DpImage *jpeg, gsize n_blocks, GError **error)
{
    g_autoptr (DpCoefficients) coefficients = g_new0 (DpCoefficients, 1);
    g_autofree char *known_damage = NULL;
    Transfer transfer = {.coefficients = coefficients, .n_blocks = n_blocks};
    DpComponent *first = coefficients->components;

    if (!dp_jpeg_run_decoder (jpeg->jpeg, read_blocks, &transfer, &known_damage, error))
        return NULL;
    if (transfer.n_mcu_rows)
        first->height = transfer.n_mcu_rows * first->v_sampling * DP_BLOCK_SIDE;
    return g_steal_pointer (&coefficients);
}

void
dp_coefficients_free (DpCoefficients *coefficients)
{
    for (int c = 0; coefficients && c < coefficients->n_components; c++)
        g_free (coefficients->components[c].blocks);
    g_free (coefficients);
}

/* Returns the slot of a table with these steps: an earlier component's, or the next free one. */
static int
place_table (j_compress_ptr encoder, const guint16 *steps, int *n_tables)
{
    JQUANT_TBL **tables = encoder->quant_tbl_ptrs;
    int slot = 0;

    while (slot < *n_tables && memcmp (tables[slot]->quantval, steps, sizeof (DpBlock)) != 0)
        slot++;
    if (slot == *n_tables) {
        tables[slot] = jpeg_alloc_quant_table ((j_common_ptr) encoder);
        memcpy (tables[slot]->quantval, steps, sizeof (DpBlock));
        ++*n_tables;
    }
    return slot;
}

/* A scan of several components may have only ten blocks in an MCU. Where they have more between
 * them, each gets scans of its own. */
static void
separate_scans (j_compress_ptr encoder)
{
    static const jpeg_scan_info sequential = {.comps_in_scan = 2, .Se = DP_BLOCK_AREA - 1};
    const jpeg_scan_info *scans = encoder->scan_info ? encoder->scan_info : &sequential;
    int n_scans = encoder->scan_info ? encoder->num_scans : 1, n_blocks = 0, count = 0;

    for (int c = 0; c < encoder->num_components; c++)
        n_blocks += encoder->comp_info[c].h_samp_factor * encoder->comp_info[c].v_samp_factor;
    if (n_blocks <= C_MAX_BLOCKS_IN_MCU || encoder->num_components == 1)
        return;
    jpeg_scan_info *separate = encoder->mem->alloc_small (
        (j_common_ptr) encoder, JPOOL_IMAGE, sizeof *scans * n_scans * DP_MAX_COMPONENTS);
    for (int i = 0; i < n_scans; i++) {
        gboolean is_shared = scans[i].comps_in_scan > 1;
        for (int c = 0; c < (is_shared ? encoder->num_components : 1); c++, count++) {
            separate[count] = scans[i];
            separate[count].comps_in_scan = 1;
            separate[count].component_index[0] = is_shared ? c : scans[i].component_index[0];
        }
    }
    encoder->scan_info = separate;
    encoder->num_scans = count;
}

static void
write_blocks (j_compress_ptr encoder, gconstpointer data)
{
    static const J_COLOR_SPACE spaces[] = {JCS_YCbCr, JCS_RGB, JCS_CMYK, JCS_YCCK};
    Transfer transfer = *(const Transfer *) data;
    DpCoefficients *coefficients = transfer.coefficients;
    jvirt_barray_ptr arrays[DP_MAX_COMPONENTS];
    int n_tables = 0;

    encoder->image_width = transfer.like->width;
    encoder->image_height = transfer.like->height;
    encoder->input_components = coefficients->n_components;
    encoder->in_color_space =
        coefficients->n_components == 1 ? JCS_GRAYSCALE : spaces[coefficients->space];
    jpeg_set_defaults (encoder);
#if JPEG_LIB_VERSION >= 70
    /* These APIs can scale while they encode, and work out the scaled size only from pixels. */
    encoder->jpeg_width = encoder->image_width;
    encoder->jpeg_height = encoder->image_height;
    encoder->min_DCT_h_scaled_size = encoder->min_DCT_v_scaled_size = DCTSIZE;
#endif
    jpeg_set_colorspace (encoder, encoder->in_color_space);
    for (int c = 0; c < coefficients->n_components; c++) {
        DpComponent *component = &coefficients->components[c];
        jpeg_component_info *info = &encoder->comp_info[c];

        info->component_id = component->id;
        info->h_samp_factor = component->h_sampling;
        info->v_samp_factor = component->v_sampling;
        info->quant_tbl_no = place_table (encoder, component->steps, &n_tables);
        arrays[c] = (jvirt_barray_ptr) component;
    }
    encoder->arith_code = coefficients->arithmetic;
    encoder->optimize_coding = !coefficients->arithmetic;
    encoder->restart_interval = coefficients->restart_interval;
    if (coefficients->progressive)
        jpeg_simple_progression (encoder);
    separate_scans (encoder);

    encoder->client_data = &transfer;
    encoder->mem->access_virt_barray = access_blocks;
    jpeg_write_coefficients (encoder, arrays);
    jpeg_finish_compress (encoder);
}

DpImage *
dp_coefficients_write (const DpCoefficients *coefficients, const DpImage *like, GError **error)
{
    Transfer transfer = {.coefficients = (DpCoefficients *) coefficients, .like = like};
    g_autoptr (GBytes) file = dp_jpeg_run_encoder (write_blocks, &transfer, error);

    return file ? dp_jpeg_image_new (file, like->metadata, error) : NULL;
}
