/* Symmetric densities of LLRs, which their magnitudes determine. */
#pragma once

#include <glib.h>

#define DP_DENSITY_BINS 1024
#define DP_CHARACTERISTIC_POINTS 32

/* A histogram of magnitudes, whose bins are narrow near 0. */
typedef struct {
    double counts[DP_DENSITY_BINS];
} DpDensity;

/* The characteristic function of the density times exp (-llr / 2), which is real. It multiplies
 * where independent LLRs add, and entropy is linear in it (Sharon, Ashikhmin and Litsyn, 2006). So
 * the output of a variable node of any degree costs one power for each point. */
typedef struct {
    double at[DP_CHARACTERISTIC_POINTS];
} DpCharacteristic;

/* Scales @llrs, which are positive where they are right, by the factor that best fits their signs.
 * The detector takes its noise for Gaussian, but much of it is the quantizer's error, and without
 * priors its LLRs come out a fifth too large. */
void dp_llrs_calibrate (float *llrs, gsize n);
/* Calibrates them, and returns their information in bits. */
double dp_llrs_information (float *llrs, gsize n);

void dp_density_add (DpDensity *density, float llr);
double dp_density_count (const DpDensity *density);
/* Writes @n magnitudes in rising order, at even steps of probability. */
void dp_density_quantiles (const DpDensity *density, float *magnitudes, gsize n);
/* An empty density gives a function that carries no information. */
DpCharacteristic dp_density_characteristic (const DpDensity *density);
/* Returns the mutual information of such an LLR with its bit, in bits. */
double dp_density_information (const DpDensity *density);

/* Returns the information, in bits, in a sum of @count independent LLRs. */
double dp_characteristic_information (const DpCharacteristic *function, guint count);
/* Returns the mean of the Gaussian LLR that has this @information; its variance is twice that. */
double dp_gaussian_llr_mean (double information);
