// Library functions, and some of spec.h, as C that the executor can follow.
#ifndef RELREPAIR_LIB_PROVE_MODELS_H
#define RELREPAIR_LIB_PROVE_MODELS_H

#include "llvm/ADT/StringRef.h"

namespace relrepair::prove {

/// The model of a function has its name with this in front.
constexpr llvm::StringLiteral ModelPrefix = "__rr_model_";

llvm::StringRef modelSource();

} // namespace relrepair::prove

#endif
