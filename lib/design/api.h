/* Part of dirtypaper.h: designs, and the tools that make them. */

/* The parameters of a code, as keys with values. dirtypaper-design(1) lists the keys of each
 * scheme, and describes the file. */
typedef struct DpDesign DpDesign;

/* The design of the built-in code @name; DP_ERROR_UNSUPPORTED if no file can express it. */
DP_API DpDesign *dp_design_new (const char *name, GError **error);
/* Parses a design file, in any encoding that dp_text_decode takes. Errors give the line. */
DP_API DpDesign *dp_design_new_from_data (const void *data, gsize size, GError **error);
DP_API void dp_design_free (DpDesign *design);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesign, dp_design_free)

/* @value is spelled as in a file. After an error the design is as it was. */
DP_API gboolean dp_design_set (DpDesign *design, const char *key, const char *value,
                               GError **error);
/* NULL if the scheme has no such key. Free it with g_free. */
DP_API char *dp_design_get (const DpDesign *design, const char *key);
/* The content of a design file. Free it with g_free. */
DP_API char *dp_design_to_text (const DpDesign *design);

/* Fails if the keys do not agree with each other, as when the profiles have another rate. */
DP_API DpCodeSpec *dp_code_spec_new_from_design (const DpDesign *design, GError **error);

typedef struct DpDesignOptions DpDesignOptions;

/* What the detector is told about the bits when its EXIT curve is measured. */
typedef enum {
    DP_PRIORS_GAUSSIAN = 0, /* Gaussian LLRs, as in the papers */
    DP_PRIORS_ERASURE = 1,  /* all or nothing; the area under the curve is then a true rate */
} DpPriors;

DP_API DpDesignOptions *dp_design_options_new (void);
DP_API void dp_design_options_free (DpDesignOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesignOptions, dp_design_options_free)

/* The samples behind each measurement, from 10,000 to 10,000,000; 100,000 by default. */
DP_API gboolean dp_design_options_set_probe (DpDesignOptions *options, gsize n_samples,
                                             GError **error);
DP_API gboolean dp_design_options_set_priors (DpDesignOptions *options, DpPriors priors,
                                              GError **error);
/* For dp_design_tune: from 0 to 1, and 0.001 by default. */
DP_API gboolean dp_design_options_set_min_intercept (DpDesignOptions *options, double intercept,
                                                     GError **error);
/* For dp_design_fit: of a variable node, from 4 to 2000, and 1000 by default. */
DP_API gboolean dp_design_options_set_max_degree (DpDesignOptions *options, guint degree,
                                                  GError **error);
/* Rounds of dp_design_fit, or trellises of dp_design_search_trellis; 0 for the default. */
DP_API void dp_design_options_set_tries (DpDesignOptions *options, guint n_tries);
DP_API void dp_design_options_set_seed (DpDesignOptions *options, guint64 seed);
/* 0, the default, means all cores. The result does not depend on it. */
DP_API void dp_design_options_set_threads (DpDesignOptions *options, guint n_threads);

/* What a tool found: figures and curves, by name. dirtypaper-design(1) lists the names, and later
 * versions may add some. */
typedef struct DpDesignReport DpDesignReport;

/* The tools work on the design's own channel, such as its "snr". Those that change @design leave it
 * alone when they fail. DP_ERROR_NO_ROOM means that nothing meets the demands. */

/* Measures the EXIT curve of the inner detector. */
DP_API DpDesignReport *dp_design_measure (const DpDesign *design, const DpDesignOptions *options,
                                          GError **error);
/* Sets the inner code's free parameter, such as the shift between codebooks. */
DP_API DpDesignReport *dp_design_tune (DpDesign *design, const DpDesignOptions *options,
                                       GError **error);
/* Sets the degree profiles. DP_ERROR_UNSUPPORTED if that needs GLPK, and the library lacks it. */
DP_API DpDesignReport *dp_design_fit (DpDesign *design, const DpDesignOptions *options,
                                      GError **error);
/* Sets the polynomials to those of the greatest granular gain that it finds. */
DP_API DpDesignReport *dp_design_search_trellis (DpDesign *design, const DpDesignOptions *options,
                                                 GError **error);
/* Predicts the EXIT chart, and follows the real decoder through it on one block. */
DP_API DpDesignReport *dp_design_trace (const DpDesign *design, const DpDesignOptions *options,
                                        GError **error);

DP_API void dp_design_report_free (DpDesignReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpDesignReport, dp_design_report_free)

/* The name of each figure; NULL past the last. */
DP_API const char *dp_design_report_list_figures (const DpDesignReport *report, guint index);
/* NAN if there is none of that name. */
DP_API double dp_design_report_get_figure (const DpDesignReport *report, const char *name);
DP_API const char *dp_design_report_list_curves (const DpDesignReport *report, guint index);
/* x and y of each point in turn, which belong to @report. NULL and no points if there is no curve
 * of that name. */
DP_API const double *dp_design_report_get_curve (const DpDesignReport *report, const char *name,
                                                 gsize *n_points);
