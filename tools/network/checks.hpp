// Checks of a network that hold for every format. Messages name the line and the node.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tools/network/box_choice.hpp"

namespace ddforce::tools {

/// Finds nodes by tag. Throws on construction if a tag is repeated.
class TagIndex {
 public:
  explicit TagIndex(const Network& network);
  std::optional<Index> find(Tag tag) const;

 private:
  std::vector<std::pair<Tag, Index>> sorted_;
};

/// Throws if a segment spans half the box along a periodic axis: it has two nearest images.
void require_unique_images(const Network& network);

/// A warning if some segment will not run straight to its second node, but to an image of it.
std::optional<std::string> folding_warning(const Network& network);

/// A warning if some segment runs through the solid from near one face to near the other, as those
/// do that crossed the faces while they were periodic.
std::optional<std::string> crossing_warning(const Network& network,
                                            const std::optional<FreeFaces>& faces);

/// A warning if the Burgers vector is not conserved at some node that is not constrained, and is
/// inside the free faces.
std::optional<std::string> conservation_warning(const Network& network,
                                                const std::optional<FreeFaces>& faces = {});

}  // namespace ddforce::tools
