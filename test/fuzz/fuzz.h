// The parts of the fuzzer. A broken promise aborts, as a sanitizer's finding does.
#ifndef SB_TEST_FUZZ_H
#define SB_TEST_FUZZ_H

#include "cli/tool.h"

#include <stdint.h>

#undef NDEBUG
#include <assert.h>

// `drain` is a sink that checks what a source promises of its headers and blocks.
// `narrow` is a filter that refuses a stream so wide that work on it is rightly slow.
extern const sb_tool tool_drain, tool_narrow;

// Copies a stream, giving each header and frame the checksums that its contents call for.
void mend_stream(const uint8_t *bytes, size_t size, sb_buffer *mended);

// Does the same, in place, for each block that looks like a tar header.
void mend_tar(uint8_t *bytes, size_t size);

void fuzz_numbers(const char *text, sb_pool *pool);
// Parses a pipeline and its options, and runs nothing.
void fuzz_run_string(const sb_tool *const *tools, const char *text, sb_pool *pool);

#endif
