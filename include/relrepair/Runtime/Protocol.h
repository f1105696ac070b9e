// The shared memory through which the tool hands runs to a worker.
//
// The tool fills Requests and writes a byte to the control socket. The worker
// fills Replies in order, counts them in Done, and writes a byte back.
#ifndef RELREPAIR_RUNTIME_PROTOCOL_H
#define RELREPAIR_RUNTIME_PROTOCOL_H

#include <cstddef>
#include <cstdint>

namespace relrepair::protocol {

constexpr int ControlDescriptor = 200;
constexpr int ChannelDescriptor = 201;
/// Becomes readable when a run has changed the copy of the project.
constexpr int WatchDescriptor = 203;

/// A worker's first argument: how it gives each run a fresh program.
constexpr char InPlaceMode[] = "in-place";
constexpr char ForkMode[] = "fork";
/// As ForkMode, for code whose frames are larger than a plain build's.
constexpr char RoomyForkMode[] = "fork-roomy";

/// A project's programs get the mode in this variable, and keep their
/// arguments.
constexpr char ModeVariable[] = "RELREPAIR_WORKER";
/// The project's program is itself the worker. It runs its constructors once,
/// and forks for each run where its main would begin.
constexpr char WarmMode[] = "warm";
/// Each run starts its programs anew.
constexpr char LauncherMode[] = "launcher";
/// Where the processes of a run find the channel.
constexpr char ChannelVariable[] = "RELREPAIR_CHANNEL";
/// Lines that name a file and then the file to be used in its place.
constexpr char SubstitutesVariable[] = "RELREPAIR_SUBSTITUTES";

/// A file to which each process appends NUL-ended fields: the number of its
/// arguments, its folder, and the arguments.
constexpr char CommandLogVariable[] = "RELREPAIR_COMMAND_LOG";
/// An empty line, and then lines that name a file which need not be built
/// again, each followed by a line that names a copy of it.
constexpr char PrebuiltVariable[] = "RELREPAIR_PREBUILT";
/// A file to which each program of the project appends itself as a command. The
/// command has no fields if the program's input cannot be known.
constexpr char RunLogVariable[] = "RELREPAIR_RUN_LOG";
/// Lines of which such a program's path holds one, in the project as in a copy.
constexpr char LoggedFoldersVariable[] = "RELREPAIR_LOGGED_FOLDERS";

/// A command is a list of fields, whose first byte says what each holds.
constexpr char FolderField = 'F';
constexpr char VariableField = 'V';
constexpr char WordField = 'W';
/// The text of stdin, with two of the digits below for each byte.
constexpr char InputField = 'I';
constexpr char HexDigits[] = "0123456789ABCDEF";

/// The sizes of the channel's tables. A page of any machine fits MaxPageBytes.
constexpr size_t MaxPageBytes = 64 << 10;
constexpr unsigned MaxSites = 1 << 20;
constexpr unsigned MaxBatch = 2048;
constexpr unsigned MaxTolerated = 256;
constexpr unsigned MaxSurveyed = 6;
constexpr unsigned ArgumentCount = 5;
/// A site's cells hold the chosen variant, then its arguments.
constexpr unsigned CellsPerSite = ArgumentCount + 1;
constexpr uint32_t MaxInputBytes = 64U << 20;
constexpr uint32_t MaxOutputBytes = 64U << 20;

constexpr uint32_t MaxTraceEntries = 1U << 22;
/// An entry of a trace is a site, or this plus the size of the output so far.
constexpr uint32_t SegmentMark = 1U << 31;

/// What uninitialised memory holds. Reading a scalar made of it is undefined.
constexpr uint8_t PoisonByte = 0xC7;

/// The kinds of undefined behaviour.
enum class Fault : uint8_t {
  Overflow,
  Division,
  Shift,
  Bounds,
  Conversion,
  MissingReturn,
  Uninitialized,
  Memory,
  Other,
};

/// A kind of undefined behaviour on one line.
struct Place {
  /// File is an index into the program, a hash by unnamedPlace(), or one
  /// of these.
  static constexpr unsigned SpecFile = 254;
  static constexpr unsigned OtherFile = 255;

