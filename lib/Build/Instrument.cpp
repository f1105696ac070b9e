#include "Instrument.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/DJB.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;
using relrepair::protocol::Fault;
using relrepair::protocol::FunctionMark;
using relrepair::protocol::Place;

namespace relrepair {

Place unnamedPlace(Fault Kind, StringRef Path, unsigned Line,
                   size_t NamedFiles) {
  const uint32_t Hash = djbHash(sys::path::filename(Path));
  const unsigned File =
      NamedFiles >= Place::SpecFile
          ? Place::OtherFile
          : NamedFiles + Hash % (Place::SpecFile - NamedFiles);
  return Place::of(Kind, File,
                   Hash / Place::SpecFile * UnnamedLines + Line % UnnamedLines);
}

unsigned PlaceFinder::indexOf(const DIFile *File) {
  auto [Entry, IsNew] = Indices.try_emplace(File, Place::OtherFile);
  if (!IsNew || !File)
    return Entry->second;
  SmallString<256> Path(File->getFilename());
  make_absolute(File->getDirectory(), Path);
  auto IsSameFile = [&](StringRef Other) {
    return Path == Other || sys::fs::equivalent(Path, Other);
  };
  if (IsSameFile(SpecPath))
    Entry->second = Place::SpecFile;
  for (size_t Index = 0; Index < Files.size(); ++Index)
    if (IsSameFile(Files[Index].Path))
      Entry->second = Index;
  return Entry->second;
}

Place PlaceFinder::placeOf(const Instruction &At, Fault Kind) {
  const DILocation *Where = At.getDebugLoc();
  if (!Where)
    return Place::of(Kind, Place::OtherFile, 0);
  const unsigned File = indexOf(Where->getFile());
  return File == Place::OtherFile ? unnamedPlace(Kind, Where->getFilename(),
                                                 Where->getLine(), Files.size())
                                  : Place::of(Kind, File, Where->getLine());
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
      Instruction *Following = Call->getNextNode();
      // Where it is tolerated, the function returns as GCC's code would.
      if (Kind == Fault::MissingReturn && isa<UnreachableInst>(Following)) {
        llvm::Type *Result = Call->getFunction()->getReturnType();
        Builder.SetInsertPoint(Following);
        Builder.CreateRet(Result->isVoidTy() ? nullptr
                                             : Constant::getNullValue(Result));
        Following->eraseFromParent();
      }
      Call->eraseFromParent();
    }
    Handler.eraseFromParent();
  }
}

/// Counts a step at the function's entry and at the head of each loop.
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

/// Stores the current line in a global before each access to memory.
void trackLines(Function &Code, PlaceFinder &Places) {
  IRBuilder<> Builder(Code.getContext());
  Constant *Current =
      Code.getParent()->getOrInsertGlobal("__rr_place", Builder.getInt32Ty());
  for (BasicBlock &Block : Code) {
    Place Known;
    for (Instruction &Access : Block) {
      if (!Access.mayReadOrWriteMemory() || !Access.getDebugLoc() ||
          Access.isEHPad())
        continue;
      if (Place Here = Places.placeOf(Access, Fault::Memory); Here != Known) {
        Builder.SetInsertPoint(&Access);
        Builder.CreateStore(Builder.getInt32(Here.Bits), Current)
            ->setNoSanitizeMetadata();
        Known = Here;
      }
      if (isa<CallBase>(Access))
        Known = {};
    }
  }
}

/// Puts a FunctionMark right before the function's code. It costs nothing at
/// run time, as the runtime looks for it only when a process leaves early.
void markFunction(Function &Code) {
  // The mark would move code that has asked for a stricter alignment.
  if (Code.hasPrefixData() ||
      Code.getAlign().valueOrOne() > sizeof(FunctionMark))
    return;
  // The schema renumbers lambdas, so the mangled name would not do.
  uint32_t Identity = (djbHash(Code.getSubprogram()->getName()) | 1)
                      << FunctionMark::FlagBits;
  if (Code.getName() == "main")
    Identity |= FunctionMark::IsMain;
  if (Code.callsFunctionThatReturnsTwice())
    Identity |= FunctionMark::CallsSetjmp;
  const uint32_t Words[] = {FunctionMark::Magic, Identity};
  Code.setPrefixData(ConstantDataArray::get(Code.getContext(), Words));
  // This keeps the mark and the function's first byte on one page.
  Code.setAlignment(Align(2 * sizeof(FunctionMark)));
}

