#include "plugins/support/interpolation/level_tables.hpp"

#include <limits>
#include <set>

#include "core/math/round_number.hpp"
#include "core/model/costs.hpp"
#include "plugins/support/models/errors.hpp"

namespace ddforce::interpolation {
namespace {

std::vector<Vec3> even_offsets(const ddf_setup& setup) {
  std::vector<Vec3> offsets;
  for (Index row = 0; row < setup.offset_count; row += 2) {
    const std::int32_t* offset = setup.offsets + 3 * row;
    offsets.push_back({static_cast<double>(offset[0]), static_cast<double>(offset[1]),
                       static_cast<double>(offset[2])});
  }
  return offsets;
}

/// Fowler, Noll and Vo's hash.
std::uint64_t digest(const std::vector<Vec3>& offsets) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const Vec3& offset : offsets) {
    for (Index axis = 0; axis < 3; ++axis) {
      hash = (hash ^ static_cast<std::uint64_t>(std::lround(offset[axis]))) * 0x100000001b3;
    }
  }
  return hash;
}

}  // namespace

LevelTables::LevelTables(plugin::Host host, const FarKernel& kernel, const Setting& setting,
                         std::string layout, Build build)
    : host_(host),
      kernel_(&kernel),
      setting_(setting),
      layout_(std::move(layout)),
      build_(std::move(build)) {}

void LevelTables::prepare(const ddf_setup& setup) {
  Geometry geometry{Basis::from(setup.problem->shape), even_offsets(setup)};
  if (geometry.shape != geometry_.shape || geometry.offsets != geometry_.offsets) {
    geometry_ = std::move(geometry);
    table_sizes_.clear();
    tables_.clear();
  }

  std::map<double, double> table_sizes;
  std::set<double> needed;
  for (const double size : std::span(setup.sizes, setup.size_count)) {
    table_sizes[size] = table_sizes_.contains(size) ? table_sizes_.at(size) : table_size(size);
    needed.insert(table_sizes[size]);
  }
  table_sizes_ = std::move(table_sizes);
  for (const double size : needed) {
    if (tables_.contains(size)) continue;
    // Idle tables stay until a new one needs the room, as the deepest level may come and go.
    std::erase_if(tables_, [&](const auto& table) { return !needed.contains(table.first); });
    check_memory(std::ssize(needed));
    geometry_.size = size;
    const auto build = [&](plugin::TableSink sink) {
      host_.warn(costs::warning_if_slow("building the method's table", setup.plan->setup_cost,
                                        host_->threads));
      build_(geometry_, sink);
    };
    tables_.emplace(size, host_.table(key(), build));
  }
}

double LevelTables::table_size(double cell_size) const {
  double nearest = std::numeric_limits<double>::max();
  for (const Vec3& offset : geometry_.offsets) {
    nearest = std::min(nearest, norm(geometry_.shape.combine(offset)));
  }
  // The error gathers where cells face each other, nearer than their centres. And a Laplacian
  // multiplies the error of interpolation by about (order^2 / size)^2.
  const double reach = 0.75 * nearest;
  const double allowed = errors::kTableSizeShare * setting_.accuracy();
  // A table in hand gets some leeway, or cells right at the limit would change it at every step.
  const double judged = tables_.contains(kHomogeneousSize) ? 1.02 * cell_size : cell_size;
  if (judged >= square(static_cast<double>(setting_.order)) &&
      kernel_->core_remainder(reach * std::min(judged, kHomogeneousSize)) <= allowed) {
    return kHomogeneousSize;
  }

  const auto error_of = [&](double size) {
    return kernel_->core_change(reach * cell_size, reach * size);
  };
  for (const auto& [size, table] : tables_) {
    if (size != kHomogeneousSize && error_of(size) <= allowed) return size;
  }
  // A new table takes only half of what is allowed, so that a box that trembles keeps it.
  return roundest(cell_size, [&](double size) { return error_of(size) <= allowed / 2; });
}

std::string LevelTables::key() const {
  std::string key = text(layout_, " order=", setting_.order, " real_bytes=", setting_.real_bytes,
                         " size=", geometry_.size, " offsets=", offset_count(), ':',
                         digest(geometry_.offsets), " shape");
  for (Index i = 0; i < 9; ++i)
    key += text(i == 0 ? '=' : ',', geometry_.shape[i / 3][i % 3] + 0.0);
  return text(key, ' ', kernel_->key());
}

/// The plan allowed for one table. The others are about as large as the first.
void LevelTables::check_memory(Index table_count) const {
  if (tables_.empty()) return;
  const Index bytes = table_count * std::ssize(tables_.begin()->second.as<std::byte>());
  if (bytes > host_->memory_limit) {
    throw Error(DDF_LIMIT_EXCEEDED, "cells only a few core radii wide need ", table_count,
                " tables of about ", bytes, " bytes in all, but memory_limit is ",
                host_->memory_limit);
  }
}

LevelTable LevelTables::at(double cell_size) const {
  const auto size = table_sizes_.find(cell_size);
  if (size == table_sizes_.end() || !tables_.contains(size->second)) {
    throw Error(DDF_NOT_READY, "no table was prepared for cells of size ", cell_size);
  }
  return {tables_.at(size->second).as<std::byte>(), size->second == kHomogeneousSize};
}

}  // namespace ddforce::interpolation
