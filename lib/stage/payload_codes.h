// The codes that a packer puts in its frames.
#ifndef SB_STAGE_PAYLOAD_CODES_H
#define SB_STAGE_PAYLOAD_CODES_H

#include "stream/stage.h"

// Levels voltages to codes of this depth, unless they are that already. With `half_step`, zero lies
// between two codes.
bool sb_chain_need_codes(sb_chain *chain, int bits, bool half_step, sb_error *err);

#endif
