// A dislocation network as files hold it: tagged nodes, the segments between them, and a box.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/math/vec3.hpp"

namespace ddforce::tools {

using Periodicity = std::array<bool, 3>;
using Link = std::array<Index, 2>;

struct Box {
  Vec3 origin;
  Basis edges;
  Periodicity periodic{true, true, true};

  bool any_periodic() const { return periodic[0] || periodic[1] || periodic[2]; }
  /// Whether the edges point along +x, +y and +z.
  bool is_axis_aligned() const;
  /// Throws unless the edges span a volume.
  void require_volume() const;
  /// The sum of whole periods that is nearest to a difference, in fractional coordinates.
  Vec3 nearest_period(Vec3 difference) const;
};

Basis brick(Vec3 sides);
Basis transposed(const Basis& rows);

/// The periodic axes as the command line spells them: "xz", or "none".
std::string axes_name(Periodicity periodic);

/// Numbers as the command line spells a list: "1,0,2.5". They read back exactly, unless they are
/// rounded to some `digits`.
std::string comma_list(std::span<const double> values, int digits = 0);

/// Whether the edges of a cubic crystal's cell lie off the axes by more than elastic strain
/// explains.
bool is_rotated(const Basis& crystal);

struct Tag {
  Index domain = 0;
  Index index = 0;

  bool operator==(const Tag&) const = default;
  bool operator<(const Tag& other) const {
    return domain != other.domain ? domain < other.domain : index < other.index;
  }
  std::string name() const;
};

/// The constraint of a pinned node in ParaDiS, ExaDiS and OpenDiS. A free node has 0.
constexpr Index kPinned = 7;

/// Where nodes and segments were read, for messages. Lines count on through a split restart.
struct Provenance {
  struct File {
    std::string name;
    Index lines_before = 0;
  };
  std::vector<File> files;
  std::vector<Index> node_lines;
  std::vector<Index> segment_lines;

  /// As "name:line".
  std::string place(Index line) const;
};

/// What a file records beside its lines. None of it is applied, but it may deserve a warning.
struct Recorded {
  std::optional<Stress> applied_stress;
  std::string applied_stress_place;
  /// Where the file says that its crystal is rotated against the axes; empty if it does not.
  std::string rotated_crystal_place;
};

struct Network {
  std::optional<Box> box;

  std::vector<Tag> tags;
  std::vector<Vec3> positions;
  std::vector<Index> constraints;

  std::vector<Link> links;
  std::vector<Vec3> burgers;  ///< For the direction from links[i][0] to links[i][1].

  /// Each segment runs straight to its second node, and not to that node's nearest image.
  bool as_written = false;
  /// The share of a Burgers vector by which those at a node may fail to cancel. They are often
  /// typed to four digits.
  double burgers_accuracy = 1e-3;

  std::string format;  ///< Such as "ParaDiS data".
  Provenance provenance;
  Recorded recorded;
  /// What the reader left out or had to assume.
  std::vector<std::string> warnings;

  Index node_count() const { return std::ssize(positions); }
  Index segment_count() const { return std::ssize(links); }
  /// The box across whose periods two ends may be one node: an open one if segments are as written.
  Box joining_box() const { return box && !as_written ? *box : Box{{}, Basis::identity(), {}}; }
  void add_node(Tag tag, Vec3 position, Index constraint = 0, Index line = 0);
  void add_segment(Link link, Vec3 burgers_vector, Index line = 0);
};

/// The network's box, or else the smallest open brick around its nodes.
Box bounds(const Network& network);

/// The centres of the cells of a grid over a box. The first axis varies fastest.
std::vector<Vec3> grid_points(const Box& box, std::array<Index, 3> counts);

}  // namespace ddforce::tools
