// What the C++ test programs share.
#include <cstdlib>
#include <iostream>
#include <string>

#define CHECK(condition)                                                      \
  do {                                                                        \
    if (!(condition)) {                                                       \
      std::cerr << __FILE__ ":" << __LINE__ << ": failed: " #condition "\n";  \
      std::exit(1);                                                           \
    }                                                                         \
  } while (0)

inline bool contains(const std::string &text, const char *part) { return text.find(part) != std::string::npos; }
