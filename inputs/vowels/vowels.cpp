// Reads a line and prints how many vowels and blanks it has. One fault.
#include <iostream>
#include <string>

int main() {
  std::string line;
  std::getline(std::cin, line);
  int vowels = 0, blanks = 0;
  for (size_t i = 1; i < line.size(); ++i) {
    char c = line[i];
    if (c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u')
      ++vowels;
    else if (c == ' ')
      ++blanks;
  }
  std::cout << vowels << ' ' << blanks << std::endl;
}
