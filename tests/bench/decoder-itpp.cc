#include "decoder.h"

#include <itpp/base/random.h>
#include <itpp/comm/rec_syst_conv_code.h>

namespace
{

struct Block {
    itpp::Rec_Syst_Conv_Code code;
    itpp::vec systematic, prior, extrinsic;
    itpp::mat parity;
};

void
decode (gpointer data)
{
    Block *block = static_cast<Block *> (data);

    block->code.log_decode (block->systematic, block->parity, block->prior, block->extrinsic, false,
                            "LOGMAX");
}

void
free_block (gpointer data)
{
    delete static_cast<Block *> (data);
}

} // namespace

Work
itpp_work (guint memory, guint feedback, guint feedforward, guint n_steps)
{
    Block *block = new Block;
    itpp::ivec generators (2);

    generators (0) = feedback;
    generators (1) = feedforward;
    block->code.set_generator_polynomials (generators, memory + 1);
    block->code.set_scaling_factor (1);
    itpp::RNG_reset (1);
    block->systematic = itpp::randn (n_steps);
    block->prior = itpp::randn (n_steps);
    block->parity = itpp::randn (n_steps, 1);
    return Work{decode, block, free_block, 2.0 * (1 << memory) * n_steps};
}
