// A pipe that is made seekable gives the same bytes, and leaves no descriptor open.
#include "format/spool.h"
#include "check.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static int open_descriptors(void) {
    int count = 0;
    for (int descriptor = 0; descriptor < 64; descriptor++)
        count += fcntl(descriptor, F_GETFD) >= 0;
    return count;
}

int main(void) {
    int ends[2];
    CHECK(pipe(ends) == 0 && write(ends[1], "abcd", 4) == 4 && close(ends[1]) == 0);
    CHECK(dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    int before = open_descriptors();
    sb_pool pool = {0};
    sb_error err;
    sb_input *input = sb_input_open(&pool, NULL, &err);
    CHECK(input && (input = sb_make_seekable(&pool, input, &err)) && input->size == 4);
    char bytes[4];
    size_t got;
    CHECK(sb_input_seek(input, 1, &err) && sb_input_read(input, bytes, sizeof bytes, &got, &err));
    CHECK(got == 3 && memcmp(bytes, "bcd", 3) == 0);
    sb_pool_free(&pool);
    CHECK(open_descriptors() == before);
    return 0;
}
