// Lets runs use sockets, but only with addresses on this machine.
//
// A seccomp filter cannot read an address, so it hands each call that names one
// to the supervisor.
#ifndef RELREPAIR_LIB_RUNTIME_LOOPBACK_H
#define RELREPAIR_LIB_RUNTIME_LOOPBACK_H

namespace relrepair::runtime {

/// Gives the descriptor on which the calls arrive, or -1.
int watchAddresses();

/// Allows or refuses the call that waits on \p Requests.
void judgeAddress(int Requests);

} // namespace relrepair::runtime

#endif
