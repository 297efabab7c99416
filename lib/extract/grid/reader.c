#include "extract/grid/reader.h"

#include "extract/grid/sync.h"
#include "mark/envelope.h"
#include "mark/grid/body.h"

#include <math.h>

/* Past this many pixels a mark is likelier to be scaled, and that search needs less memory. */
#define LARGE_AREA 2e6
/* A fainter header is too often chance for its body to be worth list decoding. */
#define LEAST_LIST_COHERENCE ((DP_LEAST_COHERENCE + DP_SURE_COHERENCE) / 2)

/* The shapes that a scaled mark may have had, against the picture's: stretched up to twofold. */
static const int aspect_shifts[] = {0, 1, -1, 2, -2};

typedef struct {
    const DpProjection *projection; /* the header's */
    DpView view;
    DpSync sync;
} Candidate;

static void
add_correction (GString *text, const char *words, double value)
{
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf (text, "%s%s", text->len ? ", " : "", words);
    if (!isnan (value))
        g_string_append (text, g_ascii_formatd (number, sizeof number, "%.2f", value));
}

static char *
describe_correction (DpOrientation orientation, const DpEqualizer *equalizer, double written_step)
{
    static const char *const turns[DP_N_ORIENTATIONS] = {
        NULL,
        "mirrored",
        "mirrored, turned by 180 degrees",
        "turned by 180 degrees",
        "mirrored, turned by 270 degrees",
        "turned by 90 degrees",
        "turned by 270 degrees",
        "mirrored, turned by 90 degrees",
    };
    const double *w = equalizer->weights;
    double gain = 1 / (w[DP_TERM_GAIN] * written_step);
    double edge = w[DP_TERM_GAIN] / (w[DP_TERM_GAIN] + w[DP_TERM_ROLL_OFF] + w[DP_TERM_CURVE]);

    GString *text = g_string_new (NULL);
    if (orientation)
        add_correction (text, turns[orientation], NAN);
    if (fabs (gain - 1) > 0.025)
        add_correction (text, "gain ", gain);
    /* A slight one is often chance. */
    if (fabs (edge - 1) > 0.1)
        add_correction (text, "roll-off to ", edge);
    return g_string_free (text, text->len == 0);
}

/* The header's noise, which includes its own self-noise, bounds the channel's. */
static double
estimate_noise (const DpCodeInfo *info, double coherence, double unit)
{
    double alpha = dp_code_alpha (info), header = -log (coherence) / (2 * G_PI * G_PI);
    double noise = pow (1 - alpha, 2) * info->mse + MAX (header, 0) / (unit * unit);
    double most = (1 - alpha) * info->mse;
    return CLAMP (noise, most / 2, most);
}

/* A reader must take the sender's alpha to be the code's, which is too kind if it was more. */
static double
measure_margin_db (const DpCode *code, const guint8 *bits, const float *received)
{
    const DpCodeInfo *info = dp_code_info (code);
    g_autofree float *point = g_new (float, info->n);
    dp_code_quantize (code, bits, received, NULL, point);
    double error = 0, alpha = dp_code_alpha (info);
    for (gsize i = 0; i < info->n; i++)
        error += (received[i] - point[i]) * (received[i] - point[i]);
    return dp_margin_db (dp_code_tolerance (info, alpha),
                         error / (double) info->n - pow (1 - alpha, 2) * info->mse);
}

static gboolean
read_body (DpGridReader *reader, const Candidate *candidate, const DpHeader *header,
           const DpEqualizer *equalizer)
{
    DpSearch *search = reader->search;
    if (header->version != DP_MARK_VERSION || reader->n_decodings >= DP_GRID_MOST_DECODINGS)
        return FALSE;
    g_autoptr (DpBody) body = dp_body_new (header, candidate->projection, search->key);
    if (!body)
        return FALSE;
    reader->n_decodings++;

    const DpCodeInfo *info = dp_code_info (body->code);
    double unit = dp_body_unit (body, header);
    g_autofree float *received = g_new (float, info->n);
    g_autofree guint8 *bits = g_malloc (info->k);
    dp_equalizer_read (equalizer, body->projection, candidate->view, received);
    dp_body_to_code (body, received, unit, received);
    DpDecodeSettings settings = {.noise_variance =
                                     (float) estimate_noise (info, candidate->sync.coherence, unit),
                                 .n_threads = search->n_threads};
    dp_code_decode (body->code, received, &settings, bits, NULL);

    GBytes *message = dp_search_open (search, bits, body->envelope_size);
    if (!message && candidate->sync.coherence >= LEAST_LIST_COHERENCE)
        message = dp_search_open_list (search, body->code, received, &settings, bits,
                                       body->envelope_size);
    if (!message)
        return FALSE;
    const DpFrame *frame = &candidate->projection->frame;
    DpGridLocation where = {.frame = *frame,
                            .orientation = candidate->view.orientation,
                            .step = 1 / equalizer->weights[DP_TERM_GAIN]};
    search->finding = (DpFinding){
        .message = message,
        .version = header->version,
        .layout_name = frame->scaled ? "scaled" : "native",
        .scheme = dp_family_scheme (header->family),
        .correction = describe_correction (candidate->view.orientation, equalizer,
                                           dp_step_of_number (dp_body_get_step (body, bits))),
        .margin_db = measure_margin_db (body->code, bits, received),
        .location = g_memdup2 (&where, sizeof where)};
    return TRUE;
}

