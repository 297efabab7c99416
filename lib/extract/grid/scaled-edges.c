/* A scaled mark reads only if each edge is right to a fraction of a pixel, and a near miss gives no
 * hint of the way. So every window is tried.
 *
 *   windows --> the pilots' best window, for each frame and orientation
 *           --> the whole header, for the best of those --> the body
 *           --> climb to a window between the pixels    --> the body
 */
#include "extract/grid/scaled-edges.h"

#include "extract/grid/sine.h"
#include "extract/grid/sync.h"
#include "extract/grid/windows.h"

#include <math.h>

/* The pixels that each edge may have lost, if the picture is upright and if it is not. */
#define MOST_SHAVED 5
#define MOST_SHAVED_IF_TURNED 3
/* A lossless JPEG transform drops up to this many from one edge of an axis. */
#define MOST_TRIMMED 15
/* An upright picture may lose this many from the two edges of an axis in equal parts. */
#define MOST_LOST 16
/* A blurred edge spoils this many pixels. */
#define BLUR 2

/* A mark with a finer step than this would drown in the error of the lost pixels. */
#define MOST_STEPS_PER_RMS 4

/* Chance gives the pilots a score of about 4.3 in the best of a frame's windows, and then gives the
 * whole header a coherence near 0.29. */
#define LEAST_SCORE 4.4
#define LEAST_COHERENCE 0.35
#define MOST_CANDIDATES 4

/* The gain is sought in this many trials either way, of this share of itself. */
#define GAIN_TRIALS 24
#define GAIN_SPACING 0.004F

#define MOST_CLIMBS 8
#define FINEST_MOVE 0.1

typedef struct {
    DpFrame frame;
    DpOrientation orientation;
    DpWindow window;
    DpPeak peak;
} Candidate;

typedef struct {
    DpGridReader *reader;
    const DpCutout *cutout;
    DpArea trusted; /* the part of the cutout that the spectrum is of */
    DpFineSpectrum *spectrum;
} Hunt;

/* A header as one window gives it. */
typedef struct {
    float samples[DP_HEADER_SAMPLES], weights[DP_HEADER_SAMPLES];
    float offsets[DP_HEADER_SAMPLES]; /* the dither, and once they are known the bits */
} Header;

static GArray *
new_spans (void)
{
    return g_array_new (FALSE, FALSE, sizeof (DpSpan));
}

static void
add_span (GArray *spans, DpSpan inner, double before, double after)
{
    DpSpan span = {inner.start - before, inner.length + before + after};
    g_array_append_val (spans, span);
}

/* A JPEG is trimmed at the end of an axis, which a flip makes its start. */
static GArray *
list_shaved (DpSpan known, gboolean turned)
{
    GArray *spans = new_spans ();
    int most = turned ? MOST_SHAVED_IF_TURNED : MOST_SHAVED;
    for (int lost = 0; lost <= MOST_LOST; lost++)
        for (int before = 0, after = lost; after >= 0; before++, after--) {
            gboolean trimmed = lost <= MOST_TRIMMED && (after == 0 || (before == 0 && !turned));
            if (trimmed || MAX (before, after) <= most || (before == after && !turned))
                add_span (spans, known, before, after);
        }
    return spans;
}

/* Lists the spans whose ends lie up to @count times @move either way from those of @middle. */
static GArray *
list_near (DpSpan middle, int count, double move)
{
    GArray *spans = new_spans ();
    for (int sum = -2 * count; sum <= 2 * count; sum++)
        for (int before = -count; before <= count; before++)
            if (ABS (sum - before) <= count)
                add_span (spans, middle, before * move, (sum - before) * move);
    return spans;
}

static DpWindow
pick_window (const GArray *across, guint i, const GArray *down, guint j)
{
    return (DpWindow){g_array_index (across, DpSpan, MIN (i, across->len - 1)),
                      g_array_index (down, DpSpan, j)};
}

/* ---- The pilots, in every window ---- */

