/* Reading a picture that lies turned or tilted on plain ground. Its outline tells how to straighten
 * it, however faint its mark and whatever the layout. */
#pragma once

#include "extract/search.h"

/* Straightens the picture, if it has such an outline, and has @read search the result. What that
 * finds becomes @search's. */
void dp_outline_search (DpSearch *search, void (*read) (DpSearch *straight));
