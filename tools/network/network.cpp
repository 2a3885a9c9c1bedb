#include "tools/network/network.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"

namespace ddforce::tools {

Basis brick(Vec3 sides) {
  return {{Vec3{sides.x, 0, 0}, Vec3{0, sides.y, 0}, Vec3{0, 0, sides.z}}};
}

Basis transposed(const Basis& rows) {
  Basis columns;
  for (Index axis = 0; axis < 3; ++axis)
    columns[axis] = {rows[0][axis], rows[1][axis], rows[2][axis]};
  return columns;
}

bool Box::is_axis_aligned() const {
  const Vec3 sides{edges[0].x, edges[1].y, edges[2].z};
  return edges == brick(sides) && sides.x > 0 && sides.y > 0 && sides.z > 0;
}

void Box::require_volume() const {
  const double volume = std::abs(edges.determinant());
  const double upright = norm(edges[0]) * norm(edges[1]) * norm(edges[2]);
  if (!std::isnormal(volume) || !(volume > 1e-12 * upright)) {
    throw Error(DDF_INVALID_ARGUMENT, "the cell is singular: expected three edge vectors that ",
                "span a finite volume, got a volume of ", volume);
  }
}

Vec3 Box::nearest_period(Vec3 difference) const {
  if (!any_periodic()) return {};
  Vec3 turns = edges.dual().project(difference);
  for (Index axis = 0; axis < 3; ++axis) turns[axis] = periodic[axis] ? std::round(turns[axis]) : 0;
  return edges.combine(turns);
}

std::string comma_list(std::span<const double> values, int digits) {
  std::string list;
  for (const double value : values) {
    std::array<char, 32> letters{};
    const char* end =
        std::to_chars(letters.begin(), letters.end(), value, std::chars_format::general, digits)
            .ptr;
    list += list.empty() ? "" : ",";
    list += value == 0 ? "0" : digits == 0 ? text(value) : std::string(letters.cbegin(), end);
  }
  return list;
}

bool is_rotated(const Basis& crystal) {
  constexpr double kCosineOfTwoDegrees = 0.9994;
  return std::ranges::any_of(crystal.edges, [](Vec3 edge) {
    return std::max({std::abs(edge.x), std::abs(edge.y), std::abs(edge.z)}) <
           kCosineOfTwoDegrees * norm(edge);
  });
}

std::string axes_name(Periodicity periodic) {
  std::string name;
  for (Index axis = 0; axis < 3; ++axis) {
    if (periodic[axis]) name += "xyz"[axis];
  }
  return name.empty() ? "none" : name;
}

std::string Tag::name() const { return text(domain, ',', index); }

std::string Provenance::place(Index line) const {
  const auto file = std::find_if(files.rbegin(), files.rend(),
                                 [line](const File& part) { return line > part.lines_before; });
  if (file != files.rend()) return text(file->name, ':', line - file->lines_before);
  return files.empty() ? "network" : files.front().name;
}

void Network::add_node(Tag tag, Vec3 position, Index constraint, Index line) {
  tags.push_back(tag);
  positions.push_back(position);
  constraints.push_back(constraint);
  provenance.node_lines.push_back(line);
}

void Network::add_segment(Link link, Vec3 burgers_vector, Index line) {
  links.push_back(link);
  burgers.push_back(burgers_vector);
  provenance.segment_lines.push_back(line);
}

Box bounds(const Network& network) {
  if (network.box) return *network.box;
  Vec3 low = network.positions.empty() ? Vec3{} : network.positions.front();
  Vec3 high = low;
  for (const Vec3& position : network.positions) {
    low = min(low, position);
    high = max(high, position);
  }
  return {low, brick(high - low), {false, false, false}};
}

std::vector<Vec3> grid_points(const Box& box, std::array<Index, 3> counts) {
  const auto centre = [&counts](Index axis, Index cell) {
    return (static_cast<double>(cell) + 0.5) / static_cast<double>(counts[axis]);
  };
  std::vector<Vec3> points;
  points.reserve(counts[0] * counts[1] * counts[2]);
  for (Index k = 0; k < counts[2]; ++k) {
    for (Index j = 0; j < counts[1]; ++j) {
      for (Index i = 0; i < counts[0]; ++i) {
        points.push_back(box.origin +
                         box.edges.combine({centre(0, i), centre(1, j), centre(2, k)}));
      }
    }
  }
  return points;
}

}  // namespace ddforce::tools
