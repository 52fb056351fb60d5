#include "plot/screen.h"

#include "base/integer.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const char *variable(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

static bool locale_is_utf8(void) {
    static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < SB_COUNT(names); i++)
        if (*variable(names[i]))
            return strcasestr(variable(names[i]), "utf-8") ||
                   strcasestr(variable(names[i]), "utf8");
    return false;
}

sb_display sb_display_of(const sb_output *output) {
    sb_display display = {.unicode = locale_is_utf8()};
    if (!output->is_terminal)
        return display;
    struct winsize size;
    if (ioctl(output->descriptor, TIOCGWINSZ, &size) == 0) {
        display.width = size.ws_col;
        display.height = size.ws_row;
    }
    display.overwrites = strcmp(variable("TERM"), "dumb") != 0;
    display.colour = display.overwrites && !*variable("NO_COLOR");
    display.true_colour = strcmp(variable("COLORTERM"), "truecolor") == 0 ||
                          strcmp(variable("COLORTERM"), "24bit") == 0;
    return display;
}

// The terminal that is on its other screen, or -1. Signal handlers need it to be global.
static volatile sig_atomic_t borrowed = -1;

void sb_screen_restore(void) {
    static const char restore[] = "\033[0m\033[?25h\033[?1049l";
    int descriptor = borrowed;
    borrowed = -1;
    if (descriptor >= 0 && write(descriptor, restore, sizeof restore - 1) < 0)
        return; // the terminal has gone, and there is nobody to tell
}

enum { IDLE = 0, DRAWING = -1 };
static atomic_int activity; // one of those, or a signal that waits for the end of the frame

// For Ctrl-Z and Ctrl-\. After `fg`, the next frame borrows the screen again. The signal waits
// while a frame is being written, or the rest of that would land on the shell's screen.
static void restore_and_obey(int signal_number) {
    if (atomic_compare_exchange_strong(&activity, &(int){DRAWING}, signal_number))
        return;
    sb_screen_restore();
    (void)raise(signal_number);
}

static bool borrow(sb_output *output, sb_error *err) {
    struct sigaction once = {.sa_handler = restore_and_obey, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGTSTP, &once, NULL);
    sigaction(SIGQUIT, &once, NULL);
    borrowed = output->descriptor;
    return sb_output_printf(output, err, "\033[?1049h\033[?25l");
}

static bool write_frame(sb_output *output, const sb_buffer *frame, sb_error *err) {
    return (borrowed >= 0 || borrow(output, err)) && sb_output_printf(output, err, "\033[H") &&
           sb_output_write(output, frame->data, frame->size, err) &&
           sb_output_printf(output, err, "\033[J") && sb_output_flush(output, err);
}

bool sb_screen_show(sb_output *output, const sb_buffer *frame, sb_error *err) {
    activity = DRAWING;
    bool ok = write_frame(output, frame, err);
    int waiting = atomic_exchange(&activity, IDLE);
    if (waiting != DRAWING)
        restore_and_obey(waiting);
    return ok;
}
