// Moves temporary files out of /tmp, where a run may not write.
//
// tmpfile() ignores TMPDIR, and GoogleTest names /tmp itself for the output of
// death tests. All are weak, as the program may have functions of these names.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <sys/mman.h>

namespace {

/// The name has to keep its length, so the file goes to the working folder.
char *moved(char *Template) {
  constexpr char Shared[] = "/tmp/";
  constexpr char Local[] = ".tmp-";
  constexpr size_t Size = sizeof Shared - 1;
  if (strncmp(Template, Shared, Size) == 0 && !strchr(Template + Size, '/'))
    memcpy(Template, Local, Size);
  return Template;
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

[[gnu::weak]] int mkstemp(char *Template) {
  return mkostemps(moved(Template), 0, 0);
}

[[gnu::weak]] int mkstemp64(char *Template) { return mkstemp(Template); }

[[gnu::weak]] int mkostemp(char *Template, int Flags) {
  return mkostemps(moved(Template), 0, Flags);
}

[[gnu::weak]] int mkstemps(char *Template, int SuffixSize) {
  return mkostemps(moved(Template), SuffixSize, 0);
}

[[gnu::weak]] char *mkdtemp(char *Template) noexcept {
  return reinterpret_cast<char *(*)(char *)>(dlsym(RTLD_NEXT, "mkdtemp"))(
      moved(Template));
}

[[gnu::weak]] FILE *tmpfile() {
  return fdopen(memfd_create("tmpfile", 0), "w+");
}

[[gnu::weak]] FILE *tmpfile64() { return tmpfile(); }
}
// NOLINTEND(readability-identifier-naming)