typedef struct {
    const GArray *across, *down;
    DpWindows *windows;
    int n_flips;
    DpLanes *pilots;
    GArray *candidates;
} Scan;

static void
scan_frame (const Scan *scan, const DpFrame *frame, const DpKey *key, DpOrientation unflipped)
{
    g_autoptr (DpProjection) header = dp_header_projection (frame, key);
    DpWindowsRequest request = {header, DP_HEADER_PART, unflipped, scan->n_flips};
    DpPeriodogram periodogram;
    float weights[DP_HEADER_SAMPLES];
    dp_windows_weigh (header, weights);
    dp_periodogram_init (&periodogram, header, weights, MOST_STEPS_PER_RMS);

    Candidate best = {.frame = *frame};
    gsize n_down = scan->down->len;
    for (guint first = 0; first < scan->across->len; first += DP_N_LANES) {
        dp_windows_sample (scan->windows, &request, first, scan->pilots);
        for (int flips = 0; flips < scan->n_flips; flips++)
            for (guint j = 0; j < n_down; j++) {
                DpPeak peak = dp_periodogram_peak (
                    &periodogram, scan->pilots + n_down * flips * DP_HEADER_PART + j, n_down);
                if (peak.score > best.peak.score)
                    best = (Candidate){*frame, unflipped | flips,
                                       pick_window (scan->across, first + peak.lane, scan->down, j),
                                       peak};
            }
    }
    if (best.peak.score >= LEAST_SCORE)
        g_array_append_val (scan->candidates, best);
}

static int
compare_scores (gconstpointer first, gconstpointer second)
{
    float a = ((const Candidate *) first)->peak.score, b = ((const Candidate *) second)->peak.score;
    return (a < b) - (a > b);
}

static int
aspect_of (const GArray *across, guint i, const GArray *down, guint j)
{
    DpWindow window = pick_window (across, i, down, j);
    return dp_aspect_of ((int) window.across.length, (int) window.down.length);
}

/* Gives the candidates, the best first. The spans are sorted by length. */
static GArray *
find_candidates (const Hunt *hunt, const GArray *across, const GArray *down, gboolean turned)
{
    g_autoptr (DpWindows) windows = dp_windows_new (hunt->spectrum, across, down);
    int n_flips = turned ? DP_TRANSPOSE : 1;
    g_autoptr (DpPlane) pilots =
        dp_plane_new (DP_N_LANES * (int) down->len, n_flips * DP_HEADER_PART);
    Scan scan = {across,
                 down,
                 windows,
                 n_flips,
                 (DpLanes *) pilots->data,
                 g_array_new (FALSE, FALSE, sizeof (Candidate))};

    int widest = aspect_of (across, across->len - 1, down, 0);
    for (int aspect = aspect_of (across, 0, down, down->len - 1); aspect <= widest; aspect++)
        for (int transposed = 0; transposed <= turned; transposed++)
            for (int ring = 0; ring < DP_N_RINGS; ring++) {
                DpFrame frame = dp_frame_scaled (ring, transposed ? -aspect : aspect);
                if (dp_header_count_sites (&frame) > 0 &&
                    dp_fine_spectrum_holds (hunt->spectrum, &frame, transposed))
                    scan_frame (&scan, &frame, hunt->reader->search->key,
                                transposed ? DP_TRANSPOSE : DP_UPRIGHT);
            }
    g_array_sort (scan.candidates, compare_scores);
    return scan.candidates;
}

/* ---- The whole header, in a few windows ---- */

/* Gives the sum of the weighted cosines of the first @n samples' phase errors. */
DP_CLONED static float
measure_agreement (const Header *header, float gain, int n, float *cosines)
{
    float sum = 0;
#pragma omp simd
    for (int i = 0; i < n; i++) {
        float turns = header->weights[i] * gain * header->samples[i] - header->offsets[i];
        cosines[i] = header->weights[i] * dp_sine_of_turns (turns + 0.25F);
    }
    for (int i = 0; i < n; i++)
        sum += cosines[i];
    return sum;
}

