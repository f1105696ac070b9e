#include "relrepair/Patch/Fingerprint.h"
#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/xxhash.h"

namespace relrepair {
namespace {

/// A Mersenne prime, so that a product is reduced without a division.
constexpr uint64_t Modulus = (uint64_t{1} << 61) - 1;
constexpr uint64_t Radix = 0x1b3a5c7e9f02468d;
/// A digit that no byte has, so that text cannot move between files unnoticed.
constexpr uint64_t EndOfFile = 257;

uint64_t multiplyAdd(uint64_t Left, uint64_t Right, uint64_t Addend) {
  __uint128_t Wide = static_cast<__uint128_t>(Left) * Right + Addend;
  uint64_t Sum = (Wide & Modulus) + (Wide >> 61);
  return Sum >= Modulus ? Sum - Modulus : Sum;
}

/// Never 0, so that leading null bytes change the hash.
uint64_t digit(char Byte) { return static_cast<unsigned char>(Byte) + 1; }

} // namespace

Fingerprinter::Fingerprinter(const Program &Files) : Prefixes{0}, Powers{1} {
  auto Append = [&](uint64_t Digit) {
    Prefixes.push_back(multiplyAdd(Prefixes.back(), Radix, Digit));
    Powers.push_back(multiplyAdd(Powers.back(), Radix, 0));
  };
  for (const SourceFile &File : Files) {
    FileStarts.push_back(Prefixes.size() - 1);
    for (char Byte : File.Text)
      Append(digit(Byte));
    Append(EndOfFile);
  }
}

uint64_t Fingerprinter::extend(uint64_t Hash, unsigned Begin,
                               unsigned End) const {
  uint64_t Difference = (Hash + Modulus - Prefixes[Begin]) % Modulus;
  return multiplyAdd(Difference, Powers[End - Begin], Prefixes[End]);
}

Fingerprint
Fingerprinter::with(llvm::ArrayRef<const Replacement *> Replacements) const {
  llvm::SmallVector<const Replacement *> Sorted(Replacements);
  llvm::sort(Sorted, llvm::deref<std::less<>>());
  uint64_t Hash = 0;
  unsigned Copied = 0;
  for (const Replacement *Part : Sorted) {
    Hash = extend(Hash, Copied, FileStarts[Part->File] + Part->Span.Begin);
    for (char Byte : Part->Text)
      Hash = multiplyAdd(Hash, Radix, digit(Byte));
    Copied = FileStarts[Part->File] + Part->Span.End;
  }
  return extend(Hash, Copied, Prefixes.size() - 1);
}

uint64_t hashOf(const Program &Files) {
  uint64_t Hash = 0;
  for (const SourceFile &File : Files)
    Hash = llvm::hash_combine(Hash, llvm::xxh3_64bits(File.Text));
  return Hash;
}

Fingerprint fingerprintOf(const Program &Files) {
  return Fingerprinter(Files).with({});
}

} // namespace relrepair