bool isSystemCall(const Instruction &Candidate) {
  const auto *Call = dyn_cast<CallInst>(&Candidate);
  if (!Call || !Call->isInlineAsm())
    return false;
  StringRef Text = cast<InlineAsm>(Call->getCalledOperand())->getAsmString();
  return Text.contains("syscall") || Text.contains("svc") ||
         Text.contains("0x80");
}

/// A system call in inline assembly may end the process unseen. So it counts as
/// an early exit until it has returned.
void watchSystemCalls(Function &Code) {
  IRBuilder<> Builder(Code.getContext());
  Module &Unit = *Code.getParent();
  for (Instruction &Call : make_early_inc_range(instructions(Code))) {
    if (!isSystemCall(Call))
      continue;
    Builder.SetInsertPoint(&Call);
    Value *Noted = Builder.CreateCall(
        Unit.getOrInsertFunction("__rr_may_exit", Builder.getInt32Ty()));
    Builder.SetInsertPoint(Call.getNextNode());
    Builder.CreateCall(Unit.getOrInsertFunction("__rr_did_not_exit",
                                                Builder.getVoidTy(),
                                                Builder.getInt32Ty()),
                       Noted);
  }
}

/// Lets a project's runtime see when a process leaves from the named files.
void exposeEarlyExits(Function &Code, PlaceFinder &Places) {
  if (!Code.hasUWTable())
    Code.setUWTableKind(UWTableKind::Default);
  if (Places.isUsers(Code))
    markFunction(Code);
  watchSystemCalls(Code);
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
  // The table comes first in the module, out of the way of overruns of the
  // user's arrays.
  Code.removeGlobalVariable(Table);
  Code.insertGlobalVariable(Code.global_begin(), Table);
  Table->setName(Name);
}

void defineTables(Module &Code, const Instrumentation &Options) {
  const unsigned Sites = Options.SiteCount;
  IRBuilder<> Builder(Code.getContext());
  auto Zeros = [](llvm::Type *Element, unsigned Count) {
    return Constant::getNullValue(ArrayType::get(Element, Count + 1));
  };
  defineTable(Code, "__rr_cell",
              Zeros(Builder.getInt64Ty(), Sites * protocol::CellsPerSite));
  defineTable(Code, "__rr_hit", Zeros(Builder.getInt8Ty(), Sites));
  defineTable(Code, "__rr_site_count", Builder.getInt32(Sites));
  defineTable(Code, "__rr_has_foreign_objects",
              Builder.getInt8(Options.UsesProjectObjects));
  // Only a schema takes this short cut, so no claim rests on it.
  defineTable(Code, "__rr_has_quick_reset",
              Builder.getInt8(Sites > 0 && Options.StandsAlone &&
                              allowsQuickReset(Code)));
}

/// Makes the program's names internal, so that none clashes with the C library.
void hideNames(Module &Code) {
  for (GlobalObject &Named : Code.global_objects())
    if (!Named.isDeclaration() && !Named.getName().starts_with("_") &&
        (Named.hasExternalLinkage() || Named.hasCommonLinkage()))
      Named.setLinkage(GlobalValue::InternalLinkage);
}

} // namespace

void instrument(Module &Code, PlaceFinder &Places,
                const Instrumentation &Options) {
  redirectHandlers(Code, Places);
  for (Function &Defined : Code) {
    if (Defined.isDeclaration() || Defined.hasFnAttribute(Attribute::Naked))
      continue;
    checkUninitialized(Defined, Places, Options.SiteCount > 0);
    if (Options.TracksLines && Places.isUsers(Defined))
      trackLines(Defined, Places);
    if (Options.Makes != Product::Worker)
      exposeEarlyExits(Defined, Places);
    countSteps(Defined);
  }
  StripDebugInfo(Code);
  if (Options.Makes != Product::Worker)
    return;
  if (!Options.UsesProjectObjects) {
    deferRoutines(Code, "llvm.global_ctors", "rr_constructors");
    deferRoutines(Code, "llvm.global_dtors", "rr_destructors");
  }
  if (Function *Main = Code.getFunction("main"))
    Main->setName("__rr_user_main");
  if (Options.DefinesTables)
    defineTables(Code, Options);
  if (Options.StandsAlone)
    hideNames(Code);
}

} // namespace relrepair
