#include "tools/network/limits.hpp"

#include <unistd.h>

#include "core/base/error.hpp"

namespace ddforce::tools {

void require_room(std::string_view rows, double count, double bytes_each) {
  if (count > kMaxRows) {
    throw Error(DDF_LIMIT_EXCEEDED, "expected at most ", kMaxRows, " ", rows, ", got ", count);
  }
  const double memory =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (memory > 0 && count * bytes_each > memory) {
    throw Error(DDF_LIMIT_EXCEEDED, count, " ", rows, " need about ",
                rounded(count * bytes_each / 1e9), " GB, and this machine has ",
                rounded(memory / 1e9), " GB");
  }
}

}  // namespace ddforce::tools
