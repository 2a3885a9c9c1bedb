#include "core/network/network.hpp"

namespace ddforce {
namespace {

std::string to_text(Vec3 v) { return text("(", v.x, ", ", v.y, ", ", v.z, ")"); }

template <class Row>
void copy_rows(const Team& team, std::span<const Row> from, Buffer<Row>& to) {
  if (from.data() == to.data() && from.size() == to.size()) return;
  to.resize(from.size());
  team.for_rows(std::ssize(from), [&](Index i) { to[i] = from[i]; });
}

struct Largest {
  double value = 0;
  Largest& operator+=(Largest other) { return *this = {std::max(value, other.value)}; }
};

}  // namespace

void require_finite(const Team& team, std::span<const Vec3> rows, const char* what) {
  const auto bad = team.sum_rows<Index>(std::ssize(rows), [&](Index& count, Index i) {
    count += static_cast<Index>(!is_finite(rows[i]));
  });
  if (bad == 0) return;
  const auto row = std::ranges::find_if_not(rows, is_finite);
  throw Error(DDF_INVALID_ARGUMENT, what, " ", row - rows.begin(),
              " is not finite: ", to_text(*row));
}

void require_below(std::span<const Index> indices, Index count, const char* what) {
  const auto bad = std::ranges::find_if(indices, [count](Index i) { return i < 0 || i >= count; });
  if (bad == indices.end()) return;
  throw Error(DDF_INVALID_ARGUMENT, what, "[", bad - indices.begin(), "] is ", *bad,
              ", which is out of range for ", count, " segments");
}

double largest_component(const Team& team, std::span<const Vec3> rows) {
  const auto add = [&](Largest& largest, Index i) {
    const Vec3 sizes = max(rows[i], -rows[i]);
    largest += {std::max(std::max(sizes.x, sizes.y), sizes.z)};
  };
  return team.sum_rows<Largest>(std::ssize(rows), add).value;
}

void check_radius(const char* name, double radius, const Units& units) {
  if (radius <= kMaxRadiusInPeriods * units.lattice().shortest_period() + 1) return;
  throw Error(DDF_LIMIT_EXCEEDED, name, ", ", radius * units.length(),
              ", would take in too many periodic images: it may be ", kMaxRadiusInPeriods,
              " periods at most");
}

void NetworkView::check(const Team& team) const {
  require_finite(team, first, has_nodes ? "the position of node" : "the first end of segment");
  require_finite(team, second, "the second end of segment");
  require_finite(team, burgers, "the Burgers vector of segment");
  for (Index i = 0; i < std::ssize(links); ++i) {
    for (const Index node : links[i]) {
      if (node >= 0 && node < std::ssize(first)) continue;
      throw Error(DDF_INVALID_ARGUMENT, "segment ", i, " links to node ", node,
                  ", which is out of range for ", first.size(), " nodes");
    }
  }
}

void Network::reserve(const NetworkView& given) {
  const auto make_room = [](auto& rows, std::size_t count) {
    if (count > rows.capacity()) rows.reserve(rows.empty() ? count : count + count / 8);
  };
  make_room(first_, given.first.size());
  make_room(second_, given.second.size());
  make_room(links_, given.links.size());
  make_room(burgers_, given.burgers.size());
}

void Network::assign(const Team& team, const NetworkView& given) {
  copy_rows(team, given.first, first_);
  copy_rows(team, given.second, second_);
  copy_rows(team, given.links, links_);
  copy_rows(team, given.burgers, burgers_);
  has_nodes_ = given.has_nodes;
}

Units::Units(const Box& box, const Options& options, double largest_burgers)
    : box_(box),
      length_(options.number("core_radius")),
      per_length_(1 / length_),
      burgers_(largest_burgers > 0 ? std::ldexp(1.0, std::ilogb(largest_burgers)) : 1),
      folds_(options.of_core("fold_segments").numbers[0] != 0) {
  for (Index axis = 0; axis < 3; ++axis) {
    const double period = norm(box.edges()[axis]) / length_;
    if (box.is_periodic(axis) && !(period >= kShortestPeriod && period <= kMaxExtent)) {
      throw Error(DDF_LIMIT_EXCEEDED, "a period of the box is ", rounded(period),
                  " core radii; it must lie between ", kShortestPeriod, " and ", kMaxExtent);
    }
  }
  lattice_ = Lattice(box, per_length_);
  body_ = Body(box, options.of_core("surfaces").string, per_length_);
}

Bounds Units::corners() const {
  Bounds bounds;
  for (int corner = 0; box_.is_given() && corner < 8; ++corner) {
    const auto bit = [corner](int axis) { return static_cast<double>(corner >> axis & 1); };
    bounds += per_length_ * box_.edges().combine({bit(0), bit(1), bit(2)});
  }
  return bounds;
}

void Units::convert(const Team& team, const NetworkView& network, Buffer<Segment>& segments) const {
  segments.resize(network.size());
  team.for_rows(network.size(), [&](Index i) {
    segments[i] = segment(network.start(i), network.end(i), network.burgers[i]);
  });
}

void Units::refuse(Vec3 start, Vec3 end) const {
  const bool first = !(norm(start - box_.origin()) < norm(end - box_.origin()));
  throw Error(DDF_LIMIT_EXCEEDED, "the point ", to_text(first ? start : end), " is more than ",
              kMaxExtent, " core radii from the box's origin");
}

}  // namespace ddforce
