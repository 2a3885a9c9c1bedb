// Which cells exchange expansions, and at what order each does so to stay within an error.
#pragma once

#include <vector>

#include "plugins/support/series/expansion.hpp"

namespace ddforce::series {

/// No plan asks for more; a user may.
constexpr Index kMaxChosenOrder = 40;

/// The truncation error of one translation, which is the same in every basis: the root mean square
/// stress error from a unit length of random straight lines in the source cell. The law is derived
/// in plugins/support/models/errors.hpp.
class ErrorLaw {
 public:
  ErrorLaw(const Basis& shape, Vec3 separation);

  double operator()(Index order) const;

  /// The lowest order with an error of at most bound * (order + 1). That factor eases the few close
  /// translations, for which one more order costs the most and gains the least.
  Index order_for(double bound) const;

 private:
  double amplitude_;
  double ratio_;
};

/// The cells around a target in a full tree.
struct InteractionList {
  struct Source {
    Vec3 separation;
    double share;  ///< of the targets that have a translation at this offset
    ErrorLaw error;
  };

  /// For cells that are distant if they do not touch, and are min_distance longest diagonals apart.
  InteractionList(const Basis& shape, double min_distance);

  /// The error of all translations of a level, if order_of(source) gives each its order.
  template <class OrderOf>
  double error(const OrderOf& order_of) const {
    double variance = 0;
    for (const Source& source : sources) {
      variance += source.share * square(source.error(order_of(source)));
    }
    return std::sqrt(variance);
  }

  /// A bound for ErrorLaw::order_for that keeps a level's error within the budget.
  double bound_for(double budget) const;

  double near_cells = 0;
  std::vector<Source> sources;
};

}  // namespace ddforce::series
