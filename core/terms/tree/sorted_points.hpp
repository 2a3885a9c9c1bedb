// Points moved to the rank that owns their keys on the Morton curve, and sorted by key.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/parallel/shuffle.hpp"

namespace ddforce {

inline Vec3 position_of(Vec3 point) { return point; }
inline Vec3 position_of(const ddf_point& point) { return Vec3::from(point.position); }

template <class Point>
class SortedPoints {
 public:
  SortedPoints(const Team& team, Communicator& ranks)
      : team_(team), ranks_(ranks), shuffle_(team, ranks) {}

  /// Takes this rank's own points, which lie in the lattice's cell. Collective.
  KeySample take(const RootCell& root, std::span<const Point> given) {
    given_ = given;
    return {ranks_, team_, std::ssize(given),
            [&](Index i) { return root.key(position_of(given[i])); }};
  }

  /// Collective.
  void distribute(const RootCell& root, const Partition& partition) {
    const auto key_of = [&](const Point& point) { return root.key(position_of(point)); };
    const std::span<const Point> held = shuffle_.send(partition, given_, key_of);
    keys_.resize(held.size());
    team_.for_rows(std::ssize(held), [&](Index i) { keys_[i] = {key_of(held[i]), i}; });
    sort_by_key(team_, keys_, scratch_);
    points_.resize(held.size());
    team_.for_rows(std::ssize(held), [&](Index i) { points_[i] = held[keys_[i].row]; });
  }
  std::span<const KeyedRow> keys() const { return keys_; }
  std::span<const Point> points() const { return points_; }

  /// Takes a row for each of points(), and adds it to that of the point that was given. Collective.
  void add_back(const FieldRows& sorted, FieldRows& given) {
    shuffle_.add_back(
        sorted, [this](Index i) { return keys_[i].row; }, given);
  }

 private:
  const Team& team_;
  Communicator& ranks_;
  std::span<const Point> given_;
  Buffer<KeyedRow> keys_;
  Buffer<KeyedRow> scratch_;
  Buffer<Point> points_;
  Shuffle<Point> shuffle_;
};

}  // namespace ddforce
