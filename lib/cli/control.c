#include "cli/control.h"

#include "base/descriptor.h"
#include "cli/live_lines.h"
#include "cli/words.h"
#include "run/steer.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_WAIT_MILLISECONDS = 100 };

typedef struct {
    sb_helm helm;
    sb_command *command;
    sb_log unexplained; // the filter inside explains itself
    const char *path;
    sb_live_lines lines;
    sb_order_to_change order;
    sb_command *amended; // by `order`; or NULL
    sb_pool pools[2];    // own the amendment in force, and the one that waits
} controller;

static bool parse_when(const char *word, sb_order_to_change *order, sb_pool *pool, sb_error *err) {
    order->timing = !strcmp(word, "mark")  ? SB_AT_MARK
                    : !strcmp(word, "now") ? SB_AT_ONCE
                                           : SB_AT_MOMENT;
    return order->timing != SB_AT_MOMENT || sb_as_moment(NULL, word, &order->moment, pool, err) ||
           sb_refuse(err,
                     "'%.60s' is not a moment; start with an index, a time such as 2.5s, a UTC "
                     "date, `mark` or `now`",
                     word);
}

static bool parse_line(controller *c, const char *line, sb_error *err) {
    sb_pool *pool = &c->pools[1];
    sb_words typed[SB_MAX_COMMANDS];
    size_t count;
    if (!sb_split_pipeline(line, typed, &count, pool, err) ||
        !parse_when(typed[0].words[0], &c->order, pool, err))
        return false;
    if (count > 1 || typed[0].count < 2)
        return sb_refuse(err, "a line is a moment and then options, like `mark --gain 2`");
    const sb_command *in_force = c->command->in_force;
    sb_command *amended = sb_command_open(in_force->tool, pool, err);
    if (!amended || !sb_command_amend(amended, in_force, typed[0].count, typed[0].words, err))
        return false;
    c->amended = amended;
    c->order.filter =
        (sb_filter){amended->tool->build, amended->settings, &c->command->context.log};
    return true;
}

static void settle(sb_helm *helm, const sb_error *reason) {
    controller *c = (controller *)helm;
    if (reason) {
        sb_log loud = c->command->context.log;
        loud.quiet = false;
        sb_note(&loud, "%s, line %zu: %s; the settings stay as they were", c->path, c->lines.number,
                reason->text);
    } else {
        sb_pool spent = c->pools[0];
        c->pools[0] = c->pools[1];
        c->pools[1] = spent;
        c->command->in_force = c->amended;
        helm->filter = c->order.filter;
    }
    c->amended = NULL;
    sb_pool_free(&c->pools[1]);
}

static const sb_order_to_change *next_order(sb_helm *helm) {
    controller *c = (controller *)helm;
    while (!c->amended && sb_next_live_line(&c->lines)) {
        sb_error reason = {0};
        const char *line = c->lines.text;
        if (c->lines.length > SB_LONGEST_LIVE_LINE)
            sb_set_error(&reason, SB_BAD_DATA, "it is longer than %d bytes", SB_LONGEST_LIVE_LINE);
        else if (strlen(line) < c->lines.length)
            sb_set_error(&reason, SB_BAD_DATA, "it holds a zero byte; save the file as plain text");
        line += strncmp(line, "\xef\xbb\xbf", 3) ? 0 : 3;
        line += strspn(line, " \t");
        if (reason.fault || (*line && *line != '#' && !parse_line(c, line, &reason)))
            settle(helm, &reason);
    }
    return c->amended ? &c->order : NULL;
}

static bool build(const void *settings, sb_chain *chain, sb_error *err) {
    controller *c = *(controller *const *)settings;
    chain->log = &c->command->context.log;
    return sb_add_steered(chain, &c->helm, err);
}

static void release(void *object) {
    controller *c = object;
    if (c->amended)
        sb_note(&c->command->context.log, "%s, line %zu: the stream ended before its moment",
                c->path, c->lines.number);
    close(c->lines.descriptor);
    sb_pool_free(&c->pools[0]);
    sb_pool_free(&c->pools[1]);
}

bool sb_follow_control(sb_command *command, sb_filter *filter, sb_error *err) {
    sb_pool *pool = command->context.pool;
    controller *c = sb_alloc(pool, 1, sizeof *c, err);
    struct stat status;
    if (!c)
        return false;
    c->helm = (sb_helm){*filter, next_order, settle};
    c->command = command;
    c->path = command->control_path;
    c->lines.descriptor = open(c->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (c->lines.descriptor < 0 || fstat(c->lines.descriptor, &status) != 0)
        return sb_fail(err, "--control: cannot read %s: %s", c->path, strerror(errno));
    if (!sb_defer(pool, release, c, err) || !sb_claim_file(pool, &status, SB_READS, c->path, err))
        return false;
    if (S_ISDIR(status.st_mode))
        return sb_fail(err, "--control: %s is a folder; name a file or a FIFO", c->path);
    // A writer that started with this tool should not lose a race with the first samples.
    sb_descriptor_ready(c->lines.descriptor, POLLIN, FIRST_WAIT_MILLISECONDS);
    c->unexplained = command->context.log;
    c->unexplained.explain = false;
    *filter = (sb_filter){build, sb_copy(pool, &c, 1, sizeof(controller *), err), &c->unexplained};
    return filter->settings;
}
