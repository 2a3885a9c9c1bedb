#include "core/cache/table_cache.hpp"

namespace ddforce {

TableCache::Table TableCache::acquire(const std::string& key, const Builder& build) {
  std::erase_if(resident_, [](const auto& entry) { return entry.second.expired(); });
  const bool reads = alone_ || ranks_.rank() == 0;
  Table table = resident_.contains(key) ? resident_[key].lock() : nullptr;
  if (table && reads && storing_ == Storing::kOrFail && !folder_.has(key)) store(key, *table);
  if ((alone_ ? static_cast<double>(!table) : ranks_.max(table ? 0 : 1)) == 0) return table;

  const auto contents =
      table && reads ? std::make_shared<Bytes>(*table) : std::make_shared<Bytes>();
  if (!table && reads && !folder_.load(key, *contents)) {
    log_.write(DDF_LOG_DEBUG, "building the table ", key);
    alone([&] { build(*contents); });  // it may ask for further tables
    store(key, *contents);
  }
  if (!alone_) {
    contents->resize(static_cast<std::size_t>(ranks_.max(static_cast<double>(contents->size()))));
    ranks_.broadcast(*contents);
  }
  if (table) return table;
  resident_[key] = contents;
  return contents;
}

void TableCache::store(const std::string& key, const Bytes& contents) const {
  const bool has_folder = !folder_.path().empty();
  if (storing_ == Storing::kNever || (!has_folder && storing_ != Storing::kOrFail)) return;
  if (!has_folder) throw Error(DDF_NOT_READY, "there is no cache folder: set cache_dir");
  std::vector<std::string> in_use;
  for (const auto& [other, held] : resident_) {
    if (!held.expired()) in_use.push_back(other);
  }
  try {
    folder_.store(key, contents, in_use);
  } catch (const Error& error) {
    if (storing_ == Storing::kOrFail) throw;
    log_.write(DDF_LOG_WARNING, error.what());
  }
}

std::vector<TableCache::Table> TableCache::resident() const {
  std::vector<Table> tables;
  for (const auto& [key, held] : resident_) {
    if (Table table = held.lock()) tables.push_back(std::move(table));
  }
  return tables;
}

Index TableCache::resident_bytes() const {
  Index bytes = 0;
  for (const Table& table : resident()) bytes += std::ssize(*table);
  return bytes;
}

}  // namespace ddforce
