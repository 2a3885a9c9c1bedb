#include "core/surfaces/mean_field.hpp"

#include "core/math/gauss.hpp"

namespace ddforce::surfaces {
namespace {

/// The integral of S is F(s) = (2 s^2 + 1) / (2 R), with R^2 = s^2 + 1. These are its two moments
/// from s to s + rise, by its own integrals s R / 2 and R^3 / 6 unless those would cancel.
std::array<double, 2> moments_of_ramp(double s, double rise) {
  const auto radius = [](double x) { return std::sqrt(x * x + 1); };
  double mean = 0;
  double second = 0;
  if (std::abs(rise) > (std::abs(s) + 1) / 20) {
    const double at_end = (s + rise) * radius(s + rise) / 2;
    mean = (at_end - s * radius(s) / 2) / rise;
    second = (at_end - (cube(radius(s + rise)) - cube(radius(s))) / (6 * rise)) / rise;
    return {mean - second, second};
  }
  for (const auto [place, weight] : gauss_rule(4)) {
    const double value = radius(s + place * rise) - 0.5 / radius(s + place * rise);
    mean += weight * value;
    second += weight * place * value;
  }
  return {mean - second, second};
}

/// Along a line the parts across the faces add up to b F(z - z') at its start, less that at its
/// end. So only heights count at which the Burgers vectors do not balance: mostly the two faces.
struct LooseEnd {
  double height;
  Vec3 burgers;
};

void merge_ends(Buffer<LooseEnd>& ends, double rounding, double negligible) {
  std::ranges::sort(ends, {}, &LooseEnd::height);
  Index count = 0;
  for (auto next = ends.begin(); next != ends.end();) {
    LooseEnd merged{next->height, {}};
    for (; next != ends.end() && next->height <= merged.height + rounding; ++next)
      merged.burgers += next->burgers;
    if (norm_squared(merged.burgers) > square(negligible)) ends[count++] = merged;
  }
  ends.resize(count);
}

class LooseEnds {
 public:
  /// Beyond `reach`, F(s) is taken to be |s|.
  LooseEnds(Buffer<LooseEnd> ends, double reach) : ends_(std::move(ends)), reach_(reach) {
    for (const auto& [height, burgers] : ends_)
      before_.push_back({before_.back()[0] + burgers, before_.back()[1] + height * burgers});
  }

  /// The two moments of the sum of b F along a target.
  std::array<Vec3, 2> along(double start, double rise) const {
    const auto place_of = [this](double height) {
      return std::ranges::lower_bound(ends_, height, {}, &LooseEnd::height) - ends_.begin();
    };
    const Index first = place_of(start + std::min(rise, 0.0) - reach_);
    const Index end = place_of(start + std::max(rise, 0.0) + reach_);
    const auto below_less_above = [&](Index k) {
      return before_[first][k] + before_[end][k] - before_.back()[k];
    };
    const auto at = [&](double z) { return z * below_less_above(0) - below_less_above(1); };
    std::array moments{0.5 * at(start + rise / 3), 0.5 * at(start + 2 * rise / 3)};
    for (const auto& [height, burgers] : std::span(ends_).subspan(first, end - first)) {
      const auto shares = moments_of_ramp(start - height, rise);
      for (const Index k : {0, 1}) moments[k] += shares[k] * burgers;
    }
    return moments;
  }

 private:
  Buffer<LooseEnd> ends_;
  double reach_;
  std::vector<std::array<Vec3, 2>> before_{{}};  // sums of b, and of b z'
};

// F(s) - |s| falls as 1 / (8 s^3), beside a field of b / period or more.
LooseEnds find_loose_ends(Communicator& ranks, const Body& body, double area, double accuracy,
                          std::span<const Segment> sources) {
  Buffer<LooseEnd> ends;
  for (const Segment& source : sources)
    ends.insert(ends.end(), {{source.start.z, source.burgers}, {source.end().z, -source.burgers}});
  merge_ends(ends, body.rounding(), 1e-3 * accuracy);
  if (ranks.size() > 1) {
    ends = ranks.gather<LooseEnd>(ends).rows;
    merge_ends(ends, body.rounding(), 1e-3 * accuracy);
  }
  return {std::move(ends), std::cbrt(1 / (accuracy * std::sqrt(area)))};
}

/// The mean of S over a film, or its value deep in a half-space, as a mean along a source.
double mean_sign(const Body& body, const Segment& source) {
  if (!body.is_film()) return body.is_free(0) ? 1 : -1;
  const auto upper = moments_of_ramp(source.start.z - body.thickness(), source.line.z);
  const auto lower = moments_of_ramp(source.start.z, source.line.z);
  return (upper[0] + upper[1] - lower[0] - lower[1]) / body.thickness();
}

/// For each component of the Burgers vector, the sum of that times a line.
struct NyeSum {
  Basis rows;

  NyeSum& operator+=(const NyeSum& other) {
    for (Index w = 0; w < 3; ++w) rows[w] += other.rows[w];
    return *this;
  }
};

}  // namespace

void correct_mean_field(Services& services, const Kernel& kernel, const Body& body, double area,
                        double accuracy, std::span<const Segment> sources,
                        std::span<const Segment> targets, FieldRows& moments) {
  const Basis& frame = body.frame();
  std::array<double, 9> flat{};
  services.team
      .sum_rows<NyeSum>(
          std::ssize(sources),
          [&](NyeSum& sum, Index i) {
            const auto& [start, line, burgers] = sources[i];
            const Vec3 along = mean_sign(body, sources[i]) * frame.combine({line.x, line.y, 0});
            for (Index w = 0; w < 3; ++w) sum.rows[w] += burgers[w] * along;
          })
      .rows.store(flat.data());
  services.ranks.reduce(flat, Communicator::Reduction::kSum);

  const Index components = kernel.components();
  const std::vector<double> wave = kernel.plane_waves({&frame[2], 1});
  std::vector<double> constant(components);
  std::vector<Vec3> of_upright(components);
  for (Index s = 0; s < components; ++s) {
    for (Index c = 0; c < 9; ++c) constant[s] += wave[12 * s + c] * flat[c] / (2 * area);
    of_upright[s] = Basis::from(&wave[12 * s]).project(frame[2]) / (2 * area);
  }

  const LooseEnds ends = find_loose_ends(services.ranks, body, area, accuracy, sources);
  services.team.for_rows(std::ssize(targets), [&](Index i) {
    const std::array upright = ends.along(targets[i].start.z, targets[i].line.z);
    for (const Index k : {0, 1}) {
      for (Index s = 0; s < components; ++s)
        moments[i][k * components + s] += constant[s] / 2 + dot(of_upright[s], upright[k]);
    }
  });
}

}  // namespace ddforce::surfaces
