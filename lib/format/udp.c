#include "format/udp.h"

#include "base/number.h"

#include <errno.h>
#include <linux/sock_diag.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { BATCH = 32, SLOT_BYTES = 1 << 16, WANTED_BUFFER_BYTES = 256 << 20 };

// A socket and one batch of datagrams.
typedef struct {
    const char *name;
    int descriptor;
    struct sockaddr_storage address;
    socklen_t address_bytes;
    struct mmsghdr messages[BATCH];
    struct iovec slots[BATCH];
    int count;
} endpoint;

struct sb_receiver {
    endpoint end;
    int taken;
};

struct sb_sender {
    endpoint end;
    size_t count_bytes;
    uint64_t sent;
};

static bool is_multicast(const struct sockaddr_storage *address) {
    return address->ss_family == AF_INET6
               ? IN6_IS_ADDR_MULTICAST(&((const struct sockaddr_in6 *)address)->sin6_addr)
               : IN_MULTICAST(ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr));
}

static bool resolve(endpoint *end, bool listens, sb_error *err) {
    const char *text = end->name, *colon = strrchr(text, ':');
    int length = colon ? (int)(colon - text) : 0;
    int bracketed = length >= 2 && text[0] == '[' && colon[-1] == ']';
    char host[NI_MAXHOST] = "127.0.0.1";
    int64_t port;
    if (length >= NI_MAXHOST || (!length && !listens) ||
        !sb_parse_integer(colon ? colon + 1 : text, listens ? 0 : 1, UINT16_MAX, &port, err))
        return sb_refuse(err, "--udp: '%.80s' is not HOST:PORT; write it like 127.0.0.1:46227",
                         text);
    if (length) {
        memcpy(host, text + bracketed, (size_t)(length - 2 * bracketed));
        host[length - 2 * bracketed] = '\0';
    }
    struct addrinfo hints = {.ai_socktype = SOCK_DGRAM, .ai_flags = AI_NUMERICSERV}, *found;
    int status = getaddrinfo(host, sb_format("%d", (int)port).text, &hints, &found);
    if (status)
        return sb_fail(err, "cannot find the host '%.80s': %s", host, gai_strerror(status));
    // IPv4 comes first, so that "localhost" reaches a receiver that was given only a port.
    const struct addrinfo *choice = found;
    while (choice->ai_family != AF_INET && choice->ai_next)
        choice = choice->ai_next;
    memcpy(&end->address, choice->ai_addr, choice->ai_addrlen);
    end->address_bytes = choice->ai_addrlen;
    freeaddrinfo(found);
    return !listens || !is_multicast(&end->address) ||
           sb_refuse(err,
                     "--udp: %.80s is a multicast group, which is not joined; listen at an address "
                     "of this host",
                     host);
}

static bool socket_failed(const endpoint *end, const char *action, sb_error *err) {
    return sb_fail(err, "cannot %s %.80s: %s", action, end->name, strerror(errno));
}

static void close_endpoint(void *end) {
    close(((endpoint *)end)->descriptor);
}

