/* Part of dirtypaper.h: codes and the simulator. */

/* A dirty-paper code sends k bits in n samples through
 *
 *     received = signal + interference + noise
 *
 * where only the sender knows the interference, and its strength costs nothing. Bits are one to a
 * byte. An SNR is the signal's power over the noise's, in dB. */

/* A construction, from which a codec of any length can be built. */
typedef struct DpCodeSpec DpCodeSpec;

/* The name of each built-in code; NULL past the last. */
DP_API const char *dp_code_spec_list (guint index);
DP_API DpCodeSpec *dp_code_spec_new (const char *name, GError **error);
DP_API void dp_code_spec_free (DpCodeSpec *spec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodeSpec, dp_code_spec_free)

DP_API const char *dp_code_spec_get_name (const DpCodeSpec *spec);
DP_API const char *dp_code_spec_get_description (const DpCodeSpec *spec);
/* The usual block. */
DP_API gsize dp_code_spec_get_k (const DpCodeSpec *spec);
DP_API gsize dp_code_spec_get_n (const DpCodeSpec *spec);
/* The SNR published for a bit error rate near 1e-5 on that block, or NAN. */
DP_API double dp_code_spec_get_published_snr_db (const DpCodeSpec *spec);
/* For the published nested turbo codes and their baselines: the share T of the symbols that carry
 * the top encoder's parity, from 50 to 100 percent in steps of 0.01. */
DP_API gboolean dp_code_spec_set_top_share (DpCodeSpec *spec, double percent, GError **error);

typedef struct DpCodec DpCodec;
typedef struct DpCodecOptions DpCodecOptions;

#define DP_CODEC_MIN_BITS 64
#define DP_CODEC_MAX_BITS 8388608

/* @k is 0 for the usual block, and is rounded up to what the code's rate allows. */
DP_API DpCodec *dp_codec_new (const DpCodeSpec *spec, gsize k, GError **error);
DP_API void dp_codec_free (DpCodec *codec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodec, dp_codec_free)

DP_API gsize dp_codec_get_k (const DpCodec *codec);
DP_API gsize dp_codec_get_n (const DpCodec *codec);
/* The SNR that the code is made for. A published code needs more on a shorter block. */
DP_API double dp_codec_get_threshold_snr_db (const DpCodec *codec);

DP_API DpCodecOptions *dp_codec_options_new (void);
DP_API void dp_codec_options_free (DpCodecOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCodecOptions, dp_codec_options_free)

/* Sender and receiver must agree on these three. The signal's mean power is 1 by default. */
DP_API gboolean dp_codec_options_set_power (DpCodecOptions *options, double power, GError **error);
/* The SNR to expect, from -30 to 60 dB; by default the codec's threshold. Less noise than expected
 * does no harm. */
DP_API gboolean dp_codec_options_set_snr_db (DpCodecOptions *options, double snr_db,
                                             GError **error);
/* Chooses the dither, which is no secret; 0 by default. */
DP_API void dp_codec_options_set_seed (DpCodecOptions *options, guint64 seed);
/* 0, the default, means the code's own limit. */
DP_API void dp_codec_options_set_max_iterations (DpCodecOptions *options, guint max_iterations);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_codec_options_set_threads (DpCodecOptions *options, guint n_threads);

/* Writes the n samples of @signal that carry the k @bits over this @interference. Each @block
 * number has its own dither. Samples that are not finite are an error. */
DP_API gboolean dp_codec_encode (const DpCodec *codec, guint64 block, const guint8 *bits,
                                 const float *interference, float *signal,
                                 const DpCodecOptions *options, GError **error);
/* Writes the best guess at the k @bits. @settled, if not NULL, tells whether the decoder reached a
 * codeword; that is no proof that it is the one sent. */
DP_API gboolean dp_codec_decode (const DpCodec *codec, guint64 block, const float *received,
                                 guint8 *bits, gboolean *settled, const DpCodecOptions *options,
                                 GError **error);

/* The outcome of one simulated block. */
typedef struct DpTrial DpTrial;

/* Sends random bits through Gaussian interference, @interference_db (at most 80) above the signal,
 * and Gaussian noise at the options' SNR, taken against the power that the signal really has. All
 * that is random follows from the options' seed and @block. */
DP_API DpTrial *dp_codec_simulate (const DpCodec *codec, guint64 block, double interference_db,
                                   const DpCodecOptions *options, GError **error);
DP_API void dp_trial_free (DpTrial *trial);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpTrial, dp_trial_free)

DP_API gsize dp_trial_get_bit_errors (const DpTrial *trial);
DP_API gboolean dp_trial_get_settled (const DpTrial *trial);
DP_API guint dp_trial_get_iterations (const DpTrial *trial);
/* The quantizer's normalized second moment G, measured on this block. A scalar quantizer has 1/12,
 * and the granular gain is 1 / (12 G). */
DP_API double dp_trial_get_second_moment (const DpTrial *trial);
DP_API double dp_trial_get_decode_seconds (const DpTrial *trial);

/* A binary code hides k bits in n host bits by changing a share of them, its weight, and finds them
 * again after each has flipped with some chance, the flip rate. It has no SNR and no power, and
 * takes the three functions that end in _binary; other codes take those above. */
DP_API gboolean dp_code_spec_is_binary (const DpCodeSpec *spec);
/* The mean weight, and the flip rate that the usual block stands. NAN if it is not binary. */
DP_API double dp_code_spec_get_weight (const DpCodeSpec *spec);
DP_API double dp_code_spec_get_flip_rate (const DpCodeSpec *spec);

/* Time sharing: spreads the block evenly over a longer host, whose other bits stay as they are.
 * Rate and weight fall in proportion, and dp_codec_get_n gives @n from now on. */
DP_API gboolean dp_codec_set_host_length (DpCodec *codec, gsize n, GError **error);
/* The flip rate for the decoder to expect, from 0 to 0.5; by default the code's own. Fewer flips
 * than expected do no harm. */
DP_API gboolean dp_codec_options_set_flip_rate (DpCodecOptions *options, double flip_rate,
                                                GError **error);

/* Writes the n bits of @marked, near to @host, that carry the k @bits. It may be @host itself. */
DP_API gboolean dp_codec_encode_binary (const DpCodec *codec, guint64 block, const guint8 *bits,
                                        const guint8 *host, guint8 *marked,
                                        const DpCodecOptions *options, GError **error);
DP_API gboolean dp_codec_decode_binary (const DpCodec *codec, guint64 block, const guint8 *received,
                                        guint8 *bits, gboolean *settled,
                                        const DpCodecOptions *options, GError **error);
/* Sends random bits in a random host, through flips at the options' rate. */
DP_API DpTrial *dp_codec_simulate_binary (const DpCodec *codec, guint64 block,
                                          const DpCodecOptions *options, GError **error);
/* The share of the host that was changed; NAN if the code is not binary. */
DP_API double dp_trial_get_weight (const DpTrial *trial);
