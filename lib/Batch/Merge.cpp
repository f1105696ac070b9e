// Joins the shards of a batch.
#include "relrepair/Batch/Batch.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

Error copyCaseFiles(const Summary &Shard, const std::string &From,
                    const std::string &Into) {
  if (sys::fs::equivalent(From, Into))
    return Error::success();
  for (const Row &Entry : Shard.Rows) {
    if (Error Problem = checkCaseName(Entry.Name))
      return Problem;
    for (StringRef Suffix : CaseSuffixes) {
      std::string Name = ("/" + Entry.Name + Suffix).str();
      if (!sys::fs::exists(From + Name))
        continue;
      (void)sys::fs::create_directories(sys::path::parent_path(Into + Name));
      if (std::error_code Problem =
              sys::fs::copy_file(From + Name, Into + Name))
        return createFileError(Into + Name, Problem);
    }
  }
  return Error::success();
}

} // namespace

Expected<Summary> mergeShards(ArrayRef<std::string> Folders,
                              const std::string &Into) {
  // Each shard by its number, with the folder that holds it.
  std::map<unsigned, std::pair<Summary, std::string>> Shards;
  for (const std::string &Folder : Folders)
    for (StringRef Name : namesIn(Folder)) {
      if (!Name.starts_with("shard-") || !Name.contains("-of-") ||
          !Name.ends_with(".json"))
        continue;
      Expected<Summary> Read = readSummary((Folder + "/" + Name).str());
      if (!Read)
        return Read.takeError();
      const Summary &First =
          Shards.empty() ? *Read : Shards.begin()->second.first;
      if (First.Batch != Read->Batch || First.Shards != Read->Shards)
        return createStringError(
            "'" + Folder + "/" + Name + "' is of another batch than shard " +
            Twine(First.Shard) + " of " + Twine(First.Shards) +
            "; run again, or remove, the one that is out of date");
      Shards[Read->Shard] = {*Read, Folder};
    }
  if (Shards.empty())
    return createStringError("there is no shard-I-of-N.json in '" + Folders[0] +
                             "'");

  const Summary &First = Shards.begin()->second.first;
  std::vector<std::string> Missing;
  for (unsigned Index = 0; Index < First.Shards; ++Index)
    if (!Shards.contains(Index) ||
        any_of(Shards.at(Index).first.Rows,
               [](const Row &Entry) { return Entry.Outcome == "pending"; }))
      Missing.push_back(utostr(Index));
  if (!Missing.empty())
    return createStringError("these shards have not finished: " +
                             join(Missing, ",") + "; run them again");
  if (std::error_code Problem = sys::fs::create_directories(Into))
    return createFileError(Into, Problem);
  Summary Whole{.Batch = First.Batch};
  for (const auto &[Index, Shard] : Shards) {
    if (Error Problem = copyCaseFiles(Shard.first, Shard.second, Into))
      return Problem;
    append_range(Whole.Rows, Shard.first.Rows);
  }
  sort(Whole.Rows, [](const Row &Left, const Row &Right) {
    return Left.Index < Right.Index;
  });
  return Whole;
}

} // namespace relrepair
