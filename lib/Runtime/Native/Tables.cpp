// The tables that instrumentation adds to a program, for programs that the
// user's compiler has built and that therefore have no sites.
#include <cstdint>

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
int64_t __rr_cell[1];
char __rr_hit[1];
extern const uint32_t __rr_site_count = 0;
extern const bool __rr_has_foreign_objects = true;
extern const bool __rr_has_quick_reset = false;
}
// NOLINTEND(readability-identifier-naming)
