#include "core/pairs/pair_integrator.hpp"

namespace ddforce {
namespace {

Index most_point_pairs(const Kernel& kernel) {
  if (!kernel.sums_pairs()) return 0;
  const ddf_kernel_traits& traits = kernel.traits();
  return static_cast<Index>((traits.exact_pair_cost - traits.summed_pair_cost[0]) /
                            traits.summed_pair_cost[1]);
}

}  // namespace

PairIntegrator::PairIntegrator(const Kernel& kernel, const GaussOrders& orders, int simd)
    : kernel_(kernel),
      orders_(orders),
      planning_(pick_plan_routines(simd)),
      most_point_pairs_(most_point_pairs(kernel)),
      panels_(kernel, orders, simd) {}

void PairIntegrator::classify() {
  const std::span<const ddf_pair> pairs = pending_.take();
  std::array<std::array<float, PairList::kCapacity + 16>, 2> needed;
  planning_.count_points(orders_, pairs, needed[0].data(), needed[1].data());
  for (Index i = 0; i < std::ssize(pairs); ++i) {
    const Points points{static_cast<Index>(needed[0][i]), static_cast<Index>(needed[1][i])};
    if (points[0] * points[1] <= most_point_pairs_ &&
        std::max(points[0], points[1]) <= GaussOrders::kMost) {
      add_by_points(pairs[i], points);
    } else {
      close_.append() = pairs[i];
      if (close_.is_full()) integrate_closely(close_);
    }
  }
}

void PairIntegrator::add_by_points(const ddf_pair& pair, Points points) {
  std::unique_ptr<PairList>& list = by_points_[points[0] - 1][points[1] - 1];
  if (!list) {
    used_points_.reserve(used_points_.size() + 1);
    list = std::make_unique<PairList>();
    // Sorted, so that the order of the sums does not depend on what this thread did before.
    used_points_.insert(std::ranges::upper_bound(used_points_, points), points);
  }
  list->append() = pair;
  if (list->is_full()) kernel_.sum_pairs(nullptr, points, list->take());
}

void PairIntegrator::integrate_closely(PairList& list) {
  const std::span<const ddf_pair> pairs = list.take();
  std::array<std::uint8_t, PairList::kCapacity> is_done{};
  kernel_.integrate_pairs(pairs, is_done.data());
  for (Index i = 0; i < std::ssize(pairs); ++i) {
    if (is_done[i] == 0) add_by_panels(pairs[i]);
  }
}

void PairIntegrator::add_by_panels(const ddf_pair& pair) {
  const Vec3 first = Vec3::from(pair.first_line);
  const Vec3 second = Vec3::from(pair.second_line);
  const Vec3 offset = Vec3::from(pair.offset) - 0.5 * (first - second);
  if (pair.moments[0] != spare_.data())
    panels_.add(offset, first, second, Vec3::from(pair.second_burgers), pair.moments[0]);
  if (pair.moments[1] != spare_.data())
    panels_.add(-offset, second, first, Vec3::from(pair.first_burgers), pair.moments[1]);
}

void PairIntegrator::finish() {
  classify();
  for (const Points points : used_points_)
    kernel_.sum_pairs(nullptr, points, by_points_[points[0] - 1][points[1] - 1]->take());
  integrate_closely(close_);
  integrate_closely(selves_);
  panels_.finish();
  spare_ = {};
}

void PairIntegrator::discard() {
  pending_.take();
  for (const Points points : used_points_) by_points_[points[0] - 1][points[1] - 1]->take();
  close_.take();
  selves_.take();
  panels_.discard();
}

}  // namespace ddforce
