// Points wrapped into the box, moved to the rank that owns their keys, and sorted by key.
#pragma once

#include "core/geometry/root_cell.hpp"
#include "core/parallel/partition.hpp"
#include "ddforce_plugin.h"

namespace ddforce {

inline Vec3 position_of(Vec3 point) { return point; }
inline Vec3 position_of(const ddf_point& point) { return Vec3::from(point.position); }
inline void move_to(Vec3& point, Vec3 position) { point = position; }
inline void move_to(ddf_point& point, Vec3 position) { position.store(point.position); }

template <class Point>
class SortedPoints {
 public:
  SortedPoints(const Team& team, Communicator& ranks) : team_(team), ranks_(ranks) {}

  /// Sorts this rank's own points, which it wraps in place.
  void sort(const Lattice& lattice, const RootCell& root, std::span<Point> given) {
    team_.for_rows(std::ssize(given), [&](Index i) {
      move_to(given[i], position_of(given[i]) - lattice.cell_of(position_of(given[i])));
    });
    given_ = given;
    sort_rows(root, given, given_keys_);
  }
  std::span<const KeyedRow> given_keys() const { return given_keys_; }

  /// Collective.
  void distribute(const RootCell& root, const Partition& partition) {
    std::span<const Point> held = given_;
    keys_ = given_keys_;
    if (ranks_.size() > 1) {
      shuffle_.send(ranks_, team_, partition, given_keys_, given_);
      held = shuffle_.received();
      sort_rows(root, held, held_keys_);
      keys_ = held_keys_;
    }
    points_.resize(held.size());
    team_.for_rows(std::ssize(held), [&](Index i) { points_[i] = held[keys_[i].row]; });
  }
  std::span<const KeyedRow> keys() const { return keys_; }
  std::span<const Point> points() const { return points_; }

  /// Takes a stress for each of points(), and writes one for each given point. Collective.
  void return_stress(std::span<const Stress> sorted, std::span<Stress> given) {
    if (ranks_.size() > 1) unsorted_.resize(sorted.size());
    const std::span<Stress> held = ranks_.size() > 1 ? std::span(unsorted_) : given;
    team_.for_rows(std::ssize(sorted), [&](Index i) { held[keys_[i].row] = sorted[i]; });
    if (ranks_.size() == 1) return;
    shuffle_.send_back(ranks_, team_, held,
                       [&](Index row, const Stress& stress) { given[row] = stress; });
  }

 private:
  void sort_rows(const RootCell& root, std::span<const Point> rows, Buffer<KeyedRow>& keys) {
    keys.resize(rows.size());
    team_.for_rows(std::ssize(rows), [&](Index i) {
      keys[i] = {root.key(position_of(rows[i])), i};
    });
    sort_by_key(team_, keys, scratch_);
  }

  const Team& team_;
  Communicator& ranks_;
  std::span<const Point> given_;
  std::span<const KeyedRow> keys_;
  Buffer<KeyedRow> given_keys_;
  Buffer<KeyedRow> held_keys_;
  Buffer<KeyedRow> scratch_;
  Buffer<Point> points_;
  Buffer<Stress> unsorted_;
  Shuffle<Point, Stress> shuffle_;
};

}  // namespace ddforce
