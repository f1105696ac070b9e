#include "OutputCopies.h"
#include "ShellScript.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/ELF.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ELFObjectFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include <set>

using namespace llvm;

namespace relrepair {
namespace {

/// Hashes the code and data of a program or shared library, or the whole of an
/// archive. Returns nothing for any other file, and for a symbolic link.
std::optional<size_t> contentHash(const std::string &Path) {
  file_magic Kind;
  if (sys::fs::get_file_type(Path, /*Follow=*/false) !=
          sys::fs::file_type::regular_file ||
      identify_magic(Path, Kind))
    return std::nullopt;
  if (Kind == file_magic::archive)
    return xxh3_64bits(textOrEmpty(Path));
  if (Kind != file_magic::elf_executable &&
      Kind != file_magic::elf_shared_object)
    return std::nullopt;
  auto File = expectedToOptional(object::ObjectFile::createObjectFile(Path));
  if (!File)
    return std::nullopt;
  std::optional<size_t> Hash;
  for (object::ELFSectionRef Section : File->getBinary()->sections())
    if (Section.getType() == ELF::SHT_PROGBITS &&
        (Section.getFlags() & ELF::SHF_ALLOC))
      Hash = hash_combine(
          Hash.value_or(0),
          xxh3_64bits(expectedToOptional(Section.getContents()).value_or("")));
  return Hash;
}

void addBinariesBelow(const std::string &Folder,
                      std::vector<std::string> &Files) {
  for (const std::string &Name : namesIn(Folder)) {
    std::string Path = (Folder + "/").append(Name);
    sys::fs::file_status Status;
    if (Name == ".git" || Name == "CMakeFiles" ||
        sys::fs::status(Path, Status, /*follow=*/false))
      continue;
    if (sys::fs::is_directory(Status))
      addBinariesBelow(Path, Files);
    else if ((Status.permissions() & sys::fs::all_exe) ||
             StringRef(Name).contains(".so") || Name.ends_with(".a"))
      Files.push_back(Path);
  }
}

} // namespace

OutputCopies findCopies(ArrayRef<LinkStep> Steps, ArrayRef<std::string> Files) {
  OutputCopies Copies;
  if (Files.empty())
    return Copies;
  std::map<size_t, std::string> OutputsByHash;
  std::set<std::string> Outputs;
  for (const LinkStep &Step : Steps) {
    Outputs.insert(Step.Output);
    if (std::optional<size_t> Hash = contentHash(Step.Output))
      OutputsByHash.emplace(*Hash, Step.Output);
  }
  for (const std::string &File : Files)
    if (std::optional<size_t> Hash =
            Outputs.contains(File) ? std::nullopt : contentHash(File);
        Hash && OutputsByHash.contains(*Hash))
      Copies[File] = OutputsByHash[*Hash];
  return Copies;
}

std::vector<std::string> installedFiles(const std::string &BuildFolder) {
  std::string Lists = textOrEmpty(BuildFolder + "/meson-logs/install-log.txt");
  for (const std::string &Name : namesIn(BuildFolder))
    if (Name.starts_with("install_manifest"))
      Lists += "\n" + textOrEmpty(Twine(BuildFolder) + "/" + Name);
  std::vector<std::string> Files;
  for (StringRef Line : split(Lists, '\n'))
    if (!Line.empty() && !Line.starts_with("#"))
      Files.push_back(resolvePath(Line, BuildFolder));
  return Files;
}

std::vector<std::string> possibleCopies(ArrayRef<LinkStep> Steps,
                                        ArrayRef<std::string> Roots,
                                        ArrayRef<std::string> CommandWords) {
  std::vector<std::string> Files;
  for (const std::string &Root : Roots)
    addBinariesBelow(Root, Files);
  for (const std::string &Word :
       std::set<std::string>(CommandWords.begin(), CommandWords.end())) {
    if (!Word.starts_with("/"))
      continue;
    std::string Path = resolvePath(Word);
    if (!sys::fs::is_directory(Path)) {
      Files.push_back(Path);
      continue;
    }
    for (const LinkStep &Step : Steps)
      Files.push_back(resolvePath(sys::path::filename(Step.Output), Path));
  }
  return Files;
}

} // namespace relrepair
