#include "mark/layout.h"

const DpLayout *const dp_layouts[] = {&dp_grid_layout, &dp_tiled_layout, NULL};

const DpLayout *
dp_layouts_search (DpSearch *search)
{
    for (const DpLayout *const *layout = dp_layouts; *layout; layout++)
        if ((*layout)->search (search))
            return *layout;
    return NULL;
}