  uint32_t Bits = 0;

  static Place of(Fault Kind, unsigned File, unsigned Line) {
    return {static_cast<uint32_t>(Kind) << 28 | File << 20 | (Line & 0xFFFFF)};
  }
  Fault kind() const { return static_cast<Fault>(Bits >> 28); }
  unsigned file() const { return Bits >> 20 & 0xFF; }
  unsigned line() const { return Bits & 0xFFFFF; }
  bool operator==(const Place &) const = default;
};

/// The first argument of a synthesized condition.
enum class Relation : uint8_t {
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Always,
  Never,
};

/// Where a run starts, and so what its input holds.
enum class Entry : uint8_t {
  /// Input: a 32-bit count, that many NUL-ended arguments, then stdin.
  Main,
  /// Input: 64-bit draws, the spec's index first.
  Replay,
  /// Input: a prefix of draws. Stops at the next draw and gives its bounds.
  Enumerate,
  /// Input: a seed, a sample number and a prefix of draws. Output: all draws.
  Sample,
  /// Input: commands, each NUL-ended fields and one more NUL. They run in turn,
  /// however each ends, until one passes a limit or has undefined behaviour.
  /// The reply is the last command's, and Detail is its exit status.
  Command,
};

/// How a run has ended.
enum class Status : uint8_t {
  Finished,
  CheckFailed,
  Rejected, ///< An RR_ASSUME failed.
  Diverged, ///< A recorded draw lies outside the bounds asked for now.
  Exited,   ///< A spec's body did not reach its end.
  Threw,
  Crashed,   ///< Detail is the signal.
  Undefined, ///< Detail is the Place.
  OutOfSteps,
  OutOfTime,
  OutOfOutput,
  NeedsDraw, ///< Low and High are the bounds of the next draw.
  NeedsFork, ///< The run did something that cannot be undone in place.
  BadDraw,   ///< Low is above High, or the like; the output says which draw.
  NoEntry,   ///< There is no main, or no RR_SPEC.
  OutOfMemory,
  OutOfFileSize,
  OutOfProcesses,
};

enum Flags : uint8_t {
  WantCoverage = 1,
  /// A spec's output is its state in words, a NUL, and what failed.
  Describe = 2,
  /// Record undefined behaviour in Surveyed and go on.
  Survey = 4,
  /// For a command with WantCoverage, alone in its batch. Channel::Trace gets
  /// the sites of each segment of the run, and the coverage only the last's.
  Traced = 8,
};

/// Switches one edit of the schema on.
struct Choice {
  uint32_t Site;
  uint32_t Variant;
  int64_t Arguments[ArgumentCount];
};

struct Request {
  uint32_t InputOffset;
  uint32_t InputSize;
  uint32_t ChoiceOffset;
  uint32_t ChoiceCount;
  uint32_t OutputLimit;
  uint64_t Budget; ///< Loop iterations and calls.
  Entry Start;
  uint8_t Options;
  uint8_t Fill; ///< The byte for uninitialised memory.
  /// After this long, the run is stopped whatever its steps.
  uint32_t Milliseconds;
  /// Or after this much processor time; for a command, if it has one thread.
  uint32_t BusyMilliseconds;
  /// The steps after which a traced run looks for new output and new sites.
  uint32_t TraceStride;
  /// A command ends as Status::CheckFailed once it has printed this text of the
  /// input, unless that is empty.
  uint32_t StopTextOffset;
  uint32_t StopTextSize;
};

/// Stands right before the code of each function of the named files in a
/// project, so that the runtime can recognise such a function on the stack.
struct FunctionMark {
  static constexpr uint32_t Magic = 0x52E1F00D;
  /// The low bits of Identity.
  static constexpr uint32_t IsMain = 1;
  static constexpr uint32_t CallsSetjmp = 2;
  static constexpr unsigned FlagBits = 2;

