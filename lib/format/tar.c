#include "format/tar.h"

#include "base/bytes.h"
#include "base/integer.h"
#include "base/limits.h"
#include "format/array_source.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    char name[100], mode[8], owner[8], group[8], size[12], time[12], checksum[8], type, link[100];
    char magic[6], version[2], unused[80], prefix[155], padding[12];
} block;

_Static_assert(sizeof(block) == SB_TAR_BLOCK, "it is stored as it is");

enum { BASE_256 = 0x80, EXTENSION_BYTES = 2 * PATH_MAX };

// Octal, or in a size of 8 GiB or more, big-endian binary.
static int64_t number_in(const char *field, size_t size) {
    if ((uint8_t)*field == BASE_256)
        return (int64_t)__builtin_bswap64(sb_get64(field + size - 8));
    return strtoll(sb_format("%.*s", (int)size, field).text, NULL, 8);
}

static int64_t checksum_of(block head) {
    memset(head.checksum, ' ', sizeof head.checksum);
    int64_t sum = 0;
    for (size_t i = 0; i < sizeof head; i++)
        sum += ((const uint8_t *)&head)[i];
    return sum;
}

bool sb_looks_like_tar(const uint8_t *bytes, size_t size) {
    block head;
    if (size < sizeof head)
        return false;
    memcpy(&head, bytes, sizeof head);
    return number_in(head.checksum, sizeof head.checksum) == checksum_of(head);
}

// A block of type 'x' or 'L' holds the long name, or the large size, of the next file.
static bool read_extension(sb_input *input, char type, sb_tar_member *member, int64_t *size,
                           sb_error *err) {
    char text[EXTENSION_BYTES + 1] = "";
    if (!sb_read_head(input, text, (size_t)SB_MIN(member->size, EXTENSION_BYTES), err))
        return false;
    const char *path = strstr(text, " path="), *digits = strstr(text, " size=");
    if (type == 'L' || path) {
        path = type == 'L' ? text : path + strlen(" path=");
        snprintf(member->name, sizeof member->name, "%.*s", (int)strcspn(path, "\n"), path);
    }
    if (type == 'x' && digits)
        *size = strtoll(digits + strlen(" size="), NULL, 10);
    return true;
}

bool sb_tar_next(sb_input *input, sb_tar_member *member, sb_error *err) {
    int64_t long_size = 0;
    for (*member->name = 0;;) {
        int64_t at = member->position + (int64_t)sb_round_up((size_t)member->size, SB_TAR_BLOCK);
        block head = {0};
        if (at <= input->size - SB_TAR_BLOCK &&
            (!sb_input_seek(input, at, err) || !sb_read_head(input, &head, sizeof head, err)))
            return false;
        if (!*head.name) {
            *member->name = 0;
            return true;
        }
        member->position = at + SB_TAR_BLOCK;
        member->size = long_size ? long_size : number_in(head.size, sizeof head.size);
        if (!sb_looks_like_tar((const uint8_t *)&head, sizeof head) || member->size < 0 ||
            member->size > SB_MAX_INDEX)
            return sb_fail(err, "the archive %s is damaged at byte %lld; check the copy",
                           input->name, (long long)at);
        if (head.type == 'x' || head.type == 'L') {
            if (!read_extension(input, head.type, member, &long_size, err))
                return false;
        } else if (head.type == '0' || !head.type) {
            bool has_prefix = *head.prefix && !memcmp(head.magic, "ustar", sizeof head.magic);
            if (!*member->name)
                snprintf(member->name, sizeof member->name, "%.*s%s%.100s", has_prefix ? 155 : 0,
                         head.prefix, has_prefix ? "/" : "", head.name);
            return true;
        } else {
            *member->name = 0;
            long_size = 0;
        }
    }
}

void sb_tar_head(const char *name, int64_t size, char head[SB_TAR_BLOCK]) {
    block made = {.mode = "0000644",
                  .owner = "0000000",
                  .group = "0000000",
                  .time = "00000000000",
                  .type = '0',
                  .magic = "ustar",
                  .version = {'0', '0'}};
    snprintf(made.name, sizeof made.name, "%s", name);
    if (size >> 33) {
        made.size[0] = (char)BASE_256;
        sb_put64(made.size + 4, __builtin_bswap64((uint64_t)size));
    } else {
        memcpy(made.size, sb_format("%011llo", (long long)size).text, sizeof made.size);
    }
    memcpy(made.checksum, sb_format("%07o", (int)checksum_of(made)).text, sizeof made.checksum);
    memcpy(head, &made, sizeof made);
}