/* Moves @gain to where the first @n samples are most coherent, and returns that coherence. */
static double
tune_gain (const Header *header, int n, float *gain)
{
    float cosines[DP_HEADER_SAMPLES], middle = *gain, best = -G_MAXFLOAT, count = 0;
    for (int trial = -GAIN_TRIALS; trial <= GAIN_TRIALS; trial++) {
        float tried = middle * (1 + GAIN_SPACING * (float) trial);
        float sum = measure_agreement (header, tried, n, cosines);
        if (sum > best) {
            best = sum;
            *gain = tried;
        }
    }
    for (int i = 0; i < n; i++)
        count += header->weights[i];
    return best / MAX (count, 1);
}

/* Moves the candidate to the best of the windows up to @count times @move from its own, as the
 * first @n samples judge. Leaves that window's samples in @header, and returns their coherence. */
static double
take_best_near (const Hunt *hunt, const DpProjection *projection, int count, double move, int n,
                Candidate *candidate, Header *header)
{
    g_autoptr (GArray) across = list_near (candidate->window.across, count, move);
    g_autoptr (GArray) down = list_near (candidate->window.down, count, move);
    g_autoptr (DpWindows) windows = dp_windows_new (hunt->spectrum, across, down);
    g_autoptr (DpPlane) samples = dp_plane_new (DP_N_LANES * (int) down->len, DP_HEADER_SAMPLES);
    DpWindowsRequest request = {projection, DP_HEADER_SAMPLES, candidate->orientation, 1};
    Header tried = *header;
    float first_gain = candidate->peak.gain;
    double best = -1;

    for (guint i = 0; i < across->len; i++) {
        if (i % DP_N_LANES == 0)
            dp_windows_sample (windows, &request, i, (DpLanes *) samples->data);
        for (guint j = 0; j < down->len; j++) {
            for (int k = 0; k < DP_HEADER_SAMPLES; k++)
                tried.samples[k] = dp_plane_row (samples, k)[j * DP_N_LANES + i % DP_N_LANES];
            float gain = first_gain;
            double coherence = tune_gain (&tried, n, &gain);
            if (coherence > best) {
                best = coherence;
                *header = tried;
                candidate->window = pick_window (across, i, down, j);
                candidate->peak.gain = gain;
            }
        }
    }
    return best;
}

/* Decodes the header in the candidate's window, and returns the coherence of all its samples. */
static double
read_header (const Hunt *hunt, const DpProjection *projection, Candidate *candidate, Header *header)
{
    float agreement[DP_HEADER_SAMPLES];
    guint8 bits[DP_HEADER_SAMPLES];
    DpHeader likeliest[2];
    dp_windows_weigh (projection, header->weights);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        header->offsets[i] = projection->dither[i];
    take_best_near (hunt, projection, 0, 0, DP_HEADER_PART, candidate, header);

    measure_agreement (header, candidate->peak.gain, DP_HEADER_SAMPLES, agreement);
    dp_header_decode (agreement, likeliest);
    dp_header_encode (&likeliest[0], bits);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        header->offsets[i] += 0.5F * bits[i];
    return tune_gain (header, DP_HEADER_SAMPLES, &candidate->peak.gain);
}

static void
climb (const Hunt *hunt, const DpProjection *projection, double coherence, Candidate *candidate,
       Header *header)
{
    double move = 0.25;
    for (int round = 0; round < MOST_CLIMBS && move >= FINEST_MOVE; round++) {
        double reached =
            take_best_near (hunt, projection, 1, move, DP_HEADER_SAMPLES, candidate, header);
        if (reached < coherence + 1e-3)
            move /= 2;
        coherence = reached;
    }
}

/* ---- The body ---- */

static gboolean
read_part (const Hunt *hunt, const Candidate *candidate, DpArea known)
{
    DpCutout cutout = {hunt->cutout->luma, .known = known};
    g_autoptr (DpPlane) spectrum = dp_cutout_spectrum (&cutout, &candidate->window);
    return dp_grid_read_view (hunt->reader, &candidate->frame,
                              (DpView){spectrum, candidate->orientation});
}

