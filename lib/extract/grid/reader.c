#include "extract/grid/reader.h"

#include "extract/grid/sync.h"
#include "mark/envelope.h"
#include "mark/grid/body.h"

#include <math.h>

/* Past this many pixels a mark is likelier to be scaled, and that search needs less memory. */
#define LARGE_AREA 2e6
/* A fainter header is too often chance to be worth list decoding, or a packed body. */
#define LEAST_SLOW_COHERENCE ((DP_LEAST_COHERENCE + DP_SURE_COHERENCE) / 2)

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
measure_margin_db (const DpBody *body, const guint8 *bits, const float *received)
{
    const DpCodeInfo *info = dp_code_info (body->code);
    g_autofree float *errors = g_new (float, info->n);
    dp_code_quantize (body->code, bits, received, NULL, errors);
    for (gsize i = 0; i < info->n; i++)
        errors[i] -= received[i];
    dp_body_whiten (body, errors);
    double error = dp_dot (errors, errors, info->n), alpha = dp_code_alpha (info);
    return dp_margin_db (dp_code_tolerance (info, alpha),
                         error / (double) info->n - pow (1 - alpha, 2) * info->mse);
}

/* A body, and what the picture has of it through one equalizer. */
typedef struct {
    const Candidate *candidate;
    const DpHeader *header;
    const DpBody *body;
    DpEqualizer equalizer;
    float *received;
    guint8 *bits;
} Decoding;

static void
receive (Decoding *decoding, const DpEqualizer *equalizer)
{
    const DpBody *body = decoding->body;
    decoding->equalizer = *equalizer;
    dp_equalizer_read (equalizer, body->projection, decoding->candidate->view, decoding->received);
    dp_body_to_code (body, decoding->received, dp_body_unit (body, decoding->header),
                     decoding->received);
}

static GBytes *
decode (const Decoding *decoding, DpSearch *search)
{
    const DpBody *body = decoding->body;
    double coherence = decoding->candidate->sync.coherence;
    double noise = estimate_noise (dp_code_info (body->code), coherence,
                                   dp_body_unit (body, decoding->header));
    DpDecodeSettings settings = {.noise_variance = (float) noise,
                                 .noise_factors = body->noise_factors,
                                 .n_threads = search->n_threads};
    dp_code_decode (body->code, decoding->received, &settings, decoding->bits, NULL);

    GBytes *message = dp_search_open (search, decoding->bits, body->envelope_size);
    if (!message && coherence >= LEAST_SLOW_COHERENCE)
        message = dp_search_open_list (search, body->code, decoding->received, &settings,
                                       decoding->bits, body->envelope_size);
    return message;
}

/* Describes the mark through the equalizer that read it. If one of the @n_untried has the step as
 * it was written, and leaves more margin, it takes that one. */
static DpFinding
describe (Decoding *decoding, const DpEqualizer *untried, gsize n_untried)
{
    const DpBody *body = decoding->body;
    const DpFrame *frame = &body->projection->frame;
    DpOrientation orientation = decoding->candidate->view.orientation;
    double written_step = dp_step_of_number (dp_body_get_step (body, decoding->bits));
    double margin_db = measure_margin_db (body, decoding->bits, decoding->received);
    DpEqualizer best = decoding->equalizer;

    for (gsize i = 0; i < n_untried; i++) {
        if (fabs (untried[i].weights[DP_TERM_GAIN] * written_step - 1) > 1e-9)
            continue;
        receive (decoding, &untried[i]);
        double exact_db = measure_margin_db (body, decoding->bits, decoding->received);
        best = exact_db > margin_db ? untried[i] : best;
        margin_db = MAX (margin_db, exact_db);
    }
    DpGridLocation where = {
        .frame = *frame, .orientation = orientation, .step = 1 / best.weights[DP_TERM_GAIN]};
    return (DpFinding){.version = decoding->header->version,
                       .layout_name = frame->scaled ? "scaled" : "native",
                       .scheme = dp_family_scheme (decoding->header->family),
                       .correction = describe_correction (orientation, &best, written_step),
                       .margin_db = margin_db,
                       .location = g_memdup2 (&where, sizeof where)};
}

/* Tries the @equalizers in turn. */
static gboolean
read_body (DpGridReader *reader, const Candidate *candidate, const DpHeader *header,
           const DpEqualizer *equalizers, gsize n_equalizers)
{
    if (reader->n_decodings >= DP_GRID_MOST_DECODINGS)
        return FALSE;
    DpSearch *search = reader->search;
    g_autoptr (DpBody) body = dp_body_new (header, candidate->projection, search->key);
    if (!body)
        return FALSE;

    g_autofree float *received = g_new (float, dp_code_info (body->code)->n);
    g_autofree guint8 *bits = g_malloc (dp_code_info (body->code)->k);
    Decoding decoding = {candidate, header, body, .received = received, .bits = bits};
    for (gsize i = 0; i < n_equalizers && reader->n_decodings < DP_GRID_MOST_DECODINGS; i++) {
        reader->n_decodings++;
        receive (&decoding, &equalizers[i]);
        GBytes *message = decode (&decoding, search);
        if (message) {
            search->finding = describe (&decoding, equalizers + i + 1, n_equalizers - i - 1);
            search->finding.message = message;
            return TRUE;
        }
    }
    return FALSE;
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
    if (sure && sync->headers[0].version > DP_NEWEST_VERSION)
        reader->search->finding.version = sync->headers[0].version;
    DpEqualizer equalizers[DP_MOST_EQUALIZERS];
    const DpHeader *first = &sync->headers[0], *second = &sync->headers[1];
    gsize n_equalizers = dp_sync_list_equalizers (sync, first->version, equalizers);
    if ((first->version == DP_MARK_VERSION || sync->coherence >= LEAST_SLOW_COHERENCE) &&
        read_body (reader, &candidate, first, equalizers, n_equalizers))
        return TRUE;
    return !sure && second->version == DP_MARK_VERSION &&
           read_body (reader, &candidate, second, equalizers, 1);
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
