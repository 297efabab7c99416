/* Small systems of linear equations. */
#pragma once

/* Solves @n normal equations in place. Each row holds @n coefficients and then its right-hand side,
 * which becomes that row's unknown. The matrix must be positive definite, as nothing is pivoted. */
void dp_solve_normal (double *rows, int n);