/* Uses the known pixels that lie wholly in the window, or else only the trusted ones. */
static gboolean
read_window (const Hunt *hunt, const Candidate *candidate)
{
    const DpArea *known = &hunt->cutout->known, *trusted = &hunt->trusted;
    const DpSpan *across = &candidate->window.across, *down = &candidate->window.down;
    int left = MAX (known->left, (int) ceil (across->start - 0.2));
    int top = MAX (known->top, (int) ceil (down->start - 0.2));
    int right = MIN (known->left + known->width, (int) (across->start + across->length + 0.2));
    int bottom = MIN (known->top + known->height, (int) (down->start + down->length + 0.2));
    DpArea inside = {left, top, right - left, bottom - top};
    return read_part (hunt, candidate, inside) ||
           (dp_area_count (&inside) > dp_area_count (trusted) &&
            read_part (hunt, candidate, *trusted));
}

static gboolean
try_candidate (const Hunt *hunt, Candidate *candidate)
{
    g_autoptr (DpProjection) projection =
        dp_header_projection (&candidate->frame, hunt->reader->search->key);
    Header header = {0};
    double coherence = read_header (hunt, projection, candidate, &header);
    if (coherence < LEAST_COHERENCE)
        return FALSE;
    if (read_window (hunt, candidate))
        return TRUE;
    climb (hunt, projection, coherence, candidate, &header);
    return read_window (hunt, candidate);
}

/* Takes the spans. */
static gboolean
try_windows (const Hunt *hunt, GArray *across, GArray *down, gboolean turned, DpWindow *window)
{
    g_autoptr (GArray) candidates = find_candidates (hunt, across, down, turned);
    g_array_unref (across);
    g_array_unref (down);
    for (guint i = 0; i < MIN (candidates->len, MOST_CANDIDATES); i++) {
        Candidate *candidate = &g_array_index (candidates, Candidate, i);
        if (try_candidate (hunt, candidate)) {
            *window = candidate->window;
            return TRUE;
        }
    }
    return FALSE;
}

gboolean
dp_scaled_read_shaved (DpGridReader *reader, const DpCutout *cutout, DpWindow *window)
{
    g_autoptr (DpFineSpectrum) spectrum = dp_fine_spectrum_new (cutout);
    Hunt hunt = {reader, cutout, cutout->known, spectrum};
    DpWindow known = dp_window_of_area (&cutout->known);
    for (int turned = FALSE; turned <= TRUE; turned++)
        if (try_windows (&hunt, list_shaved (known.across, turned),
                         list_shaved (known.down, turned), turned, window))
            return TRUE;
    return FALSE;
}

/* Takes the blur off each end of @span that meets a frame, and not the end of the @side. */
static DpSpan
trim_blur (DpSpan span, int side)
{
    int before = span.start > 0 ? BLUR : 0, after = span.start + span.length < side ? BLUR : 0;
    return (DpSpan){span.start + before, span.length - before - after};
}

gboolean
dp_scaled_read_blurred (DpGridReader *reader, const DpCutout *cutout, DpWindow *window)
{
    DpWindow known = dp_window_of_area (&cutout->known);
    DpSpan across = trim_blur (known.across, cutout->luma->width);
    DpSpan down = trim_blur (known.down, cutout->luma->height);
    DpArea trusted = {(int) across.start, (int) down.start, (int) across.length, (int) down.length};
    g_autoptr (DpFineSpectrum) spectrum =
        dp_fine_spectrum_new (&(DpCutout){cutout->luma, .known = trusted});
    Hunt hunt = {reader, cutout, trusted, spectrum};
    return try_windows (&hunt, list_near (known.across, 3, 0.5), list_near (known.down, 3, 0.5),
                        FALSE, window) ||
           try_windows (&hunt, list_near (known.across, 1, 0.5), list_near (known.down, 1, 0.5),
                        TRUE, window);
}
