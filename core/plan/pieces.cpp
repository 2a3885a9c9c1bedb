#include "core/plan/pieces.hpp"

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace ddforce {

void Pieces::cut(const Team& team, const Lattice& lattice, std::span<const Segment> segments,
                 double longest) {
  const Index count = std::ssize(segments);
  const auto parts = [&](Index i) {
    const double squared = norm_squared(segments[i].line);
    return squared <= square(longest) ? 1 : std::ceil(std::sqrt(squared) / longest);
  };
  const auto total = team.sum_rows<double>(count, [&](double& sum, Index i) { sum += parts(i); });
  first_piece_.clear();
  all_ = segments;
  if (total == static_cast<double>(count)) return;
  if (total > kMaxRows) {
    throw Error(DDF_LIMIT_EXCEEDED, "the segments are so long beside the box or the line spacing ",
                "that they would be cut into ", rounded(total), " pieces; the limit is ", kMaxRows);
  }

  first_piece_.resize(count + 1);
  first_piece_[0] = 0;
  for (Index i = 0; i < count; ++i)
    first_piece_[i + 1] = first_piece_[i] + static_cast<Index>(parts(i));
  pieces_.resize(first_piece_[count]);
  team.for_rows(count, [&](Index i) {
    const Index number = first_piece_[i + 1] - first_piece_[i];
    const Vec3 line = segments[i].line / static_cast<double>(number);
    for (Index k = 0; k < number; ++k) {
      Segment piece{segments[i].start + static_cast<double>(k) * line, line, segments[i].burgers};
      if (number > 1) piece.start -= lattice.cell_of(piece.middle());
      pieces_[first_piece_[i] + k] = piece;
    }
  });
  all_ = pieces_;
}

FieldRows& Pieces::start_moments(const Team& team, FieldRows& of_segments) {
  if (!is_cut()) return of_segments;
  moments_.assign_zeros(team, std::ssize(pieces_), of_segments.width());
  return moments_;
}

void Pieces::merge(const Team& team, FieldRows& of_segments) const {
  if (!is_cut()) return;
  team.for_rows(of_segments.size(), [&](Index i) {
    const Index number = first_piece_[i + 1] - first_piece_[i];
    const double width = 1 / static_cast<double>(number);
    for (Index k = 0; k < number; ++k) {
      add_part(moments_.width() / 2, moments_[first_piece_[i] + k], static_cast<double>(k) * width,
               width, of_segments[i]);
    }
  });
}

}  // namespace ddforce
