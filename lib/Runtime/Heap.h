// A malloc that can forget a whole run at once.
#ifndef RELREPAIR_LIB_RUNTIME_HEAP_H
#define RELREPAIR_LIB_RUNTIME_HEAP_H

namespace relrepair::runtime {

// Weak: builds for AddressSanitizer leave this heap out.

/// Keeps what has been allocated so far. Call before taking the snapshot.
[[gnu::weak]] void freezeHeap();

/// Zeroes what the run allocated. Call before restoring the snapshot, which
/// resets the heap's own bookkeeping.
[[gnu::weak]] void wipeHeap();

} // namespace relrepair::runtime

#endif
