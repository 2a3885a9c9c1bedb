// Tables by key: from memory, else from the cache folder, else built, once for all ranks.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "core/cache/cache_folder.hpp"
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
      : folder_(options, log), log_(log), ranks_(ranks) {}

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

  /// The tables that are in memory now. Whoever keeps these saves building or reading them again.
  std::vector<Table> resident() const;
  Index resident_bytes() const;

  const CacheFolder& folder() const { return folder_; }

 private:
  void store(const std::string& key, const Bytes& contents) const;

  CacheFolder folder_;
  const Log& log_;
  Communicator& ranks_;
  std::map<std::string, std::weak_ptr<const Bytes>> resident_;
  Storing storing_ = Storing::kIfPossible;
  bool alone_ = false;
};

}  // namespace ddforce
