// Turns fatal signals and the passing of time into verdicts.
#ifndef RELREPAIR_LIB_RUNTIME_SIGNALS_H
#define RELREPAIR_LIB_RUNTIME_SIGNALS_H

namespace relrepair::runtime {

/// The processor time between two ticks of a run's timer.
constexpr int TimerMilliseconds = 10;

/// False if the program has a handler of its own for one of them.
bool catchFatalSignals();

/// From now on, a run ends once it has had its processor time.
void startTicking();

} // namespace relrepair::runtime

#endif
