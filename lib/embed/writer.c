#include "embed/writer.h"

const DpLayout *const dp_layouts[] = {&dp_bits_layout, &dp_grid_layout, &dp_tiled_layout, NULL};

const DpLayout *
dp_layouts_search (DpSearch *search)
{
    const DpLayout *const *layout = dp_layouts;
    while (*layout && !(*layout)->search (search))
        layout++;
    dp_search_end (search);
    return *layout;
}
