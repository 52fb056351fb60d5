#include "stage/payload_codes.h"

#include "stage/requant.h"

bool sb_chain_need_codes(sb_chain *chain, int bits, bool half_step, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    if (!sb_need_voltages(in, err))
        return false;
    if (in->bits != bits) {
        sb_requant_options levelling = {
            .code = {{.bits = bits}, half_step ? SB_CODES_HALF : SB_CODES_TWOS}, .automatic = true};
        return sb_add_requant(chain, &levelling, err);
    }
    if (half_step != (in->has_levels || in->bias != 0))
        sb_note(chain->log, "the codes pass untouched, but their reader puts zero half a step %s",
                half_step ? "lower" : "higher");
    else
        sb_explain(chain->log, "the %d-bit codes pass untouched", bits);
    return true;
}
