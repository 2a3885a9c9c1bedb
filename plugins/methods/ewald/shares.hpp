// Sharing items among the ranks in consecutive ranges, and sending data between them.
#pragma once

#include <numeric>

#include "core/base/buffer.hpp"
#include "plugins/methods/ewald/layout.hpp"
#include "plugins/support/host.hpp"

namespace ddforce::ewald {

class Shares {
 public:
  Shares() = default;

  /// Equal numbers of items.
  Shares(Index ranks, Index total) : firsts_(ranks + 1) {
    for (Index rank = 0; rank <= ranks; ++rank) firsts_[rank] = total * rank / ranks;
  }

  /// Equal costs, as nearly as whole items allow: an item goes where the middle of its cost falls.
  Shares(Index ranks, const std::vector<double>& costs) : firsts_(ranks + 1, 0) {
    const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
    double before = 0;
    for (const double cost : costs) {
      const double place = total > 0 ? (before + cost / 2) / total : 0;
      ++firsts_[std::min(static_cast<Index>(place * static_cast<double>(ranks)) + 1, ranks)];
      before += cost;
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  }

  Range operator[](Index rank) const { return {firsts_[rank], firsts_[rank + 1]}; }

 private:
  std::vector<Index> firsts_;
};

/// How many items go to each rank, and how many come from each. Both lie in the order of the ranks.
struct Traffic {
  explicit Traffic(Index ranks = 0) : out(ranks), in(ranks) {}

  Index total_in() const { return std::reduce(in.begin(), in.end()); }

  /// Fills in `in` from what the others will send. Collective, as are the two below.
  void announce(const plugin::Host& host) {
    const char nothing = 0;
    plugin::check(host->exchange(host.get(), &nothing, out.data(), nullptr, in.data()));
  }
  template <class Item>
  void send(const plugin::Host& host, const Item* from, Item* to) const {
    exchange(host, from, out, to, in);
  }
  /// The other way.
  template <class Item>
  void send_back(const plugin::Host& host, const Item* from, Item* to) const {
    exchange(host, from, in, to, out);
  }

  std::vector<Index> out;
  std::vector<Index> in;

 private:
  template <class Item>
  static void exchange(const plugin::Host& host, const Item* from, std::vector<Index> sent,
                       Item* to, std::vector<Index> received) {
    Item nothing{};  // an empty array may be NULL, which means something else to the host
    for (Index& count : sent) count *= Index{sizeof(Item)};
    for (Index& count : received) count *= Index{sizeof(Item)};
    plugin::check(host->exchange(host.get(), from != nullptr ? from : &nothing, sent.data(),
                                 to != nullptr ? to : &nothing, received.data()));
  }
};

}  // namespace ddforce::ewald
