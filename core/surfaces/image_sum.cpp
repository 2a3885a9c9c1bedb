#include "core/surfaces/image_sum.hpp"

namespace ddforce::surfaces {
namespace {

/// A bundle pays once for each entry of the tables. Beyond this size that is little.
constexpr Index kMostInBundle = 256;
/// A thread takes bundles until it has so many, or as many panels as a full one.
constexpr Index kBundlesAtOnce = 16;

}  // namespace

void ImageSum::Shallow::start(const Body& body, std::span<const Segment> segments) {
  constexpr double kDeep = std::numeric_limits<double>::infinity();
  rows.clear();
  for (const Segment& segment : segments) {
    const auto [low, high] = std::minmax({segment.start.z, segment.end().z});
    rows.emplace_back(
        std::ssize(rows),
        std::min(body.is_free(0) ? low : kDeep, body.is_free(1) ? body.thickness() - high : kDeep));
  }
}

void ImageSum::Shallow::keep_above(double depth) {
  std::erase_if(rows, [depth](const auto& row) { return row.second > depth; });
}

template <class Cut>
void ImageSum::Shallow::cut(const Team& team, const Cut& cut_row) {
  constexpr Index kBlock = 128;
  const Index blocks = round_up(std::ssize(rows), kBlock) / kBlock;
  if (std::ssize(of_blocks) < blocks) of_blocks.resize(blocks);
  team.for_blocks(std::ssize(rows), kBlock, [&](Index first, Index end, int /*thread*/) {
    of_blocks[first / kBlock].clear();
    for (Index k = first; k < end; ++k) cut_row(of_blocks[first / kBlock], rows[k].first);
  });
  order.clear();
  for (const std::vector<Panel>& block : std::span(of_blocks).first(blocks)) {
    for (const Panel& panel : block) order.push_back(&panel);
  }
  std::ranges::stable_sort(order, [](const Panel* a, const Panel* b) {
    return a->box != b->box ? a->box < b->box : a->waves > b->waves;
  });
  panels.clear();
  for (const Panel* panel : order) panels.push_back(*panel);

  bundles.clear();
  for (std::span<const Panel> rest = panels; !rest.empty();) {
    Index count = 1;
    while (count < std::min(std::ssize(rest), kMostInBundle) && rest[count].box == rest[0].box)
      ++count;
    bundles.emplace_back().panels = rest.first(count);
    rest = rest.subspan(count);
  }
}

// The coarsest octave has the periods of the cell. The others take each copy of a source that comes
// within range of a target, which may stick out of the cell by `overhang`.
void ImageSum::cut_sources(const Octave& octave, const Lines& lines, double overhang) {
  sources_.cut(team_, [&](std::vector<Panel>& panels, Index row) {
    PanelCutter cutter(octave, panels);
    const Segment& source = lines.sources[row];
    if (!std::isfinite(octave.box())) return cutter.cut_source(source, amplitudes_.wanted());
    const Bounds bounds{min(source.start, source.end()), max(source.start, source.end())};
    lines.lattice.for_each_image(bounds, octave.box() + overhang, [&](Vec3 shift) {
      cutter.cut_source(source.shifted(-shift), amplitudes_.wanted());
    });
  });
}

void ImageSum::find_near_boxes(const Octave& octave, Index components) {
  std::vector<Bundle>& bundles = targets_.bundles;
  along_panels_.resize(std::ssize(targets_.panels), 2 * components);
  near_.clear();
  near_.reserve(18 * bundles.size());  // so that it stays in place
  for (Bundle& bundle : bundles) {
    const Index before = std::ssize(near_);
    amplitudes_.find_near(octave, bundle.panels[0].box, near_);
    bundle.near = std::span(near_).subspan(before);
    bundle.moments = along_panels_[bundle.panels.data() - targets_.panels.data()];
  }
  std::erase_if(bundles, [](const Bundle& bundle) { return bundle.near.empty(); });
}

void ImageSum::run(decltype(WaveSums::spread) routine, const WaveTables& tables,
                   std::span<const Bundle> bundles) {
  std::vector<std::span<const Bundle>> tasks;
  while (!bundles.empty()) {
    Index count = 0;
    for (Index panels = 0;
         count < std::min(std::ssize(bundles), kBundlesAtOnce) && panels < kMostInBundle / 2;)
      panels += std::ssize(bundles[count++].panels);
    tasks.push_back(bundles.first(count));
    bundles = bundles.subspan(count);
  }
  scratch_.resize(team_.size());
  team_.for_each(std::ssize(tasks),
                 [&](Index task, int thread) { routine(tables, tasks[task], scratch_[thread]); });
}

void ImageSum::add_to_owners(double* moments) const {
  const Index width = along_panels_.width();
  for (const Bundle& bundle : targets_.bundles) {
    const double* along = bundle.moments;
    for (const Panel& panel : bundle.panels) {
      add_part(width / 2, along, panel.stretch.from, panel.stretch.width,
               moments + panel.owner * width);
      along += width;
    }
  }
}

void ImageSum::add(std::span<Octave* const> octaves, const Lines& lines, double* moments) {
  const auto largest = [this](double own) { return ranks_.size() == 1 ? own : ranks_.max(own); };
  double longest = 0;
  for (const Segment& target : lines.targets)
    longest = std::max(longest, norm_squared(target.line));
  const double overhang = std::sqrt(largest(longest)) / 2;
  const Body& body = octaves[0]->body();
  sources_.start(body, lines.sources);
  targets_.start(body, lines.targets);

  Index table_bytes = 0;
  for (Index k = 0; k < std::ssize(octaves); ++k) {
    Octave& octave = *octaves[k];
    double depth = 0;
    for (const Octave* later : octaves.subspan(k)) depth = std::max(depth, later->depth());
    if (octave.depth() == 0) continue;
    sources_.keep_above(depth);
    targets_.keep_above(depth);

    targets_.cut(team_, [&](std::vector<Panel>& panels, Index row) {
      PanelCutter(octave, panels).cut_target(row, lines.targets[row], lines.neighbours);
    });
    amplitudes_.ask(ranks_, octave, targets_.bundles);
    if (amplitudes_.wanted().empty()) continue;
    cut_sources(octave, lines, overhang);
    if (largest(static_cast<double>(sources_.panels.size())) == 0) continue;

    const WaveTables& tables = octave.tables(services_, team_, table_bytes);
    amplitudes_.make_room(tables, sources_.bundles);
    run(tables.sums.spread, tables, sources_.bundles);
    amplitudes_.share(ranks_, tables);
    find_near_boxes(octave, tables.components);
    run(tables.sums.gather, tables, targets_.bundles);
    add_to_owners(moments);
  }
}

}  // namespace ddforce::surfaces