  uint32_t Start = Magic;
  /// A hash of the function's name that is never zero, then the flags.
  uint32_t Identity = 0;
};

/// How the processes of a command have skipped the rest of their callers. A
/// process counts as leaving if it ends with status 0 other than by returning
/// from main, or replaces itself with another program.
struct EarlyExits {
  /// Sums a hash of the named files' functions that were running each time a
  /// process left from them. Zero if none did.
  uint32_t FromNamedCode;
  /// A longjmp or the end of a thread has abandoned such a function.
  bool Jumped;
  /// A program of the project has left while no such function was seen running.
  bool FromOtherCode;
  /// Code that the tool has compiled has run. Only that code has marks.
  bool SawMarkedCode;
  /// A stack could not be walked to its end, so it may have held marks.
  bool StackUnreadable;
};

/// Precedes the output of each command of a run but the last.
struct CommandHeader {
  uint32_t OutputSize;
  /// Negative if the command did not exit by itself.
  int32_t ExitStatus;
};

struct Reply {
  Status End;
  bool DrewMore;  ///< A replay asked for draws that were not recorded.
  bool Tolerated; ///< It had undefined behaviour that is tolerated.
  uint8_t SurveyedCount;
  uint32_t Detail;
  uint32_t ChecksPassed;
  uint32_t Decisions; ///< Evaluations of synthesized conditions.
  uint64_t Steps;
  uint64_t AssumptionsPassed;
  int64_t Low;
  int64_t High;
  uint32_t OutputOffset;
  uint32_t OutputSize;
  uint32_t CoverageSize; ///< One byte a site, right after the output.
  Place Surveyed[MaxSurveyed];
  uint32_t Milliseconds; ///< Of a forked run, or of a command.
  /// This much of the output belongs to the commands before the last.
  uint32_t EarlierOutputSize;
  EarlyExits Exits;
  uint32_t Processes; ///< Those that a command has started.
  bool LeftFiles; ///< A command has changed the copy, or left temporary files.
  uint64_t Seal;
};

/// A checksum of a reply and its output. Runs share the channel with the
/// replies before them, and a wild write must not pass for a verdict.
inline uint64_t sealOf(const Reply &Answer, const char *Output,
                       uint64_t Serial) {
  uint64_t Sum = Serial;
  auto Mix = [&](uint64_t Word) {
    Sum = (Sum ^ Word ^ Sum >> 32) * 0x9E3779B97F4A7C15 + 1;
  };
  auto Add = [&](const char *Bytes, size_t Size) {
    for (uint64_t Word = 0; Size >= 8; Size -= 8, Bytes += 8) {
      __builtin_memcpy(&Word, Bytes, 8);
      Mix(Word);
    }
    while (Size > 0)
      Mix(Bytes[--Size]);
  };
  Add(reinterpret_cast<const char *>(&Answer), offsetof(Reply, Seal));
  Add(Output, size_t{Answer.OutputSize} + Answer.CoverageSize);
  return Sum;
}

/// What one run may use, all its processes together.
struct Caps {
  uint64_t MemoryBytes;
  uint32_t Processes; ///< Threads count too.
  bool Loopback;
};

/// The processor time after which a run is stopped whatever its steps.
constexpr uint64_t backstopMilliseconds(uint64_t Budget) {
  return 2000 + Budget / 10000;
}

struct Channel {
  // The tool writes this half, and workers map it read-only.
  Caps Allowed;
  uint32_t SiteCount;
  uint32_t Count;
  /// The number of the first request, which its seal includes.
  uint64_t FirstSerial;
  uint32_t ToleratedCount;
  Place Tolerated[MaxTolerated];
  Request Requests[MaxBatch];
  alignas(8) char Input[MaxInputBytes + (1U << 20)];

  // The worker writes this half.
  /// The sites that the processes of a command have passed.
  alignas(MaxPageBytes) char Hits[MaxSites];
  /// May stop short of Count, when Output has no room for another run or the
  /// last run has left files.
  volatile uint32_t Done;
  /// The index of the request that is being run.
  uint32_t Running;
  /// Runs are in place, and so can leave no files.
  bool Trapping;
  uint32_t TraceSize;
  uint32_t Trace[MaxTraceEntries];
  Reply Replies[MaxBatch];
  alignas(8) char Output[2 * MaxOutputBytes];
};

} // namespace relrepair::protocol

#endif
