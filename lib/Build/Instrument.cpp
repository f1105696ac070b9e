#include "Instrument.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using relrepair::protocol::Fault;
using relrepair::protocol::Place;

namespace relrepair {

unsigned PlaceFinder::indexOf(const DIFile *File) {
  auto [Entry, IsNew] = Indices.try_emplace(File, Place::OtherFile);
  if (!IsNew || !File)
    return Entry->second;
  SmallString<256> Path(File->getFilename());
  make_absolute(File->getDirectory(), Path);
  auto Is = [&](StringRef Other) {
    return Path == Other || sys::fs::equivalent(Path, Other);
  };
  if (Is(SpecPath))
    Entry->second = Place::SpecFile;
  for (size_t Index = 0; Index < Files.size(); ++Index)
    if (Is(Files[Index].Path))
      Entry->second = Index;
  return Entry->second;
}

Place PlaceFinder::placeOf(const Instruction &At, Fault Kind) {
  const DILocation *Where = At.getDebugLoc();
  if (!Where)
    return Place::of(Kind, Place::OtherFile, 0);
  return Place::of(Kind, indexOf(Where->getFile()), Where->getLine());
}

bool PlaceFinder::isUsers(const Function &Code) {
  const DISubprogram *Source = Code.getSubprogram();
  return Source && !Source->isArtificial() &&
         indexOf(Source->getFile()) != Place::OtherFile;
}

namespace {

Fault faultOf(StringRef Handler) {
  return StringSwitch<Fault>(Handler)
      .StartsWith("divrem", Fault::Division)
      .StartsWith("shift", Fault::Shift)
      .StartsWith("out_of_bounds", Fault::Bounds)
      .StartsWith("vla", Fault::Bounds)
      .StartsWith("float_cast", Fault::Conversion)
      .StartsWith("load_invalid", Fault::Uninitialized)
      .StartsWith("missing_return", Fault::MissingReturn)
      .StartsWith("builtin", Fault::Other)
      .Default(Fault::Overflow);
}

/// Turns UBSan's handlers into one call that names the place.
void redirectHandlers(Module &Code, PlaceFinder &Places) {
  IRBuilder<> Builder(Code.getContext());
  FunctionCallee Undefined = Code.getOrInsertFunction(
      "__rr_undefined", Builder.getVoidTy(), Builder.getInt32Ty());
  for (Function &Handler : make_early_inc_range(Code)) {
    StringRef Name = Handler.getName();
    if (!Name.consume_front("__ubsan_handle_"))
      continue;
    Fault Kind = faultOf(Name);
    for (User *Use : make_early_inc_range(Handler.users())) {
      auto *Call = cast<Instruction>(Use);
      Builder.SetInsertPoint(Call);
      Builder.CreateCall(Undefined,
                         Builder.getInt32(Places.placeOf(*Call, Kind).Bits));
      Instruction *Next = Call->getNextNode();
      // Where it is tolerated, the function returns as GCC's code would.
      if (Kind == Fault::MissingReturn && isa<UnreachableInst>(Next)) {
        llvm::Type *Result = Call->getFunction()->getReturnType();
        Builder.SetInsertPoint(Next);
        Builder.CreateRet(Result->isVoidTy() ? nullptr
                                             : Constant::getNullValue(Result));
        Next->eraseFromParent();
      }
      Call->eraseFromParent();
    }
    Handler.eraseFromParent();
  }
}

void countSteps(Function &Code) {
  IRBuilder<> Builder(Code.getContext());
  FunctionCallee Step =
      Code.getParent()->getOrInsertFunction("__rr_step", Builder.getVoidTy());
  SmallVector<std::pair<const BasicBlock *, const BasicBlock *>> BackEdges;
  FindFunctionBackedges(Code, BackEdges);
  SmallPtrSet<const BasicBlock *, 16> Heads{&Code.getEntryBlock()};
  for (const auto &Edge : BackEdges)
    Heads.insert(Edge.second);
  for (BasicBlock &Block : Code)
    if (Heads.contains(&Block)) {
      Builder.SetInsertPoint(&Block, Block.getFirstNonPHIOrDbgOrAlloca());
      Builder.CreateCall(Step);
    }
}

void trackLines(Function &Code, PlaceFinder &Places) {
  IRBuilder<> Builder(Code.getContext());
  Constant *Current =
      Code.getParent()->getOrInsertGlobal("__rr_place", Builder.getInt32Ty());
  for (BasicBlock &Block : Code) {
    Place Known;
    for (Instruction &Next : Block) {
      if (!Next.mayReadOrWriteMemory() || !Next.getDebugLoc() || Next.isEHPad())
        continue;
      if (Place Here = Places.placeOf(Next, Fault::Memory); Here != Known) {
        Builder.SetInsertPoint(&Next);
        Builder.CreateStore(Builder.getInt32(Here.Bits), Current)
            ->setNoSanitizeMetadata();
        Known = Here;
      }
      if (isa<CallBase>(Next))
        Known = {};
    }
  }
}

/// Moves static constructors or destructors to a section that the runtime
/// walks on every run.
void deferRoutines(Module &Code, StringRef List, StringRef Section) {
  GlobalVariable *Entries = Code.getNamedGlobal(List);
  if (!Entries)
    return;
  std::vector<std::pair<uint64_t, Constant *>> Routines;
  for (const Use &Entry : Entries->getInitializer()->operands()) {
    auto *Fields = cast<Constant>(Entry.get());
    Routines.emplace_back(
        cast<ConstantInt>(Fields->getOperand(0))->getZExtValue(),
        cast<Constant>(Fields->getOperand(1)));
  }
  Entries->eraseFromParent();
  stable_sort(Routines, less_first());
  SmallVector<Constant *> Ordered(make_second_range(Routines));
  auto *Table =
      ArrayType::get(PointerType::getUnqual(Code.getContext()), Ordered.size());
  auto *Deferred =
      new GlobalVariable(Code, Table, false, GlobalValue::InternalLinkage,
                         ConstantArray::get(Table, Ordered), "__" + Section);
  Deferred->setSection(Section);
  Deferred->setAlignment(Code.getDataLayout().getPointerABIAlignment(0));
  Deferred->setNoSanitizeMetadata();
  appendToUsed(Code, Deferred);
}

void defineTable(Module &Code, StringRef Name, Constant *Contents) {
  auto *Table = new GlobalVariable(Code, Contents->getType(), false,
                                   GlobalValue::ExternalLinkage, Contents);
  Table->setDSOLocal(true);
  Table->setAlignment(Align(16));
  Table->setNoSanitizeMetadata();
  if (GlobalVariable *Declared = Code.getNamedGlobal(Name)) {
    Declared->replaceAllUsesWith(Table);
    Declared->eraseFromParent();
  }
  // First in the module, so that overruns of the user's arrays move away.
  Code.removeGlobalVariable(Table);
  Code.insertGlobalVariable(Code.global_begin(), Table);
  Table->setName(Name);
}

void defineTables(Module &Code, unsigned Sites, bool UsesProjectObjects) {
  IRBuilder<> Builder(Code.getContext());
  auto Zeros = [](llvm::Type *Element, unsigned Count) {
    return Constant::getNullValue(ArrayType::get(Element, Count + 1));
  };
  defineTable(Code, "__rr_cell",
              Zeros(Builder.getInt64Ty(), Sites * protocol::CellsPerSite));
  defineTable(Code, "__rr_hit", Zeros(Builder.getInt8Ty(), Sites));
  defineTable(Code, "__rr_site_count", Builder.getInt32(Sites));
  defineTable(Code, "__rr_has_foreign_objects",
              Builder.getInt8(UsesProjectObjects));
}

void hideNames(Module &Code) {
  for (GlobalObject &Named : Code.global_objects())
    if (!Named.isDeclaration() && !Named.getName().starts_with("_") &&
        (Named.hasExternalLinkage() || Named.hasCommonLinkage()))
      Named.setLinkage(GlobalValue::InternalLinkage);
}

} // namespace

void instrument(Module &Code, PlaceFinder &Places, const Instrumentation &How) {
  redirectHandlers(Code, Places);
  for (Function &Next : Code) {
    if (Next.isDeclaration() || Next.hasFnAttribute(Attribute::Naked))
      continue;
    checkUninitialized(Next, Places, How.SiteCount > 0);
    if (How.TracksLines && Places.isUsers(Next))
      trackLines(Next, Places);
    countSteps(Next);
  }
  StripDebugInfo(Code);
  if (How.Makes != Product::Worker)
    return;
  if (!How.UsesProjectObjects) {
    deferRoutines(Code, "llvm.global_ctors", "rr_constructors");
    deferRoutines(Code, "llvm.global_dtors", "rr_destructors");
  }
  if (Function *Main = Code.getFunction("main"))
    Main->setName("__rr_user_main");
  if (How.DefinesTables)
    defineTables(Code, How.SiteCount, How.UsesProjectObjects);
  if (How.StandsAlone)
    hideNames(Code);
}

} // namespace relrepair
