// A malloc that can forget a whole run at once.
#ifndef RELREPAIR_LIB_RUNTIME_HEAP_H
#define RELREPAIR_LIB_RUNTIME_HEAP_H

namespace relrepair::runtime {

// Weak: builds for AddressSanitizer leave this heap out.

/// Makes what has been allocated so far read-only: a run that writes there
/// needs a fork. Call before taking the snapshot.
[[gnu::weak]] void freezeHeap();
[[gnu::weak]] void thawHeap();
[[gnu::weak]] bool isFrozen(const void *Address);

/// Zeroes what the run allocated. Call before restoring the snapshot, which
/// resets the heap's own bookkeeping.
[[gnu::weak]] void wipeHeap();

} // namespace relrepair::runtime

#endif
