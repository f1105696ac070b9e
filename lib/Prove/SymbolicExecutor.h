// Runs LLVM IR on all states at once. Loops are unrolled and calls are
// followed. Paths that reach a block in the same pass of its loops are merged,
// so that the work grows with the unrolled code and not with the number of
// paths.
#ifndef RELREPAIR_LIB_PROVE_SYMBOLICEXECUTOR_H
#define RELREPAIR_LIB_PROVE_SYMBOLICEXECUTOR_H

#include "Endings.h"
#include "Path.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

namespace relrepair::prove {

class SymbolicExecutor {
public:
  SymbolicExecutor(llvm::Module &Code, unsigned Bound, z3::context &Z3,
                   const Deadline &Limit)
      : Code(Code), Layout(Code.getDataLayout()), Bound(Bound), Z3(Z3),
        Limit(Limit) {}

  std::vector<Ending> run(std::optional<unsigned> OnlySpec);

private:
  using Paths = std::vector<Path>;
  /// Orders the blocks of the unrolled function: the rank of each loop around a
  /// block with the number of its pass, and then the block's own rank.
  using Moment = std::vector<unsigned>;
  struct FunctionShape {
    llvm::LoopInfo Loops;
    llvm::DenseMap<const llvm::BasicBlock *, unsigned> Ranks;
  };
  struct Frame {
    const FunctionShape &Shape;
    const llvm::Value *Result;
    std::map<Moment, std::pair<const llvm::BasicBlock *, Paths>> Waiting;
    Moment Now;
    Paths Returned;
  };
  /// Thrown to run an instruction again for each value of one operand.
  struct NeedsCases {
    const llvm::Value *Operand;
    /// It is a length or a size, so the cases stay apart afterwards.
    bool IsSize;
  };

  // Control.cpp
  const FunctionShape &shapeOf(llvm::Function &Function);
  /// The register \p Result of each path that returns holds the value.
  Paths invoke(llvm::Function &Function, llvm::ArrayRef<Term> Arguments,
               Path Current, const llvm::Value *Result);
  void runFrom(const llvm::Instruction &First, Path Current, Frame &Running);
  void splitIntoCases(const llvm::Instruction &At, NeedsCases Needed,
                      const Path &Current, Frame &Running);
  void leaveBlock(const llvm::Instruction &Exit, Path Current, Frame &Running);
  void jump(const llvm::Instruction &Exit, const llvm::BasicBlock &Target,
            Path Current, Frame &Running);
  void join(Paths &Met, Path Arriving);
  bool isReachable(const Path &Current) const;
  /// Ends the part of \p Current on which \p When holds, and keeps the rest.
  void endIf(const z3::expr &When, Ending::Kind How, Path &Current,
             const std::string &Obstacle = "");
  void end(Ending::Kind How, Path &Current, const std::string &Obstacle = "") {
    endIf(Z3.bool_val(true), How, Current, Obstacle);
  }
  /// The user's line that is running, as "file:line".
  std::string place() const;

  // Instructions.cpp
  Term valueOf(const llvm::Value &Operand, const Path &Current);
  /// Throws NeedsCases unless the number, or the pointer, is a constant.
  uint64_t concreteValueOf(const llvm::Value &Operand, const Path &Current,
                           bool IsSize = false);
  Term constantTerm(const llvm::Constant &Constant);
  ObjectId objectOf(const llvm::GlobalValue &Global);
  void initialize(MemoryObject &Object, uint64_t Offset,
                  const llvm::Constant &Value);
  Term addressOf(const llvm::GEPOperator &Access, const Path &Current);
  Term comparePointers(const llvm::ICmpInst &Comparison, Path &Current);
  Term subtractPointers(const llvm::Instruction &Difference, Path &Current);
  std::optional<Term> execute(const llvm::Instruction &Operation,
                              Path &Current);

  // Accesses.cpp
  struct Location {
    z3::expr IsMeant;
    ObjectId Object;
    uint64_t Offset;
  };
  const MemoryObject *find(ObjectId Id, const Path &Current) const;
  Term allocate(uint64_t Size, MemoryObject::Storage Kind, bool IsZeroed,
                Path &Current);
  /// Where \p Pointer may point. Fails the states on which that is not valid.
  std::vector<Location> locate(const Term &Pointer, uint64_t Bytes, bool Writes,
                               Path &Current);
  Term load(const Term &Pointer, llvm::Type &Loaded, Path &Current);
  void store(const Term &Pointer, llvm::Type &Stored, const Term &Value,
             Path &Current);
  void failIfUnwritten(const llvm::LoadInst &Load, const Term &Value,
                       Path &Current);
  void fillBlock(const llvm::CallBase &Call, Path &Current);
  void copyBlock(const Term &Target, const Term &Source, uint64_t Bytes,
                 bool MayOverlap, Path &Current);
  void setAlive(const Term &Pointer, bool IsAlive, Path &Current);
  void release(const Term &Pointer, Path &Current);

  // Calls.cpp
  Paths call(const llvm::CallBase &Call, Path Current);
  Paths follow(const llvm::CallBase &Call, llvm::Function &Callee,
               llvm::ArrayRef<Term> Arguments, Path Current);
  std::optional<Term> callIntrinsic(const llvm::IntrinsicInst &Call,
                                    llvm::ArrayRef<Term> Arguments,
                                    Path &Current);
  std::optional<Term> callLibrary(const llvm::CallBase &Call,
                                  llvm::StringRef Name,
                                  llvm::ArrayRef<Term> Arguments,
                                  Path &Current);
  std::optional<Term> callRuntime(const llvm::CallBase &Call,
                                  llvm::StringRef Name,
                                  llvm::ArrayRef<Term> Arguments,
                                  Path &Current);
  Term drawInteger(const z3::expr &Low, const z3::expr &High, Path &Current);
  Term drawReal(const llvm::CallBase &Call, llvm::ArrayRef<Term> Arguments,
                Path &Current);

  llvm::Module &Code;
  const llvm::DataLayout &Layout;
  const unsigned Bound;
  z3::context &Z3;
  const Deadline &Limit;

  std::vector<Ending> Endings;
  std::vector<llvm::Function *> Specs;
  std::map<const llvm::Function *, FunctionShape> Shapes;
  ObjectId LastObject = 0;
  llvm::DenseMap<const llvm::GlobalValue *, ObjectId> Globals;
  std::map<ObjectId, std::shared_ptr<MemoryObject>> InitialMemory;
  std::map<ObjectId, llvm::Function *> Functions;
  /// The instruction that each active function is at, the outermost first.
  std::vector<const llvm::Instruction *> CallStack;
};

} // namespace relrepair::prove

#endif
