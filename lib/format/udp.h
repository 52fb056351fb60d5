// UDP datagrams, sent and received in batches.
#ifndef SB_FORMAT_UDP_H
#define SB_FORMAT_UDP_H

#include "base/memory.h"

#include <stdint.h>

enum { SB_MAX_DATAGRAM_BYTES = 65507 };

typedef struct sb_receiver sb_receiver;

// Listens at [HOST:]PORT. With no host that is loopback, and port 0 is any free one.
sb_receiver *sb_receiver_open(sb_pool *pool, const char *address, sb_error *err);
// HOST:PORT, in numbers.
sb_text sb_receiver_address(const sb_receiver *receiver);
// Sets *bytes to the next datagram, valid until the next call; or to NULL if none comes in time or
// a signal ends the wait.
bool sb_receive(sb_receiver *receiver, int milliseconds, const uint8_t **bytes, size_t *size,
                sb_error *err);
// Datagrams that reached this machine and found the socket's buffer full.
uint32_t sb_receiver_overruns(const sb_receiver *receiver);

typedef struct sb_sender sb_sender;

// Sends to HOST:PORT, each datagram behind a little-endian count of 0, 4 or 8 bytes.
sb_sender *sb_sender_open(sb_pool *pool, const char *address, size_t count_bytes, sb_error *err);
// Takes a copy, which may wait until the next flush. With its count it must fit a datagram.
bool sb_send(sb_sender *sender, const void *bytes, size_t size, sb_error *err);
bool sb_sender_flush(sb_sender *sender, sb_error *err);

#endif
