// The options of the integer transform, and the files of its --dump-stage.
#ifndef SB_CLI_FIRMWARE_OPTIONS_H
#define SB_CLI_FIRMWARE_OPTIONS_H

#include "cli/tool.h"
#include "stage/firmware.h"

typedef struct {
    sb_integer_fft_options fft;
    const char *dump_paths[SB_MOST_STAGES + 1];
    sb_output *dump_files[SB_MOST_STAGES + 1];
} sb_firmware_settings;

#define SB_FIRMWARE_DEFAULTS                                                                       \
    { .fft.in_shift = SB_NOT_GIVEN, .fft.guard = SB_NOT_GIVEN }

// A group over sb_firmware_settings.
extern const sb_option sb_firmware_option_table[];

// Refuses options that would have no effect, and opens the dumps.
bool sb_start_firmware(sb_firmware_settings *settings, sb_context *context, sb_error *err);
// Ends the dumps, and on success puts them in place.
bool sb_finish_dumps(sb_firmware_settings *settings, bool succeeded, sb_error *err);

#endif
