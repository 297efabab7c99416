#include "embed/request.h"

#include "attack/chain.h"
#include "base/error.h"

#include <math.h>

gboolean
dp_request_init (DpRequest *request, const DpCanvas *canvas, const DpEmbedOptions *options,
                 DpProgress *progress, GError **error)
{
    double most_mse = dp_canvas_most_mse (canvas, options);
    *request = (DpRequest){canvas,
                           options,
                           progress,
                           most_mse,
                           most_mse - canvas->spent_mse,
                           !options->survive || dp_list_covers (options->survive, "web")};
    if (request->spare_mse > 0)
        return TRUE;

    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd (number, sizeof number, "%.1f",
                     10 * log10 (255 * 255 * canvas->visible_share / canvas->spent_mse));
    gboolean converted = canvas->loss_mse > 0 || dp_image_get_format (canvas->image) !=
                                                     dp_image_get_format (canvas->original);
    g_set_error (error, DP_ERROR, DP_ERROR_NO_ROOM, "no message fits, as %s alone leaves %s dB.",
                 converted ? "the change of format" : "erasing the earlier mark", number);
    guint remedies = converted ? DP_REMEDY_HIGHER_QUALITY | DP_REMEDY_LOSSLESS_FORMAT
                               : DP_REMEDY_UNMARKED_PICTURE;
    dp_error_detail (error, (DpErrorDetails){.remedies = remedies | DP_REMEDY_LOWER_PSNR});
    return FALSE;
}
