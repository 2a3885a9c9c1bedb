#include "tools/network/box_choice.hpp"

#include "core/base/error.hpp"

namespace ddforce::tools {

bool FreeFaces::reaches(const Box& box, Vec3 point) const {
  const Vec3 normal = normalized(box.edges.dual()[axis]);
  const double height = dot(normal, point - box.origin);
  return (is_free[0] && height <= reach) ||
         (is_free[1] && height >= dot(normal, box.edges[axis]) - reach);
}

Periodicity BoxChoice::axes(Periodicity otherwise) const {
  for (Index axis = 0; axis < 3; ++axis) otherwise[axis] = periodic[axis].value_or(otherwise[axis]);
  if (faces) otherwise[faces->axis] = false;
  return otherwise;
}

std::optional<Box> BoxChoice::apply(std::optional<Box> in_file, const std::string& file) const {
  if (!in_file && !cell) {
    if (faces) throw Error(DDF_INVALID_ARGUMENT, file, " has no box, so free surfaces need --cell");
    if (axes({}) == Periodicity{}) return std::nullopt;
    throw Error(DDF_INVALID_ARGUMENT, file, " has no box, so the periodic axes ",
                axes_name(axes({})), " need --cell");
  }
  Box box = in_file.value_or(Box{});
  box.edges = cell.value_or(box.edges);
  box.periodic = axes(box.periodic);
  box.require_volume();
  return box;
}

}  // namespace ddforce::tools
