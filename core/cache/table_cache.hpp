// Tables by key: from memory, else from the cache folder, else built, once for all ranks.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "core/base/log.hpp"
#include "core/base/options.hpp"
#include "core/parallel/communicator.hpp"

namespace ddforce {

class TableCache {
 public:
  using Bytes = Buffer<std::byte>;
  using Table = std::shared_ptr<const Bytes>;
  using Builder = std::function<void(Bytes&)>;

  /// What becomes of a table that had to be built.
  enum class Storing {
    kIfPossible,  ///< a failure to store it is a warning
    kNever,       ///< it is for a box that keeps changing, and would only fill the disk
    kOrFail
  };

  TableCache(const Options& options, const Log& log, Communicator& ranks)
      : options_(options), log_(log), ranks_(ranks) {}

  /// The table stays in memory for as long as anyone holds it. Collective.
  Table acquire(const std::string& key, const Builder& build);

  void set_storing(Storing storing) { storing_ = storing; }
  void stop_storing() { storing_ = storing_ == Storing::kOrFail ? storing_ : Storing::kNever; }

  /// Runs `work`, in which `acquire` is not collective.
  template <class Work>
  void alone(const Work& work) {
    const bool before = std::exchange(alone_, true);
    try {
      work();
    } catch (...) {
      alone_ = before;
      throw;
    }
    alone_ = before;
  }

  Index resident_bytes() const;

  /// A line for each file: path, bytes and key.
  std::string list() const;
  /// A line for each file: path, and "ok" or what is wrong.
  std::string verify(Index& damaged) const;
  Index clear() const;

 private:
  /// Empty if there is no cache.
  std::string folder() const;
  bool load(const std::string& key, Bytes& contents) const;
  void store(const std::string& key, const Bytes& contents) const;

  const Options& options_;
  const Log& log_;
  Communicator& ranks_;
  std::map<std::string, std::weak_ptr<const Bytes>> resident_;
  Storing storing_ = Storing::kIfPossible;
  bool alone_ = false;
};

}  // namespace ddforce
