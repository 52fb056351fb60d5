#include "cli/program.h"

#include "base/descriptor.h"
#include "base/stop.h"
#include "cli/execute.h"
#include "cli/progress.h"
#include "kernel/cpu.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LAST_RESORT_SECONDS = 5 };

void sb_print_remark(const char *tool, const char *line) {
    sb_clear_progress();
    fprintf(stderr, "%s: %s\n", tool, line);
}

static void on_alarm(int signal_number) {
    signal_number = sb_stop_requested() ? sb_stop_requested() : signal_number;
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

// If stopping in good order takes too long, the alarm or a later signal ends the process. One that
// comes at once is an echo, as timeout(1) sends.
static void on_stop(int signal_number) {
    if (!sb_stop_requested()) {
        sb_request_stop(signal_number);
        alarm(LAST_RESORT_SECONDS);
    } else if (sb_stop_overdue()) {
        on_alarm(signal_number);
    }
}

// Or a file that is opened later would take the number, and with it the remarks. Each stand-in is
// open the wrong way round, so that its use still fails.
static void fill_closed_descriptors(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            sb_descriptor_open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static void handle(int signal_number, void (*handler)(int)) {
    struct sigaction old, action = {.sa_handler = handler};
    // Under nohup, or behind a script's &, a signal is ignored on purpose.
    if (sigaction(signal_number, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        sigaction(signal_number, &action, NULL);
}

bool sb_program_start(sb_error *err) {
    fill_closed_descriptors();
    sb_remember_inputs();
    handle(SIGINT, on_stop);
    handle(SIGTERM, on_stop);
    handle(SIGHUP, on_stop);
    handle(SIGALRM, on_alarm);
    handle(SIGPIPE, SIG_IGN); // these two come back as errors from write
    handle(SIGXFSZ, SIG_IGN);
    const char *path = getenv("SUBBAND_CPU");
    return !path || !*path || sb_cpu_force(path, err);
}

int sb_program_end(const sb_tool *tool, bool succeeded, const sb_error *err) {
    sb_clear_progress();
    if (succeeded || err->fault == SB_READER_GONE)
        return 0;
    if (err->fault == SB_NO_FAULT)
        return 1;
    sb_print_remark(err->tool ? err->tool : tool->name, err->text);
    if (sb_stop_requested()) // so that a calling script stops too
        on_alarm(sb_stop_requested());
    return tool->exits_like_cmp ? 2 : (int)err->fault;
}

int sb_tool_main(const sb_tool *tool, int argc, char **argv) {
    sb_pool pool = {0};
    sb_error err = {0};
    sb_command *command = sb_program_start(&err) ? sb_command_open(tool, &pool, &err) : NULL;
    bool ok = command && sb_command_parse(command, argc, argv, &err) &&
              sb_execute(&command, 1, (size_t)command->context.threads, (sb_part){1, 1}, &err);
    sb_pool_free(&pool);
    return sb_program_end(tool, ok, &err);
}