static gboolean
try_view (DpGridReader *reader, const DpProjection *projection, DpView view)
{
    Candidate candidate = {.projection = projection, .view = view};
    const DpSync *sync = &candidate.sync;
    if (!dp_sync_find (projection, view, &candidate.sync) ||
        sync->coherence < reader->least_coherence)
        return FALSE;

    gboolean sure = sync->coherence >= DP_SURE_COHERENCE;
    if (sure && sync->headers[0].version > DP_MARK_VERSION)
        reader->search->finding.version = sync->headers[0].version;
    return read_body (reader, &candidate, &sync->headers[0], &sync->equalizers[0]) ||
           read_body (reader, &candidate, &sync->headers[0], &sync->equalizers[1]) ||
           (!sure && read_body (reader, &candidate, &sync->headers[1], &sync->equalizers[0]));
}

gboolean
dp_grid_read_view (DpGridReader *reader, const DpFrame *frame, DpView view)
{
    g_autoptr (DpProjection) projection = dp_header_projection (frame, reader->search->key);
    return try_view (reader, projection, view);
}

/* Tries the four flips that go with @transpose. */
static gboolean
try_frame (DpGridReader *reader, DpFrame frame, const DpPlane *plane, guint transpose)
{
    if (dp_header_count_sites (&frame) == 0)
        return FALSE;
    g_autoptr (DpProjection) projection = dp_header_projection (&frame, reader->search->key);
    for (guint flips = 0; flips < DP_TRANSPOSE; flips++)
        if (try_view (reader, projection, (DpView){plane, transpose | flips}))
            return TRUE;
    return FALSE;
}

static gboolean
try_rings (DpGridReader *reader, const DpPlane *spectrum, int aspect, guint transpose)
{
    if (ABS (aspect) > DP_MAX_ASPECT)
        return FALSE;
    for (int ring = 0; ring < DP_N_RINGS; ring++) {
        DpFrame frame = dp_frame_scaled (ring, transpose ? -aspect : aspect);
        int columns, rows;
        dp_level_extent (aspect, dp_frame_header_band (&frame).high, &columns, &rows);
        if (columns > 1.2 * spectrum->width || rows > 1.2 * spectrum->height)
            break;
        if (try_frame (reader, frame, spectrum, transpose))
            return TRUE;
    }
    return FALSE;
}

gboolean
dp_grid_read_native (DpGridReader *reader, const DpPlane *luma)
{
    return try_frame (reader, dp_frame_native (luma->width, luma->height), luma, 0) ||
           try_frame (reader, dp_frame_native (luma->height, luma->width), luma, DP_TRANSPOSE);
}

gboolean
dp_grid_read_scaled (DpGridReader *reader, const DpPlane *spectrum, int aspect)
{
    return try_rings (reader, spectrum, aspect, 0) ||
           try_rings (reader, spectrum, aspect, DP_TRANSPOSE);
}

static gboolean
try_native (DpGridReader *reader)
{
    return dp_grid_read_native (reader, dp_planes_luma (reader->search->planes));
}

static gboolean
try_scaled (DpGridReader *reader, int own_aspect)
{
    const DpPlane *spectrum = dp_planes_spectrum (reader->search->planes);
    for (gsize i = 0; i < G_N_ELEMENTS (aspect_shifts); i++)
        if (dp_grid_read_scaled (reader, spectrum, own_aspect + aspect_shifts[i]))
            return TRUE;
    return FALSE;
}

gboolean
dp_grid_search (DpSearch *search)
{
    DpGridReader reader = {.search = search};
    const DpImage *image = dp_planes_image (search->planes);
    int width = (int) dp_image_get_width (image);
    int height = (int) dp_image_get_height (image), aspect = dp_aspect_of (width, height);
    if ((double) width * height > LARGE_AREA)
        return try_scaled (&reader, aspect) || try_native (&reader);
    return try_native (&reader) || try_scaled (&reader, aspect);
}
