// Maps the channel, for the tool and for its workers alike.
#ifndef RELREPAIR_RUNTIME_MAPCHANNEL_H
#define RELREPAIR_RUNTIME_MAPCHANNEL_H

#include "relrepair/Runtime/Protocol.h"
#include <sys/mman.h>

namespace relrepair::protocol {

/// Null if that fails. The channel is aligned for the largest page of any
/// machine, which is more than mmap() promises on this one.
inline Channel *mapWholeChannel(int Descriptor) {
  constexpr size_t Slack = alignof(Channel);
  void *Room = mmap(nullptr, sizeof(Channel) + Slack, PROT_NONE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (Room == MAP_FAILED)
    return nullptr;
  size_t Before = -reinterpret_cast<uintptr_t>(Room) & (Slack - 1);
  char *Start = static_cast<char *>(Room) + Before;
  munmap(Room, Before);
  munmap(Start + sizeof(Channel), Slack - Before);
  void *Mapped = mmap(Start, sizeof(Channel), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_FIXED, Descriptor, 0);
  return Mapped == MAP_FAILED ? nullptr : static_cast<Channel *>(Mapped);
}

} // namespace relrepair::protocol

#endif
