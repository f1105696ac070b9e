#include "Support/Project.h"
#include "relrepair/Correctness/Hasse.h"
#include <random>

namespace relrepair::testing {
namespace {

Domain domainOf(llvm::StringRef Bits) {
  Domain States;
  for (char Bit : Bits)
    States.push_back(Bit == '1');
  return States;
}

std::vector<Domain> randomDomains() {
  std::mt19937 Random(1);
  std::vector<Domain> Domains(40);
  for (Domain &States : Domains)
    for (int State = 0; State < 70; ++State)
      States.push_back(State % 16 != 5 || Random() % 2 == 0);
  return Domains;
}

TEST(Order, CountsTheFourKindsOfState) {
  Comparison Counts = compare(domainOf("1110000001"), domainOf("1101110001"));
  EXPECT_EQ(std::tuple(Counts.N0, Counts.N1, Counts.N2, Counts.Lost),
            std::tuple(3, 3, 3, 1));
}

TEST(Order, ComparesSetsAndNotCounts) {
  EXPECT_EQ(compare(domainOf("1000"), domainOf("0111")).order(),
            Order::Incomparable);
  EXPECT_EQ(compare(domainOf("1000"), domainOf("1100")).order(),
            Order::StrictlyMoreCorrect);
  EXPECT_EQ(compare(domainOf("1100"), domainOf("1100")).order(),
            Order::AsCorrect);
  EXPECT_EQ(compare(domainOf("1100"), domainOf("0100")).order(),
            Order::LessCorrect);
  EXPECT_TRUE(isAbsolutelyCorrect(domainOf("111")));
  EXPECT_FALSE(isAbsolutelyCorrect(domainOf("101")));
}

TEST(Order, IsReflexiveAndTransitive) {
  std::vector<Domain> Domains = randomDomains();
  unsigned Chains = 0;
  for (const Domain &Low : Domains) {
    EXPECT_TRUE(isMoreCorrect(Low, Low));
    EXPECT_FALSE(isStrictlyMoreCorrect(Low, Low));
    for (const Domain &Middle : Domains)
      for (const Domain &High : Domains)
        if (isMoreCorrect(Middle, Low) && isStrictlyMoreCorrect(High, Middle)) {
          EXPECT_TRUE(isStrictlyMoreCorrect(High, Low));
          ++Chains;
        }
  }
  EXPECT_GT(Chains, 100U);
}

TEST(Order, PutsNineteenTimesAboveThirteenTimes) {
  EXPECT_EQ(baseDomain(inputOptions("scale/13x.c")), domainOf("1111000000"));
  EXPECT_EQ(baseDomain(inputOptions("scale/19x.c")), domainOf("1111110000"));
}

} // namespace
} // namespace relrepair::testing
