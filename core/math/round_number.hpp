// Round numbers in binary. A table that is built for a round size or shape, and not for the exact
// one, is found again by every run whose box is nearly the same.
#pragma once

#include <cmath>
#include <limits>

namespace ddforce {

/// The nearest multiple of 2^exponent. Zero comes back without a sign.
inline double round_to_power(double value, int exponent) {
  return std::ldexp(std::round(std::ldexp(value, -exponent)), exponent) + 0.0;
}

/// The positive `value`, rounded to the fewest bits for which will_do(rounded) holds.
template <class WillDo>
double roundest(double value, const WillDo& will_do) {
  for (int bits = 4; bits < std::numeric_limits<double>::digits; ++bits) {
    const double rounded = round_to_power(value, std::ilogb(value) - bits);
    if (will_do(rounded)) return rounded;
  }
  return value;
}

}  // namespace ddforce