static bool open_endpoint(endpoint *end, sb_pool *pool, const char *address, bool listens,
                          sb_error *err) {
    end->name = address;
    char *room = sb_alloc(pool, BATCH, SLOT_BYTES, err);
    if (!room || !resolve(end, listens, err))
        return false;
    for (int i = 0; i < BATCH; i++) {
        end->slots[i] = (struct iovec){room + i * SLOT_BYTES, SLOT_BYTES};
        // A sender is left unconnected, so that it goes on whether or not anyone listens.
        end->messages[i].msg_hdr = (struct msghdr){.msg_name = listens ? NULL : &end->address,
                                                   .msg_namelen = listens ? 0 : end->address_bytes,
                                                   .msg_iov = &end->slots[i],
                                                   .msg_iovlen = 1};
    }
    end->descriptor = socket(end->address.ss_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (end->descriptor < 0)
        return socket_failed(end, "open a socket for", err);
    return sb_defer(pool, close_endpoint, end, err);
}

sb_receiver *sb_receiver_open(sb_pool *pool, const char *address, sb_error *err) {
    sb_receiver *receiver = sb_alloc(pool, 1, sizeof *receiver, err);
    if (!receiver || !open_endpoint(&receiver->end, pool, address, true, err))
        return NULL;
    endpoint *end = &receiver->end;
    struct sockaddr *bound = (struct sockaddr *)&end->address;
    int wanted = WANTED_BUFFER_BYTES; // the kernel cuts this down to net.core.rmem_max
    if (setsockopt(end->descriptor, SOL_SOCKET, SO_RCVBUF, &wanted, sizeof wanted) ||
        bind(end->descriptor, bound, end->address_bytes) ||
        getsockname(end->descriptor, bound, &end->address_bytes)) {
        socket_failed(end, "listen at", err);
        return NULL;
    }
    return receiver;
}

sb_text sb_receiver_address(const sb_receiver *receiver) {
    const endpoint *end = &receiver->end;
    char host[64], port[8];
    if (getnameinfo((const struct sockaddr *)&end->address, end->address_bytes, host, sizeof host,
                    port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV | NI_DGRAM))
        return sb_format("%s", end->name);
    return sb_format(end->address.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}

static bool receive_batch(sb_receiver *receiver, int milliseconds, sb_error *err) {
    endpoint *end = &receiver->end;
    int count = poll(&(struct pollfd){end->descriptor, POLLIN}, 1, milliseconds);
    if (count > 0)
        count = recvmmsg(end->descriptor, end->messages, BATCH, MSG_DONTWAIT, NULL);
    if (count < 0 && errno != EINTR && errno != EAGAIN)
        return socket_failed(end, "receive at", err);
    end->count = SB_MAX(count, 0);
    receiver->taken = 0;
    return true;
}

bool sb_receive(sb_receiver *receiver, int milliseconds, const uint8_t **bytes, size_t *size,
                sb_error *err) {
    const endpoint *end = &receiver->end;
    *bytes = NULL;
    if (receiver->taken == end->count && !receive_batch(receiver, milliseconds, err))
        return false;
    if (receiver->taken < end->count) {
        *bytes = end->slots[receiver->taken].iov_base;
        *size = end->messages[receiver->taken++].msg_len;
    }
    return true;
}

uint32_t sb_receiver_overruns(const sb_receiver *receiver) {
    uint32_t counts[SK_MEMINFO_VARS] = {0};
    socklen_t size = sizeof counts;
    bool known = getsockopt(receiver->end.descriptor, SOL_SOCKET, SO_MEMINFO, counts, &size) == 0;
    return known ? counts[SK_MEMINFO_DROPS] : 0;
}

sb_sender *sb_sender_open(sb_pool *pool, const char *address, size_t count_bytes, sb_error *err) {
    sb_sender *sender = sb_alloc(pool, 1, sizeof *sender, err);
    if (!sender || !open_endpoint(&sender->end, pool, address, false, err))
        return NULL;
    sender->count_bytes = count_bytes;
    return sender;
}

bool sb_send(sb_sender *sender, const void *bytes, size_t size, sb_error *err) {
    endpoint *end = &sender->end;
    struct iovec *slot = &end->slots[end->count++];
    memcpy(slot->iov_base, &sender->sent, sender->count_bytes);
    memcpy((char *)slot->iov_base + sender->count_bytes, bytes, size);
    slot->iov_len = sender->count_bytes + size;
    sender->sent++;
    return end->count < BATCH || sb_sender_flush(sender, err);
}

bool sb_sender_flush(sb_sender *sender, sb_error *err) {
    endpoint *end = &sender->end;
    int count = end->count;
    end->count = 0;
    for (int done = 0; done < count;) {
        int sent = sendmmsg(end->descriptor, end->messages + done, (unsigned)(count - done), 0);
        if (sent < 0 && errno != EINTR)
            return socket_failed(end, "send to", err);
        done += SB_MAX(sent, 0);
    }
    return true;
}
