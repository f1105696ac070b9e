// Limits on what a worker may do to the machine.
#ifndef RELREPAIR_LIB_RUNTIME_CONFINE_H
#define RELREPAIR_LIB_RUNTIME_CONFINE_H

namespace relrepair::runtime {

/// Caps file size and core dumps, ties the worker's life to the tool's and,
/// where the kernel has Landlock, allows writing in the working folder only.
void confineWorker();

/// Turns every system call whose effect a snapshot cannot undo into SIGSYS.
/// AddressSanitizer's heap needs \p AllowMapping. False if the kernel cannot.
bool trapLastingCalls(bool AllowMapping);

} // namespace relrepair::runtime

#endif
