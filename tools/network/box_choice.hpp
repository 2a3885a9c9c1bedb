// What the user says about the box beside a network's file. It goes before what the file says.
#pragma once

#include <optional>
#include <string>

#include "tools/network/network.hpp"

namespace ddforce::tools {

/// The faces that the library's option "surfaces" frees.
struct FreeFaces {
  Index axis;
  std::array<bool, 2> is_free;  ///< The lower and the upper one.
  double reach;                 ///< A line that ends so near one goes on outside it.

  /// Whether a point is on one of them, or beyond.
  bool reaches(const Box& box, Vec3 point) const;
};

struct BoxChoice {
  std::optional<Basis> cell;  ///< Replaces the file's edges, and keeps its origin.
  std::array<std::optional<bool>, 3> periodic;
  bool as_written = false;              ///< As in Network.
  std::optional<FreeFaces> faces = {};  ///< Their axis is open, whatever `periodic` says.

  void set_axes(Periodicity axes) { periodic = {axes[0], axes[1], axes[2]}; }
  bool names_axes() const { return periodic[0] || periodic[1] || periodic[2]; }
  /// The periodic axes, where the file or the default says `otherwise`.
  Periodicity axes(Periodicity otherwise) const;

  /// The box to use. Throws if it has no volume, or if periodic axes are wanted without one.
  std::optional<Box> apply(std::optional<Box> in_file, const std::string& file) const;
};

}  // namespace ddforce::tools
