// What the inputs of the tests have in common.
#ifndef RELREPAIR_LIB_ORACLES_INPUTSHAPE_H
#define RELREPAIR_LIB_ORACLES_INPUTSHAPE_H

#include "relrepair/Oracles/Inputs.h"
#include <map>
#include <set>

namespace relrepair::inputs {

struct Word {
  std::string Text;
  /// The white space before it.
  std::string Gap;
  /// An index into InputShape::fields().
  unsigned Field = 0;
  /// It says how much follows, and so must not change.
  bool IsCount = false;
};

/// A test's words. Its arguments, if it has any, are the first line.
struct SplitInput {
  explicit SplitInput(const Test &Given);
  Test joined() const;

  std::vector<std::vector<Word>> Lines;
  bool HasArguments = false;
  std::string FinalGap;
};

/// The integer that \p Text spells in the usual way.
std::optional<int64_t> integerIn(llvm::StringRef Text);

/// The words that play one part in all inputs.
struct Field {
  enum Kind : uint8_t {
    Integer,
    Real,
    Keyword, ///< One of a few fixed words.
    Text,
  };

  Kind Holds = Text;
  /// It takes a whole line, of any length.
  bool IsList = false;
  bool IsCount = false;
  /// Its values in the tests, with repeats.
  std::vector<std::string> Seen;
};

class InputShape {
public:
  InputShape(llvm::ArrayRef<Test> Tests, const InputClues &Clues);

  /// The tests from which inputs can be derived.
  llvm::ArrayRef<SplitInput> sources() const { return Sources; }
  llvm::ArrayRef<Field> fields() const { return Fields; }
  /// Whether \p Input keeps the rules that all tests keep, such as a sorted
  /// list, or an index that is at most the count.
  bool keepsRules(const SplitInput &Input) const;

private:
  enum Relation : uint8_t {
    AtMost,
    Differs,
    WithinCount,
    Ascending,
    Descending,
    Permutation
  };
  /// A relation, and the one or two fields that it is about.
  using Rule = std::tuple<Relation, unsigned, unsigned>;

  void assignFields();
  void markCounts();
  void forEachRule(const SplitInput &Input,
                   llvm::function_ref<void(Rule, bool Holds)> Visit) const;

  std::vector<SplitInput> Sources;
  std::vector<Field> Fields;
  std::set<Rule> Rules;
};

} // namespace relrepair::inputs

#endif
