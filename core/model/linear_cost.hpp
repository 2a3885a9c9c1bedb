// A cost that is a sum of measured coefficients times known amounts of work.
//
// A model returns one of these, which converts to its value. `ddforce-refit` calls the same
// function, reads the amounts, and fits the coefficients to times that it measures. So a formula
// stands once.
#pragma once

#include <array>

namespace ddforce::costs {

struct Linear {
  static constexpr int kMostTerms = 4;

  const char* name;  ///< of the function that returns it
  std::array<double, kMostTerms> coefficients;
  std::array<double, kMostTerms> amounts;

  constexpr operator double()
      const {  // NOLINT(google-explicit-constructor): it stands for its value
    double sum = 0;
    for (int i = 0; i < kMostTerms; ++i) sum += coefficients[i] * amounts[i];
    return sum;
  }
};

}  // namespace ddforce::costs
